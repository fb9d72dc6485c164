//! What a column can mean.

use crate::formats::text::STRAY;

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

/// Words that may stand beside a coordinate's letter, as in `pos_x` or `X coordinate`.
const FILLERS: &str = "pos position point coord coords coordinate location value val axis";

/// Units that may follow a name without brackets. `c` is an airfoil's chord, as in `x/c`.
const UNITS: &str = "m mm cm dm km um µm μm nm in inch inches ft mil px meter meters metre metres \
                     c s ms sec deg rad";

/// Even in brackets, these make a column something other than the quantity that it names.
const SPREADS: &str = "err error sigma std sd stdev dev uncertainty tol";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty())
}

/// The word that says what a column holds, and whether it has a unit. Anything else in its name makes
/// it another quantity: `z_err` is no z.
pub(super) fn keyword(cell: &str) -> Option<(String, bool)> {
    let cell = cell.trim_start_matches(['#', '/', '%', ' ']).to_lowercase();
    let (name, unit) = cell.split_once(['(', '[']).unwrap_or((&cell, ""));
    let mut parts = words(name).filter(|word| !is_among(FILLERS, word)).peekable();
    let first = parts.next()?;
    let has_unit = parts.peek().is_some() || words(unit).next().is_some() || unit.contains(STRAY);
    let is_plain =
        parts.all(|it| is_among(UNITS, it)) && !words(unit).any(|it| is_among(SPREADS, it));
    is_plain.then(|| (first.into(), has_unit))
}

impl Role {
    pub const ALL: [Self; 8] =
        [Self::X, Self::Y, Self::Z, Self::Weight, Self::I, Self::J, Self::U, Self::V];

    pub fn named(cell: &str) -> Option<Self> {
        let (word, has_unit) = keyword(cell)?;
        Some(match word.as_str() {
            "x" => Self::X,
            "y" => Self::Y,
            "z" => Self::Z,
            // With a unit, it is a width or a mass.
            "w" | "weight" | "weights" if !has_unit => Self::Weight,
            "i" | "row" if !has_unit => Self::I,
            "j" | "col" | "column" if !has_unit => Self::J,
            "u" | "t" => Self::U,
            "v" => Self::V,
            _ => return None,
        })
    }

    /// Whether the cells name two coordinates or more.
    pub fn are_names(cells: &[&str]) -> bool {
        let is_named = |&&role: &&Self| cells.iter().any(|it| Self::named(it) == Some(role));
        Self::ALL[..3].iter().filter(is_named).count() >= 2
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
