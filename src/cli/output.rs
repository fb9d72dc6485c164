//! Standard output and standard error. Unlike `println!`, nothing here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, Write};

use super::failure::Outcome;

/// A line of results.
pub(super) fn print(line: impl Display) -> Outcome {
    Ok(writeln!(io::stdout(), "{line}")?)
}

pub(super) fn print_json(value: &serde_json::Value) -> Outcome {
    print(format_args!("{value:#}"))
}

/// A line on standard error. If that is closed, there is no one left to tell.
pub(super) fn note(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

pub(super) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

/// The values of each shape parameter, by keys such as `u.lambda`.
pub(super) fn parameters_json(shape: &crate::Shape) -> serde_json::Value {
    let named = shape.axes().flat_map(|(direction, axis)| {
        axis.parameters().map(move |it| {
            (format!("{direction}.{}", it.name), serde_json::json!(axis.values(&it.name)))
        })
    });
    serde_json::Value::Object(named.collect())
}
