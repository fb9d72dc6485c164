//! STEP (ISO 10303-21, AP214).
//!
//! Each part of an assembly is a product, which is written once and placed by others. Outside the
//! parts, each solid, sheet and curve is a product. Faces whose boundaries are sewn share those edges,
//! and those that close up make a solid.

mod analytic;
mod assembly;
mod bodies;
mod edge;
mod entities;
mod faces;
mod product;
mod style;
mod topology;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::{Duration, SystemTime};

use self::assembly::Tree;
use self::bodies::{Body, Group, Member};
use self::entities::{Entities, text};
use self::product::{Contexts, Form};
use self::style::Styles;
use super::{ExportReport, Piece};
use crate::scene::Scene;
use crate::tessellate::Bodies;

pub(super) use assembly::can_place_by;

/// In millimetres. CAD programs merge points within a fixed distance, whatever a file states.
const SMALLEST: f64 = 0.001;

/// Every instance of the scene must have a matrix that STEP [can place by](can_place_by).
pub(super) fn write(
    out: &mut dyn Write,
    scene: &Scene,
    pieces: &[Piece],
    (name, sew): (&str, Option<f64>),
    report: &mut ExportReport,
) -> io::Result<()> {
    let unit = report.unit.unwrap_or_default();
    write_header(out, name)?;
    let file = &mut Entities::new(out);
    let contexts = Contexts::new(file, unit)?;
    let closeness = pieces.iter().map(|(_, nurbs)| nurbs.net().closeness()).fold(0.0, f64::max);
    let (mut styles, mut tree) = (Styles::default(), Tree::new(&contexts, closeness));
    let (placements, part_names) =
        (scene.assembly.placements(|_| true), scene.assembly.part_names());
    let mut counted = Bodies { count: 0, open: 0, voids: 0, overlap: None };

    for (part, members) in by_part(scene, pieces) {
        let Group { bodies, space } = bodies::write(file, &contexts, &mut styles, &members, sew)?;
        count(&mut counted, &bodies, placements.of(members[0].object).len());
        let Some(part) = part else {
            for body in bodies {
                contexts.part(file, body.name, &[body.item], &space)?;
            }
            continue;
        };
        // Readers take curves beside faces for construction lines, so they get their own product.
        let items = bodies.into_iter().map(|body| body.item);
        let (curves, shells): (Vec<_>, Vec<_>) = items.partition(|item| item.form == Form::Curve);
        for items in [shells, curves].iter().filter(|items| !items.is_empty()) {
            tree.add_to_part(part, contexts.part(file, part_names[part], items, &space)?);
        }
    }
    tree.write(file, &scene.assembly, name)?;

    report.is_closed = counted.count > 0 && counted.open == 0;
    report.bodies = Some(counted);
    if scene.bounds().diagonal() * unit.millimetres() < SMALLEST {
        report.warnings.push(format!("the model is under {SMALLEST} mm across, which is too small for most CAD programs; scale it, or give the scene a larger unit"));
    }
    writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")
}

/// The pieces of each part that has an instance, and under `None` the pieces outside any part.
fn by_part<'a>(scene: &'a Scene, pieces: &'a [Piece]) -> BTreeMap<Option<usize>, Vec<Member<'a>>> {
    let (placements, mut groups) =
        (scene.assembly.placements(|_| true), BTreeMap::<_, Vec<_>>::new());
    for (index, nurbs) in pieces {
        let object = &scene.objects[*index];
        if !placements.of(object).is_empty() {
            groups.entry(object.part).or_default().push(Member { object, nurbs });
        }
    }
    groups
}

/// Adds the solids and sheets among some bodies, once for each of their instances.
fn count(counted: &mut Bodies, bodies: &[Body<'_>], instances: usize) {
    for body in bodies.iter().filter(|body| body.item.form != Form::Curve) {
        counted.count += instances;
        counted.open += instances * usize::from(body.item.form == Form::Sheet);
        counted.voids += instances * body.voids;
    }
}

fn write_header(out: &mut dyn Write, name: &str) -> io::Result<()> {
    let (name, time) = (text(name), humantime::format_rfc3339_seconds(time_stamp()));
    writeln!(
        out,
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Spline shapes'),'2;1');\n\
         FILE_NAME({name},'{time}',(''),(''),'sinuate','sinuate','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;"
    )
}

/// Now, or the time that `SOURCE_DATE_EPOCH` gives for output that must be reproducible.
fn time_stamp() -> SystemTime {
    /// The end of the year 9999, which is as far as four digits go.
    const LAST_SECOND: u64 = 253_402_300_799;
    let given = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|text| text.parse::<u64>().ok());
    let now = || web_time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    SystemTime::UNIX_EPOCH + Duration::from_secs(given.unwrap_or_else(now).min(LAST_SECOND))
}
