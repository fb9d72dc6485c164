//! Binary STL.

use std::io::{self, Write};

use super::ExportReport;
use super::mesh::Meshed;

pub(super) fn write(
    out: &mut dyn Write,
    meshed: &Meshed<'_>,
    report: &mut ExportReport,
) -> io::Result<()> {
    let count = meshed.count_only_triangles("STL", &mut report.warnings)?;
    write!(out, "{:80}", "Binary STL from sinuate")?;
    out.write_all(&count.to_le_bytes())?;
    (0..meshed.pieces.triangles.len()).try_for_each(|shape| {
        meshed.mesh.facets(shape, |[a, b, c]| {
            let mut record = [0; 50];
            let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c];
            let numbers = vectors.map(|vector| vector.as_vec3().to_array().map(f32::to_le_bytes));
            record[..48].copy_from_slice(numbers.as_flattened().as_flattened());
            out.write_all(&record)
        })
    })
}
