//! Wavefront OBJ, with polygons and lines.

use std::io::{self, Write};

use super::ExportReport;
use super::mesh::Meshed;
use crate::tessellate::Numbering;

pub(super) fn write(
    out: &mut dyn Write,
    meshed: &Meshed<'_>,
    _: &mut ExportReport,
) -> io::Result<()> {
    writeln!(out, "# A mesh from sinuate")?;
    let (mut listed, mut used) = (Numbering::default(), Numbering::default());
    for (shape, object) in meshed.scene.objects.iter().enumerate() {
        write_name(out, &object.name)?;
        meshed.mesh.vertices(shape, &mut listed, |corner, point| {
            let ([x, y, z], [nx, ny, nz]) =
                (corner.position.to_array(), corner.normal.as_vec3().to_array());
            if point.is_new {
                writeln!(out, "v {x:?} {y:?} {z:?}")?;
            }
            writeln!(out, "vn {nx:?} {ny:?} {nz:?}")
        })?;
        meshed.mesh.triangles(shape, &mut used, |corners| {
            let [[a, an], [b, bn], [c, cn]] = corners.map(|it| [it.point + 1, it.vertex + 1]);
            writeln!(out, "f {a}//{an} {b}//{bn} {c}//{cn}")
        })?;
        for line in meshed.mesh.polylines(shape) {
            let count = line.len() - usize::from(line.first() == line.last());
            line[..count]
                .iter()
                .try_for_each(|it| writeln!(out, "v {:?} {:?} {:?}", it.x, it.y, it.z))?;
            write!(out, "l")?;
            (0..line.len()).try_for_each(|index| {
                write!(out, " {}", listed.point_count + 1 + (index % count) as u64)
            })?;
            writeln!(out)?;
            listed.point_count += count as u64;
            used.point_count += count as u64;
        }
    }
    Ok(())
}

/// Starts an object. A name ends with its line, and has no way to quote.
pub(super) fn write_name(out: &mut dyn Write, name: &str) -> io::Result<()> {
    let is_unsafe = |letter: char| letter.is_control() || "#\\\u{2028}\u{2029}".contains(letter);
    writeln!(out, "o {}", name.replace(is_unsafe, "_"))
}
