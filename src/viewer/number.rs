//! Numbers as people read and type them.

use crate::basis::is_usable;
use crate::scene::Keyword;
use crate::{Formula, Unit};

/// A value without the digits that are finer than `step`, so that it reads well in a file.
pub(super) fn rounded(value: f64, step: f64) -> f64 {
    let decimals = (-step.log10()).ceil().clamp(0.0, 60.0) as usize;
    format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0
}

/// A number to about five digits, for reading rather than for typing back.
pub(super) fn short(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        1e-4..1e9 => rounded(value, 1e-4 * value.abs().min(10.0)).to_string(),
        _ => format!("{value:.3e}"),
    }
}

/// The shortest text that reads back as the very same number.
pub(super) fn exact(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-5..1e12 => (value + 0.0).to_string(),
        _ => format!("{value:e}"),
    }
}

/// What was typed into a field for a number.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Entry {
    pub number: f64,
    /// The formula that gave the number, unless it was typed in digits.
    pub formula: Option<Formula>,
}

impl From<f64> for Entry {
    fn from(number: f64) -> Self {
        Self { number, formula: None }
    }
}

/// Reads a number with a decimal point or comma, or a formula such as `2*pi/10`.
pub(super) fn parse(typed: &str) -> Result<Entry, String> {
    let text = typed.trim().trim_end_matches('°').replace('−', "-");
    if text.is_empty() {
        return Err("The field was empty, so it keeps its number".into());
    }
    let with_point = text.replacen(',', ".", 1);
    if let Some(number) = with_point.parse().ok().filter(|&number| is_usable(number)) {
        if may_group_thousands(&text) {
            let whole = text.replace(',', "");
            return Err(format!("“{text}” could mean {whole} or {with_point}; type one of those"));
        }
        return Ok(number.into());
    }
    let digits = with_point.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    if digits.trim().parse::<f64>().is_ok()
        && Unit::from_word(&with_point[digits.len()..]).is_some()
    {
        return Err(format!(
            "“{text}” has a unit; type only the number, in the unit of this field"
        ));
    }
    let refusal = |cause: &str| format!("“{}” is not a number: {cause}", typed.trim());
    let formula = Formula::parse(&text).map_err(|error| refusal(&error.message))?;
    let number = formula.as_number().ok_or_else(|| refusal("it depends on t"))?;
    Ok(Entry { number, formula: Some(formula) })
}

/// Whether the comma of a number stands where one between thousands would, as in `1,250`.
fn may_group_thousands(text: &str) -> bool {
    text.trim_start_matches(['-', '+']).split_once(',').is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && after.bytes().all(|byte| byte.is_ascii_digit())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_type_them() {
        for (text, number) in [
            ("0,5", 0.5),
            (" −1.5 ", -1.5),
            ("0,125", 0.125),
            ("45°", 45.0),
            ("1,5e3", 1500.0),
            ("max(1,2)/4", 0.5),
            ("+.5", 0.5),
        ] {
            assert_eq!(parse(text).unwrap().number, number, "{text}");
        }
    }

    #[test]
    fn a_refusal_names_its_cause() {
        for (text, cause) in [
            ("1,250", "1250 or 1.250"),
            ("2,5 mm", "only the number"),
            ("", "empty"),
            ("sin(t)", "depends on t"),
            ("1e31", "1e30"),
            ("nan", "not a number"),
            ("1,2,3", "not a number"),
        ] {
            let message = parse(text).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn an_exact_text_is_short_and_reads_back() {
        for number in [1e30, -3e-12, 0.1 + 0.2, 1234.5] {
            assert!(exact(number).len() < 20 && parse(&exact(number)) == Ok(number.into()));
        }
    }
}
