//! Feeds text to the parser that `SINUATE_FUZZ` names: `formula`, or a file's extension.
#![no_main]

use std::sync::LazyLock;

use sinuate::{Axis, AxisSpec, Evaluator, Family, Formula, Grid, SceneFile};

static PARSER: LazyLock<String> =
    LazyLock::new(|| std::env::var("SINUATE_FUZZ").expect("SINUATE_FUZZ names a parser"));

fn formula(text: &str) -> Result<(), Box<dyn std::error::Error>> {
    let family = Family::named("han-quadratic").ok_or("it is built in")?;
    Axis::new(AxisSpec::new(family).with("lambda", Formula::parse(text)?), 3)?;
    Ok(())
}

fn file(text: &str) -> Result<(), Box<dyn std::error::Error>> {
    for shape in SceneFile::parse(&format!("input.{}", *PARSER), text)?.scene()?.shapes() {
        Evaluator::Reference.evaluate(shape, &Grid::even(shape, [2, 2]), true)?;
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let outcome = if *PARSER == "formula" { formula(&text) } else { file(&text) };
    // Showing an error must not panic either.
    std::hint::black_box(outcome.map_err(|error| error.to_string())).ok();
});
