//! The 3D Manufacturing Format: welded meshes, with their unit and colours, in a ZIP archive.
//!
//! An object of the type `model` must be a closed manifold, so the solids make one such object and
//! the open sheets another, of the type `surface`. Each shell has vertices of its own, which keeps
//! solids that touch along an edge manifold.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use glam::DVec3;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::ExportReport;
use super::mesh::{Meshed, narrow};
use crate::geometry::Bounds;
use crate::scene::{Unit, Up};
use crate::tessellate::{Numbering, Shell};
use crate::xml::escaped;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;

const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

pub(super) fn write(
    out: &mut dyn Write,
    meshed: &Meshed<'_>,
    report: &mut ExportReport,
) -> io::Result<()> {
    /// The most text that a triangle takes, with its share of the vertices.
    const BYTES_A_TRIANGLE: u64 = 200;

    let count = meshed.count_only_triangles("3MF", &mut report.warnings)?;
    // Its indices are signed.
    narrow(2 * meshed.pieces.vertex_count)?;
    let (solids, sheets): (Vec<_>, Vec<_>) =
        meshed.mesh.shells(&meshed.pieces).into_iter().partition(|shell| shell.is_closed);
    if !sheets.is_empty() {
        let warning = "the mesh is open, and a printer needs a solid; a thickness makes one";
        report.warnings.push(warning.into());
    }
    let plate = Plate::new(meshed);
    report.offset = Some(plate.offset);
    let model = Model { meshed, plate, unit: report.unit.unwrap_or_default() };
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(3));
    let mut archive = ZipWriter::new_stream(out);
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        archive.start_file(name, options)?;
        writeln!(archive, "{DECLARATION}\n{text}")?;
    }
    // Not every slicer reads ZIP64, so it is kept for the meshes that need it.
    let is_large = BYTES_A_TRIANGLE * u64::from(count) > u64::from(u32::MAX);
    archive.start_file("3D/3dmodel.model", options.large_file(is_large))?;
    let mut text = BufWriter::with_capacity(1 << 16, &mut archive);
    model.write(&mut text, &solids, &sheets)?;
    text.into_inner()?;
    archive.finish()?;
    Ok(())
}

/// Where the mesh stands on a printer, which builds along z in the positive octant.
struct Plate {
    up: Up,
    /// What is added to the upright positions, in the unit of the file.
    offset: DVec3,
    suits_f32: bool,
}

impl Plate {
    fn new(meshed: &Meshed<'_>) -> Self {
        let up = meshed.scene.camera.up;
        let Bounds { min, max } = meshed.bounds;
        let lowest = upright(up, min).min(upright(up, max));
        // Readers round to f32, so a model far from the origin is brought to it. Any other model is
        // moved no more than it must be.
        let corner = if meshed.suits_f32(DVec3::ZERO) { lowest.min(DVec3::ZERO) } else { lowest };
        let offset = DVec3::ZERO - meshed.mesh.scale * corner;
        Self { up, offset, suits_f32: meshed.suits_f32(-min) }
    }
}

fn upright(up: Up, position: DVec3) -> DVec3 {
    match up {
        Up::Z => position,
        Up::Y => DVec3::new(position.x, -position.z, position.y),
    }
}

/// The XML of the model.
struct Model<'a> {
    meshed: &'a Meshed<'a>,
    plate: Plate,
    unit: Unit,
}

impl Model<'_> {
    fn write(&self, out: &mut impl Write, solids: &[Shell], sheets: &[Shell]) -> io::Result<()> {
        let unit = match self.unit {
            Unit::Millimetre => "millimeter",
            Unit::Centimetre => "centimeter",
            Unit::Metre => "meter",
            Unit::Inch => "inch",
        };
        writeln!(
            out,
            r#"{DECLARATION}
<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">sinuate</metadata>
<resources>"#
        )?;
        let materials = self.write_materials(out)?;
        let mut items = String::new();
        let objects = [("model", solids), ("surface", sheets)];
        // The materials have the first identifier.
        for (id, (kind, shells)) in
            (2..).zip(objects.iter().filter(|(_, shells)| !shells.is_empty()))
        {
            let first = shells[0].shapes[0];
            let (name, usual) = (escaped(&self.meshed.scene.objects[first].name), materials[first]);
            writeln!(
                out,
                r#"<object id="{id}" name="{name}" type="{kind}" pid="1" pindex="{usual}">"#
            )?;
            writeln!(out, "<mesh>\n<vertices>")?;
            shells.iter().try_for_each(|shell| self.write_vertices(out, shell))?;
            writeln!(out, "</vertices>\n<triangles>")?;
            self.write_triangles(out, shells, &materials)?;
            writeln!(out, "</triangles>\n</mesh>\n</object>")?;
            items += &format!(r#"<item objectid="{id}"/>"#);
        }
        writeln!(out, "</resources>\n<build>{items}</build>\n</model>")
    }

    /// Writes one material for each colour, and returns the index of each shape's.
    fn write_materials(&self, out: &mut impl Write) -> io::Result<Vec<usize>> {
        let triangles = &self.meshed.pieces.triangles;
        let (mut known, mut materials) = (HashMap::new(), vec![0; triangles.len()]);
        writeln!(out, r#"<basematerials id="1">"#)?;
        for shape in (0..triangles.len()).filter(|&shape| triangles[shape] > 0) {
            let (next, [r, g, b, _]) = (known.len(), self.meshed.scene.color_of(shape).0);
            materials[shape] = *known.entry([r, g, b]).or_insert(next);
            if materials[shape] == next {
                let color = format!("#{r:02X}{g:02X}{b:02X}");
                writeln!(out, r#"<base name="{color}" displaycolor="{color}"/>"#)?;
            }
        }
        writeln!(out, "</basematerials>").map(|()| materials)
    }

    fn write_vertices(&self, out: &mut impl Write, shell: &Shell) -> io::Result<()> {
        let (Plate { up, offset, suits_f32 }, mut listed) = (&self.plate, Numbering::default());
        shell.shapes.iter().try_for_each(|&shape| {
            self.meshed.mesh.vertices(shape, &mut listed, |corner, point| {
                match upright(*up, corner.position) + offset {
                    _ if !point.is_new => Ok(()),
                    position if *suits_f32 => write_vertex(out, position.as_vec3().to_array()),
                    position => write_vertex(out, position.to_array()),
                }
            })
        })
    }

    fn write_triangles(
        &self,
        out: &mut impl Write,
        shells: &[Shell],
        materials: &[usize],
    ) -> io::Result<()> {
        let (usual, mut first_point) = (materials[shells[0].shapes[0]], 0);
        for shell in shells {
            let mut used = Numbering::default();
            for &shape in &shell.shapes {
                let own = match materials[shape] {
                    material if material == usual => String::new(),
                    material => format!(r#" pid="1" p1="{material}""#),
                };
                self.meshed.mesh.triangles(shape, &mut used, |corners| {
                    let [a, b, c] = corners.map(|corner| first_point + corner.point);
                    writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"{own}/>"#)
                })?;
            }
            first_point += used.point_count;
        }
        Ok(())
    }
}

fn write_vertex(out: &mut impl Write, [x, y, z]: [impl std::fmt::Debug; 3]) -> io::Result<()> {
    writeln!(out, r#"<vertex x="{x:?}" y="{y:?}" z="{z:?}"/>"#)
}
