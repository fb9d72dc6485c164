//! `sinuate families`

use clap::Args;
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::input::Lenders;
use super::output;
use crate::suggest::expected_one_of;
use crate::{Axis, AxisSpec, Curve, Family, Object, Scene};

#[derive(Args)]
pub(super) struct Options {
    /// Print this family as a scene with its formulas, to start your own from
    name: Option<String>,
    #[command(flatten)]
    lenders: Lenders,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let own = self.lenders.families()?;
        let groups = [
            ("own", &own[..]),
            ("built-in", Family::built_in()),
            ("catalogue", Family::catalogue()),
        ];
        let all =
            groups.iter().flat_map(|&(group, families)| families.iter().map(move |it| (group, it)));
        if let Some(name) = &self.name {
            let unknown = || {
                let expected = expected_one_of(name, all.clone().map(|it| it.1.name()));
                Failure::refused(format!("unknown family `{name}`; {expected}"))
            };
            let (group, family) = all
                .clone()
                .find(|it| it.1.name().eq_ignore_ascii_case(name))
                .ok_or_else(unknown)?;
            let scene = starter(family)?.to_toml();
            if !self.json {
                return output::print(scene.trim_end());
            }
            let mut entry = entry(group, family);
            entry["scene"] = scene.into();
            return output::print_json(&entry);
        }
        if self.json {
            return output::print_json(
                &json!({ "families": all.map(|it| entry(it.0, it.1)).collect::<Vec<_>>() }),
            );
        }
        for (group, families) in groups.into_iter().filter(|it| !it.1.is_empty()) {
            output::print(format_args!("{group}:"))?;
            for family in families {
                output::print(format_args!("  {:<21} {}", family.name(), family.summary()))?;
                output::print(format_args!("  {:<21}   {}", "", keys(family)))?;
            }
        }
        output::print(
            "Use one as in `--set u.family=NAME`. `sinuate families NAME` prints its formulas.",
        )
    }
}

/// What an axis of the family may set.
fn keys(family: &Family) -> String {
    let size =
        family.degrees().map_or(format!("{} points a span", family.taps()), |[low, high]| {
            format!("degree {low} to {high}")
        });
    let kind = if family.takes_knots() {
        "knots"
    } else if family.stride() > 1 {
        "Bézier pieces"
    } else {
        "equal spans"
    };
    let parameters = family.parameters().iter().map(|it| {
        let [low, high] = it.range.map(|end| (end * 1e3).round() / 1e3);
        format!("{} {low} to {high} per {}", it.name, it.scope)
    });
    [size, kind.into()].into_iter().chain(parameters).collect::<Vec<_>>().join(", ")
}

fn entry(group: &str, family: &Family) -> Value {
    let mut entry = family.to_json();
    entry["group"] = group.into();
    entry
}

/// The family's formulas under a new name, and a zigzag of a few spans that uses them.
fn starter(family: &Family) -> Outcome<Scene> {
    let count = family.taps() + family.stride().max(3) / family.stride() * family.stride();
    let axis = Axis::new(AxisSpec::new(family.clone()), count)
        .map_err(|error| Failure::refused(format!("in {family}, {error}")))?;
    let restated = Family::restating(&format!("my-{}", family.name()), &[&axis]);
    let (own, _) = restated.ok_or_else(|| Failure::refused(format!("{family} has no formulas")))?;
    let points = (0..count).map(|i| [i as f64, [0.0, 2.0, 2.0, 0.0, -2.0, -2.0][i % 6], 0.0]);
    let curve = Curve::new(points, AxisSpec::new(own)).map_err(Failure::refused)?;
    Ok(Scene::new([Object::new("wave", curve)]))
}
