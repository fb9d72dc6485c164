//! Bare control nets, which hold no degree or knots: geomdl's grids, and tables.

use std::path::Path;

use glam::DVec3;

use super::{Import, axis, shape};
use crate::formats::text::{Text, number};
use crate::formats::{FileError, MAX_POINTS, PointTable};

fn add_net(
    text: Text<'_>,
    import: &mut Import,
    points: &[DVec3],
    weights: Option<Vec<f64>>,
    columns: Option<usize>,
) -> Result<(), FileError> {
    let cubic = |count: usize| axis(count.saturating_sub(1).clamp(1, 3), None);
    let v = columns.map(|columns| cubic(columns).map(|spec| (spec, columns))).transpose();
    let built =
        v.and_then(|v| shape(points, weights, cubic(points.len() / columns.unwrap_or(1))?, v));
    let name = Path::new(text.name).file_stem().unwrap_or_default().to_string_lossy();
    import.warnings.push(format!(
        "{} holds only control points, so each axis starts as a clamped B-spline of degree up to 3; \
         settings such as u.degree, u.knots and u.family change that",
        text.name
    ));
    built
        .and_then(|shape| import.add(&name, shape))
        .map_err(|message| FileError::new(format!("{}: {message}", text.name)))
}

pub(super) fn read_table(text: Text<'_>, import: &mut Import) -> Result<(), FileError> {
    add_table(text, import, None)
}

pub(super) fn add_table(
    text: Text<'_>,
    import: &mut Import,
    size: Option<[usize; 2]>,
) -> Result<(), FileError> {
    let table = PointTable::parse(text.name, text.whole, size)?;
    (import.warnings, import.is_table) = (table.warnings, true);
    add_net(text, import, &table.points, table.weights, table.size.map(|[_, columns]| columns))
}

/// Whether semicolons separate whole points, and not numbers with decimal commas.
pub(super) fn is_geomdl_row(line: &str) -> bool {
    let is_point = |cell: &str| {
        let commas = cell.matches(',').count();
        commas > 1 || (commas == 1 && cell.split(',').all(|it| it.contains('.')))
    };
    line.contains(';') && line.split_terminator(';').all(is_point)
}

/// A line for each u, with `;` between points. Four coordinates are multiplied by their weight.
pub(super) fn read_geomdl(text: Text<'_>, import: &mut Import) -> Result<(), FileError> {
    text.check_line_count()?;
    if text.count_of(b';') > MAX_POINTS {
        return Err(text.too_many_points(&text.whole[..0]));
    }
    let (mut points, mut weights, mut columns, mut dimension) =
        (Vec::new(), Vec::new(), None, None);
    for line in
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let cells = line.trim_end_matches(';').split(';');
        let found = cells.clone().count();
        if found != *columns.get_or_insert(found) {
            return Err(text.error(
                line,
                format!(
                    "found {found} points in this row, expected {} as in the first",
                    columns.unwrap_or(0)
                ),
            ));
        }
        for cell in cells {
            let (mut values, found) = ([0.0, 0.0, 0.0, 1.0], cell.split(',').count());
            if !(2..=4).contains(&found) || found != *dimension.get_or_insert(found) {
                let expected = dimension
                    .map_or("2, 3 or 4".into(), |it| format!("{it} as in the first point"));
                return Err(
                    text.error(cell, format!("found {found} coordinates, expected {expected}"))
                );
            }
            for (value, word) in values.iter_mut().zip(cell.split(',').map(str::trim)) {
                *value = number(word).map_err(|message| text.error(word, message))?;
            }
            if values[3] <= 0.0 {
                return Err(text.error(
                    cell,
                    format!("found the weight {}, expected a positive number", values[3]),
                ));
            }
            points.push(DVec3::from_slice(&values) / values[3]);
            weights.push(values[3]);
        }
    }
    add_net(text, import, &points, Some(weights), columns.filter(|&count| count > 1))
}
