//! Binary PLY, with normals, and with edges for curves.

use std::io::{self, Write};

use glam::DVec3;

use super::ExportReport;
use super::mesh::{Meshed, narrow};
use crate::tessellate::Numbering;

pub(super) fn write(
    out: &mut dyn Write,
    meshed: &Meshed<'_>,
    _: &mut ExportReport,
) -> io::Result<()> {
    let shapes = 0..meshed.pieces.triangles.len();
    let (mut on_curves, mut edges) = (Vec::new(), Vec::new());
    for line in shapes.clone().flat_map(|shape| meshed.mesh.polylines(shape)) {
        let (first, count) = (
            meshed.pieces.vertex_count + on_curves.len() as u64,
            line.len() - usize::from(line.first() == line.last()),
        );
        edges.extend((1..line.len()).map(|end| [end - 1, end % count].map(|it| first + it as u64)));
        on_curves.extend(&line[..count]);
    }
    let is_wide = !meshed.suits_f32(DVec3::ZERO);
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment A mesh from sinuate")?;
    writeln!(
        out,
        "element vertex {}",
        narrow(meshed.pieces.vertex_count + on_curves.len() as u64)?
    )?;
    ["x", "y", "z"].iter().try_for_each(|name| {
        writeln!(out, "property {} {name}", if is_wide { "double" } else { "float" })
    })?;
    ["nx", "ny", "nz"].iter().try_for_each(|name| writeln!(out, "property float {name}"))?;
    writeln!(
        out,
        "element face {}\nproperty list uchar uint vertex_indices",
        meshed.pieces.triangles.iter().sum::<u64>()
    )?;
    if !edges.is_empty() {
        writeln!(
            out,
            "element edge {}\nproperty uint vertex1\nproperty uint vertex2",
            edges.len()
        )?;
    }
    writeln!(out, "end_header")?;

    let floats = |vector: DVec3| vector.as_vec3().to_array().map(f32::to_le_bytes);
    let mut vertex = |position: DVec3, normal: DVec3| {
        if !is_wide {
            return out.write_all([floats(position), floats(normal)].as_flattened().as_flattened());
        }
        out.write_all(position.to_array().map(f64::to_le_bytes).as_flattened())?;
        out.write_all(floats(normal).as_flattened())
    };
    let (mut listed, mut used) = (Numbering::default(), Numbering::default());
    shapes.clone().try_for_each(|shape| {
        meshed.mesh.vertices(shape, &mut listed, |it, _| vertex(it.position, it.normal))
    })?;
    on_curves.into_iter().try_for_each(|position| vertex(position, DVec3::ZERO))?;
    for shape in shapes {
        meshed.mesh.triangles(shape, &mut used, |corners| {
            let mut record = [3; 13];
            record[1..]
                .copy_from_slice(corners.map(|it| (it.vertex as u32).to_le_bytes()).as_flattened());
            out.write_all(&record)
        })?;
    }
    edges.iter().flatten().try_for_each(|&index| out.write_all(&(index as u32).to_le_bytes()))
}
