//! `sinuate check`

use std::path::PathBuf;

use clap::Args;

use super::failure::{Failure, Outcome};
use super::input::Selection;
use super::output;
use crate::formats::ReadFor;
use crate::{CheckReport, CheckedAxis, Progress};

#[derive(Args)]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let (settings, choice) = (&self.selection.settings, self.selection.choice());
        let (scene, warnings) =
            self.selection.open(&self.scene)?.read(settings, choice, ReadFor::Check)?;
        output::warn(warnings);
        let mut scene = self.selection.narrow(scene)?;
        output::warn(scene.warnings());
        if self.selection.is_narrow() {
            scene.families.clear();
        }
        let checked = CheckReport::of_scene(&scene, &Progress::new())?;

        if self.json {
            output::print_json(&checked.to_json())?;
        } else {
            checked.axes.iter().try_for_each(print)?;
            output::print(
                "What is sampled might fail between the samples. What is measured uses exact derivatives.",
            )?;
        }
        checked.failure().map(Failure::Missed).map_or(Ok(()), Err)
    }
}

fn print(CheckedAxis { owner, axis, report }: &CheckedAxis) -> Outcome {
    let owner = owner
        .as_ref()
        .map_or("unused".into(), |(name, direction)| format!("{name:?}, axis {direction}"));
    output::print(format_args!("{owner}: {} on {} points", axis.family(), axis.point_count()))?;
    for verdict in report.verdicts(axis) {
        output::print(format_args!(
            "  {:<22}{:<10}{}",
            verdict.label, verdict.evidence, verdict.text
        ))?;
    }
    output::print("")
}
