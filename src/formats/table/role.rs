//! What a column can mean.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    X,
    Y,
    Z,
    Weight,
    I,
    J,
    U,
    V,
}

/// The word that says what a column holds. What follows it, such as a unit, does not count.
pub(super) fn keyword(cell: &str) -> String {
    const PREFIXES: [&str; 6] = ["pos", "position", "point", "coord", "coordinate", "location"];
    let cell = cell.trim_start_matches(['#', '/', '%', ' ']).to_lowercase();
    let mut words = cell.split(|letter: char| !letter.is_alphabetic());
    let first = words.next().unwrap_or("");
    let coordinate = words.find(|word| PREFIXES.contains(&first) && ["x", "y", "z"].contains(word));
    coordinate.unwrap_or(first).into()
}

impl Role {
    pub const ALL: [Self; 8] =
        [Self::X, Self::Y, Self::Z, Self::Weight, Self::I, Self::J, Self::U, Self::V];

    pub fn named(cell: &str) -> Option<Self> {
        Some(match keyword(cell).as_str() {
            "x" => Self::X,
            "y" => Self::Y,
            "z" => Self::Z,
            "w" | "weight" | "weights" => Self::Weight,
            "i" | "row" => Self::I,
            "j" | "col" | "column" => Self::J,
            "u" | "t" => Self::U,
            "v" => Self::V,
            _ => return None,
        })
    }

    /// Whether the cells name both x and y.
    pub fn are_names(cells: &[&str]) -> bool {
        [Self::X, Self::Y].iter().all(|&role| cells.iter().any(|it| Self::named(it) == Some(role)))
    }

    pub fn check(self, number: f64) -> Result<f64, String> {
        match self {
            Self::Weight if number <= 0.0 => {
                Err(format!("found the weight {number}, expected a positive number"))
            }
            Self::I | Self::J if number.fract() != 0.0 => {
                Err(format!("found the index {number}, expected a whole number"))
            }
            _ => Ok(number),
        }
    }
}
