//! `--sweep`: a setting at several values, or two settings at every pair of theirs.

use clap::Args;

use super::failure::{Failure, Outcome};
use super::values::{ValueError, number};

/// The most scenes in all.
const MOST: usize = 100;

#[derive(Args)]
pub(super) struct Sweeps {
    /// Show a setting at N even steps, as in u.lambda=-1..1:5, or at listed values, as in
    /// u.family=qct,bspline. Give it twice for rows and columns
    #[arg(long = "sweep", value_name = "KEY=A..B:N", value_parser = Sweep::parse)]
    pub keys: Vec<Sweep>,
}

#[derive(Clone, Debug)]
pub(super) struct Sweep {
    pub key: String,
    /// Each as a setting has it, and as a label shows it.
    values: Vec<[String; 2]>,
}

impl Sweeps {
    /// The settings and the label of each step, with the last key running fastest.
    pub fn steps(&self) -> Outcome<Vec<(Vec<String>, String)>> {
        let counts: Vec<_> = self.keys.iter().map(|it| it.values.len()).collect();
        if counts.len() > 2 || counts.iter().product::<usize>() > MOST {
            let found = counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" x ");
            return Err(Failure::refused(format!(
                "found sweeps of {found} steps, expected one or two with at most {MOST} in all"
            )));
        }
        if let [a, b] = &self.keys[..]
            && a.key == b.key
        {
            return Err(Failure::refused(format!(
                "found two sweeps of `{}`, expected different keys",
                a.key
            )));
        }
        let mut steps = vec![(Vec::new(), String::new())];
        for Sweep { key, values } in &self.keys {
            let pairs = steps.iter().flat_map(|step| values.iter().map(move |value| (step, value)));
            steps = pairs
                .map(|((settings, label), [value, shown])| {
                    let comma = if label.is_empty() { "" } else { ", " };
                    (
                        [settings.clone(), vec![format!("{key}={value}")]].concat(),
                        format!("{label}{comma}{key} = {shown}"),
                    )
                })
                .collect();
        }
        Ok(steps)
    }

    /// The length of a row, if there are two keys.
    pub fn columns(&self) -> Option<usize> {
        self.keys.get(1).map(|it| it.values.len())
    }
}

impl Sweep {
    fn parse(text: &str) -> Result<Self, ValueError> {
        Self::parse_at_most(text, MOST)
    }

    /// `most` limits the steps of a range.
    pub fn parse_at_most(text: &str, most: usize) -> Result<Self, ValueError> {
        const EXPECTED: ValueError =
            ValueError::Expected("KEY=A..B:N or KEY=A,B,C, such as u.lambda=-1..1:5");
        let (key, values) = text.split_once('=').ok_or(EXPECTED)?;
        let values = match values.split_once("..") {
            Some((start, rest)) => even(start, rest.rsplit_once(':').ok_or(EXPECTED)?, most)?,
            None => listed(values).ok_or(EXPECTED)?,
        };
        Ok(Self { key: key.trim().into(), values })
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Its values, if they are all numbers.
    pub fn numbers(&self) -> Option<Vec<f64>> {
        self.values.iter().map(|[value, _]| number(value).ok()).collect()
    }

    pub fn setting(&self, step: usize) -> String {
        format!("{}={}", self.key, self.values[step][0])
    }
}

fn even(
    start: &str,
    (end, count): (&str, &str),
    most: usize,
) -> Result<Vec<[String; 2]>, ValueError> {
    let (start, end) = (number(start)?, number(end)?);
    let count = count.trim().parse().ok().filter(|count| (1..=most).contains(count));
    let count: usize = count.ok_or(ValueError::StepCount { most })?;
    let steps = (count - 1).max(1) as f64;
    let spread = if count > 1 { (end - start).abs() } else { 0.0 };
    // Enough decimals to tell the steps apart, and none of the rounding noise.
    let decimals =
        if spread > 0.0 { (3.0 - spread.log10().floor()).clamp(0.0, 17.0) as usize } else { 6 };
    let step = |step: usize| {
        let value = match step {
            0 => start,
            _ if step + 1 == count => end,
            _ => (start * (steps - step as f64) + end * step as f64) / steps,
        };
        let rounded = format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0;
        [format!("{value:?}"), rounded.to_string().replace('-', "−")]
    };
    Ok((0..count).map(step).collect())
}

/// A value may have commas of its own, within brackets. `None` if one is empty.
fn listed(text: &str) -> Option<Vec<[String; 2]>> {
    let mut depth = 0;
    let values = text.split(|letter| {
        depth += i32::from(matches!(letter, '(' | '[' | '{'))
            - i32::from(matches!(letter, ')' | ']' | '}'));
        letter == ',' && depth == 0
    });
    let step = |value: &str| {
        let shown = if number(value).is_ok() { value.replace('-', "−") } else { value.into() };
        (!value.is_empty()).then(|| [value.into(), shown])
    };
    values.map(str::trim).map(step).collect()
}
