//! STEP (ISO 10303-21, AP214): a product for each shell and for each curve.
//!
//! Faces whose boundaries are sewn share those edges, and those that close up make a solid.

mod edge;
mod entities;
mod faces;
mod topology;

use std::io::{self, Write};
use std::time::{Duration, SystemTime};

use self::entities::{Entities, list, real, text};
use self::topology::Brep;
use super::{ExportReport, Piece};
use crate::analysis::topology::usual_sewing_distance;
use crate::scene::{Scene, Unit};
use crate::tessellate::Bodies;

/// In millimetres. CAD programs merge points within a fixed distance, whatever a file states.
const SMALLEST: f64 = 0.001;

pub(super) fn write(
    out: &mut dyn Write,
    scene: &Scene,
    pieces: &[Piece],
    (name, sew): (&str, Option<f64>),
    report: &mut ExportReport,
) -> io::Result<()> {
    let unit = report.unit.unwrap_or_default();
    let (name, time) = (text(name), humantime::format_rfc3339_seconds(time_stamp()));
    writeln!(
        out,
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Spline shapes'),'2;1');\n\
         FILE_NAME({name},'{time}',(''),(''),'sinuate','sinuate','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;"
    )?;
    let mut file = Entities::new(out);
    let [surfaces, faces] = [false, true].map(|are_faces| {
        let all = pieces.iter().map(|(_, shape)| shape.as_surface());
        all.map(|it| it.filter(|it| it.face().is_some() == are_faces)).collect::<Vec<_>>()
    });
    let usual = usual_sewing_distance(surfaces.iter().flatten().copied());
    let brep = Brep::new(&surfaces, sew.unwrap_or(usual))?;
    let each = pieces.iter().map(|(_, shape)| shape.net().closeness());
    let closeness = each.fold(brep.gap().max(f64::MIN_POSITIVE), f64::max);
    let contexts = Contexts::new(&mut file, unit, closeness)?;
    let name_of = |piece: usize| text(&scene.objects[pieces[piece].0].name);

    let mut shells = brep.write(&mut file, &contexts.plane, name_of)?;
    shells.extend(faces::write(&mut file, &faces, name_of)?);
    report.is_closed = !shells.is_empty() && shells.iter().all(|shell| shell.is_closed);
    report.bodies = Some(Bodies {
        count: shells.len(),
        open: shells.iter().filter(|shell| !shell.is_closed).count(),
        voids: shells.iter().map(|shell| shell.voids.len()).sum(),
        overlap: None,
    });
    if scene.bounds().diagonal() * unit.millimetres() < SMALLEST {
        report.warnings.push(format!("the model is under {SMALLEST} mm across, which is too small for most CAD programs; scale it, or give the scene a larger unit"));
    }
    for shell in shells {
        let (name, faces) = (name_of(shell.first), list(&shell.faces));
        let mut voids = Vec::new();
        for faces in &shell.voids {
            let outward = file.add(format_args!("CLOSED_SHELL('',{})", list(faces)))?;
            voids.push(file.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{outward},.F.)"))?);
        }
        let (kind, item) = if shell.is_closed {
            let shell = file.add(format_args!("CLOSED_SHELL('',{faces})"))?;
            let solid = if voids.is_empty() {
                file.add(format_args!("MANIFOLD_SOLID_BREP({name},{shell})"))?
            } else {
                file.add(format_args!("BREP_WITH_VOIDS({name},{shell},{})", list(voids)))?
            };
            ("ADVANCED_BREP", solid)
        } else {
            let shell = file.add(format_args!("OPEN_SHELL('',{faces})"))?;
            (
                "MANIFOLD_SURFACE",
                file.add(format_args!("SHELL_BASED_SURFACE_MODEL({name},({shell}))"))?,
            )
        };
        contexts.product(&mut file, &name, kind, &item)?;
    }
    for (index, curve) in
        pieces.iter().enumerate().filter_map(|(index, (_, shape))| Some((index, shape.as_curve()?)))
    {
        let curve = file.curve(&name_of(index), curve, 3)?;
        let set = file.add(format_args!("GEOMETRIC_CURVE_SET('',({curve}))"))?;
        contexts.product(&mut file, &name_of(index), "GEOMETRICALLY_BOUNDED_WIREFRAME", &set)?;
    }
    writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")
}

/// Now, or the time that `SOURCE_DATE_EPOCH` gives for output that must be reproducible.
fn time_stamp() -> SystemTime {
    /// The end of the year 9999, which is as far as four digits go.
    const LAST_SECOND: u64 = 253_402_300_799;
    let given = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|it| it.parse::<u64>().ok());
    let now = || web_time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    SystemTime::UNIX_EPOCH + Duration::from_secs(given.unwrap_or_else(now).min(LAST_SECOND))
}

/// The entities that every product refers to.
struct Contexts {
    product: String,
    definition: String,
    space: String,
    /// Of a surface's parameters.
    plane: String,
}

impl Contexts {
    fn new(file: &mut Entities<'_>, unit: Unit, closeness: f64) -> io::Result<Self> {
        let application = file
            .add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")?;
        file.add(format_args!("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"))?;
        let prefix = match unit {
            Unit::Millimetre | Unit::Inch => ".MILLI.",
            Unit::Centimetre => ".CENTI.",
            Unit::Metre => "$",
        };
        let mut length =
            file.add(format_args!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))"))?;
        if unit == Unit::Inch {
            let measure =
                file.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length})"))?;
            let exponents = file.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")?;
            length = file.add(format_args!(
                "(CONVERSION_BASED_UNIT('INCH',{measure}) LENGTH_UNIT() NAMED_UNIT({exponents}))"
            ))?;
        }
        let angle = file.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")?;
        let solid_angle = file.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")?;
        let uncertainty = file.add(format_args!("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')", real(closeness)))?;
        Ok(Self {
            product: file.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"))?,
            definition: file.add(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"))?,
            space: file.add(format_args!(
                "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty})) \
                 GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('',''))"
            ))?,
            plane: file.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('',''))")?,
        })
    }

    fn product(
        &self,
        file: &mut Entities<'_>,
        name: &str,
        kind: &str,
        item: &str,
    ) -> io::Result<()> {
        let product = file.add(format_args!("PRODUCT({name},{name},'',({}))", self.product))?;
        file.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"))?;
        let formation = file.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"))?;
        let definition = file
            .add(format_args!("PRODUCT_DEFINITION('design','',{formation},{})", self.definition))?;
        let shape = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"))?;
        let representation =
            file.add(format_args!("{kind}_SHAPE_REPRESENTATION({name},({item}),{})", self.space))?;
        file.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"))
            .map(drop)
    }
}
