//! `sinuate analyze`

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, ValueEnum};

use super::failure::{Failure, Outcome};
use super::input::Selection;
use super::{output, values};
use crate::report::{border_name, named_surfaces};
use crate::scene::{Keyword, Totals};
use crate::{Convexity, CurveReport, Fairing, Join, Object, Progress, Scene, Shape, SurfaceReport};

#[derive(Args)]
#[command(group = ArgGroup::new("search").args(["remove_features", "fair"]))]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    /// Search the shape parameters for values without cusps, loops and double inflections, and
    /// analyse the curves with those
    #[arg(long)]
    remove_features: bool,
    /// Search the shape parameters for the least bending energy, and analyse the shapes with those
    #[arg(long, value_enum, value_name = "HOW", num_args = 0..=1, require_equals = true, default_missing_value = "axis")]
    fair: Option<Freedom>,
    /// Write the scene with the values found
    #[arg(short, long, value_name = "SCENE", requires = "search")]
    output: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Freedom {
    /// One value of each parameter for a whole axis
    Axis,
    /// Also one for each span, edge or point, up to 64 in an object
    Local,
}

impl Options {
    pub fn run(&self) -> Outcome {
        self.output.iter().try_for_each(|path| values::check_scene_name(path, Path::new("")))?;
        let file = self.selection.open(&self.scene)?;
        let mut scene = self.selection.whole(&file)?;
        output::warn(scene.warnings());
        let stubborn = self.selection.change_part(&mut scene, |scene| {
            let stubborn = if self.remove_features { self.untangle(scene)? } else { Vec::new() };
            self.fair.map_or(Ok(()), |freedom| self.fair(scene, freedom)).map(|()| stubborn)
        })?;
        if let Some(path) = self.output.as_ref().filter(|_| stubborn.is_empty()) {
            file.save(&scene, path)?;
            output::note(format_args!("wrote {}", path.display()));
        }

        let scene = self.selection.narrow(scene)?;
        if self.json {
            let mut report = scene.analysis_json(&Progress::new())?;
            report["features_removed"] = self.remove_features.then_some(stubborn.is_empty()).into();
            output::print_json(&report)?;
        } else {
            print_scene(&scene)?;
        }
        if stubborn.is_empty() {
            return Ok(());
        }
        Err(Failure::Missed(format!(
            "found no shape parameters that remove the features of {}",
            stubborn.join(", ")
        )))
    }

    fn fair(&self, scene: &mut Scene, freedom: Freedom) -> Outcome {
        let chosen = self.selection.chosen(scene)?;
        let objects = scene
            .objects
            .iter()
            .enumerate()
            .filter(|(index, _)| chosen.is_none_or(|it| it == *index));
        if objects
            .flat_map(|(_, it)| it.control().axes())
            .all(|(_, axis)| axis.parameters().next().is_none())
        {
            return Err(Failure::refused(format!(
                "found no shape parameter to fair with; choose a family that has some, as in --set u.family={}",
                crate::Family::typical()
            )));
        }
        let before = scene.objects.clone();
        scene.fair(
            chosen,
            match freedom {
                Freedom::Axis => Fairing::PerAxis,
                Freedom::Local => Fairing::Local,
            },
            &Progress::new(),
        )?;
        output::warn(
            (scene.objects == before)
                .then_some("found no shape parameters with less energy than the scene's"),
        );
        Ok(())
    }

    /// Returns the names of the curves for which nothing was found.
    fn untangle(&self, scene: &mut Scene) -> Outcome<Vec<String>> {
        let (chosen, mut stubborn) = (self.selection.chosen(scene)?, Vec::new());
        for (_, object) in scene
            .objects
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| chosen.is_none_or(|it| it == *index))
        {
            let Some(curve) = object.control().as_curve() else { continue };
            match curve.without_features(&Progress::new())? {
                Some(curve) => object.set_control(curve.into()).map_err(Failure::refused)?,
                None => stubborn.push(format!("{:?}", object.name)),
            }
        }
        Ok(stubborn)
    }
}

fn print_scene(scene: &Scene) -> Outcome {
    scene.objects.iter().try_for_each(|object| match &object.shape {
        Shape::Curve(curve) => print_curve(object, &CurveReport::of(curve)),
        Shape::Surface(surface) => print_surface(object, &SurfaceReport::of(surface)),
    })?;
    let (names, patches) = named_surfaces(scene);
    print_joins(&Join::all(&patches), &names)?;
    scene.totals().iter().try_for_each(print_model)
}

/// A line of a report, unless it has nothing to say.
fn line(label: &str, items: impl IntoIterator<Item = String>) -> Outcome {
    let items: Vec<_> = items.into_iter().collect();
    if items.is_empty() {
        Ok(())
    } else {
        output::print(format_args!("  {label:<22}{}", items.join("; ")))
    }
}

fn short(value: f64) -> String {
    format!("{:?}", value as f32 + 0.0)
}

/// An integral to seven digits, or to fewer if its error leaves only those.
fn measure(value: f64, error: f64) -> String {
    const MOST_DIGITS: f64 = 7.0;

    let true_digits = value.abs().log10().floor() - (2.0 * error).log10().ceil() + 1.0;
    let decimals =
        (if true_digits.is_nan() { MOST_DIGITS } else { true_digits.clamp(1.0, MOST_DIGITS) })
            as usize
            - 1;
    let rounded: f64 = format!("{value:.decimals$e}").parse().unwrap_or(value);
    // Zeros before the point would pass for true digits.
    let has_false_zeros = rounded.abs() >= 10_f64.powi(decimals as i32);
    if has_false_zeros { format!("{rounded:.decimals$e}") } else { format!("{:?}", rounded + 0.0) }
}

fn range([low, high]: [f64; 2]) -> String {
    format!("{} to {}", short(low), short(high))
}

fn print_curve(object: &Object, report: &CurveReport) -> Outcome {
    let axis = object.shape.u();
    let twice = |&[u, v]: &[f64; 2]| format!("u = {} and {}", short(u), short(v));
    let settings =
        axis.parameters().next().map_or(String::new(), |_| format!(", {}", axis.settings()));
    output::print(format_args!("curve {:?}: {}{settings}", object.name, axis.family()))?;
    line("length", [short(report.length)])?;
    line("bending energy", [short(report.bending_energy)])?;
    line("curvature", [range(report.curvature)])?;
    line("distance to polygon", [short(report.polygon_distance)])?;
    line("spans cross at", report.crossings.iter().map(twice))?;
    let once = |&u: &f64| format!("u = {}", short(u));
    line("inflections on knots", report.knot_inflections.iter().map(once))?;
    line("cusps on knots", report.knot_cusps.iter().map(once))?;
    for span in &report.spans {
        let verdict = match span.convexity {
            Convexity::Global => Some("globally convex"),
            Convexity::Local => Some("locally convex"),
            Convexity::None => (!span.is_planar).then_some("not planar"),
        };
        let inflections =
            span.inflections.iter().map(|&u| format!("inflection at u = {}", short(u)));
        let cusps = span.cusps.iter().map(|&u| format!("cusp at u = {}", short(u)));
        let loops = span.loops.iter().map(|ends| format!("loop at {}", twice(ends)));
        line(
            &format!("span {}", span.span),
            verdict.map(String::from).into_iter().chain(inflections).chain(cusps).chain(loops),
        )?;
    }
    Ok(())
}

fn print_surface(object: &Object, report: &SurfaceReport) -> Outcome {
    const SHOWN: usize = 4;
    output::print(format_args!("surface {:?}", object.name))?;
    line("kind", object.shape.face().map(|it| it.kind.word().into()))?;
    line("area", [measure(report.area, report.area_error)])?;
    line(
        "volume",
        object.shape.face().is_none().then(|| {
            report
                .volume
                .map_or("none, as it is open".into(), |volume| measure(volume, report.volume_error))
        }),
    )?;
    line("bending energy", [short(report.bending_energy)])?;
    let shaped = object.control().axes().filter(|(_, axis)| axis.parameters().next().is_some());
    line(
        "shape parameters",
        shaped.map(|(direction, axis)| format!("{direction}: {}", axis.settings())),
    )?;
    line("Gaussian curvature", report.gaussian.map(range))?;
    line("mean curvature", report.mean.map(range))?;
    let places = report
        .degenerate
        .iter()
        .take(SHOWN)
        .map(|(at, _)| format!("u = {}, v = {}", short(at.x), short(at.y)));
    line(
        "degenerate at",
        places.chain((report.degenerate.len() > SHOWN).then(|| "and more".into())),
    )
}

fn print_model(totals: &Totals) -> Outcome {
    output::print("model, with every part placed")?;
    line("faces", [format!("{}, of which {} are in no solid", totals.faces, totals.loose_faces)])?;
    line("solids", [totals.solids.to_string()])?;
    line("area", [measure(totals.area, totals.area_error)])?;
    let volume = (totals.solids > 0).then(|| measure(totals.volume, totals.volume_error));
    line("volume", [volume.unwrap_or("none, as nothing is closed".into())])
}

fn print_joins(joins: &[Join], names: &[&str]) -> Outcome {
    if !joins.is_empty() {
        output::print("joins")?;
    }
    joins.iter().try_for_each(|join| {
        let [a, b] = join.borders.map(|it| format!("{:?} at {}", names[it.surface], border_name(it)));
        let Join { gap, degrees, curvature_jump, .. } = join;
        let verdict = join.continuity.map_or("open".into(), |order| format!("G{order}"));
        output::print(format_args!("  {verdict:<6}{a} and {b}: gap {gap:.1e}, angle {degrees:.3}°, curvature jump {curvature_jump:.1e}"))
    })
}
