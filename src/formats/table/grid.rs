//! Putting a table's rows in the order of a list or a grid.

use std::collections::HashSet;

use glam::DVec3;

use super::{PointTable, Repeats};
use crate::formats::text::Text;
use crate::formats::{FileError, MAX_POINTS};

fn distinct(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.dedup();
    sorted
}

/// Whether a column has some value twice, as each key of a grid has.
pub(super) fn repeats(values: &[f64]) -> bool {
    distinct(values).len() < values.len()
}

pub(super) fn wrong_size(text: Text<'_>, found: &str, [rows, columns]: [usize; 2]) -> FileError {
    FileError::new(format!("found {found} points in {}, expected {rows} x {columns}", text.name))
}

/// The size of the grid and the index of the point at each of its places, if the points are heights over
/// every pair of some x and some y. Points that come line by line keep their order. Fewer than three
/// lines a side may as well be a path.
pub(super) fn as_heights(points: &[DVec3]) -> Option<([usize; 2], Vec<usize>)> {
    let lines = [0, 1].map(|axis| distinct(&points.iter().map(|it| it[axis]).collect::<Vec<_>>()));
    let counts = lines.each_ref().map(Vec::len);
    if counts[0].min(counts[1]) < 3 || counts[0] * counts[1] != points.len() {
        return None;
    }
    let ranks =
        |point: &DVec3| [0, 1].map(|axis| lines[axis].partition_point(|&at| at < point[axis]));
    let mut sorted = vec![None; points.len()];
    for (index, [row, column]) in points.iter().map(ranks).enumerate() {
        sorted[row * counts[1] + column] = Some(index);
    }
    let sorted: Vec<_> = sorted.into_iter().collect::<Option<_>>()?;

    // Either of x and y may run fastest, and each may run either way.
    let (slow, first) = (usize::from(points[0].x != points[1].x), ranks(&points[0]));
    let size = [counts[slow], counts[1 - slow]];
    let is_in_order = points.iter().map(ranks).enumerate().all(|(index, own)| {
        [slow, 1 - slow].map(|axis| own[axis].abs_diff(first[axis]))
            == [index / size[1], index % size[1]]
    });
    Some(if is_in_order { (size, (0..points.len()).collect()) } else { (counts, sorted) })
}

/// Whether some rows have every pair of at least three x and three y, and some pair more than once.
fn is_grid_with_repeats(x: &[f64], y: &[f64]) -> bool {
    let counts = [x, y].map(|column| distinct(column).len());
    let place_count = counts[0].saturating_mul(counts[1]);
    let places = || {
        // Adding zero makes −0 and 0 one place.
        let pairs = x.iter().zip(y).map(|(x, y)| [x, y].map(|value| (value + 0.0).to_bits()));
        pairs.collect::<HashSet<_>>()
    };
    counts[0].min(counts[1]) >= 3 && place_count < x.len() && places().len() == place_count
}

/// Maps the least of some values to 0 and the greatest to 1, which is a domain that every family has.
fn shares_of_range(values: &[f64]) -> Vec<f64> {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let greatest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    values.iter().map(|value| (value - least) / (greatest - least)).collect()
}

/// `values` has a list for each role, which is empty if the table lacks that column.
pub(super) fn arrange(
    text: Text<'_>,
    lines: &[&str],
    values: [Vec<f64>; 8],
    stated: Option<[usize; 2]>,
    repeats: Repeats,
) -> Result<PointTable, FileError> {
    let [x, y, z, mut weights, i, j, mut u, mut v] = values;
    let is_plain_list = stated.is_none() && [&i, &j, &u, &v].iter().all(|key| key.is_empty());
    if repeats != Repeats::Refuse && is_plain_list && !z.is_empty() && is_grid_with_repeats(&x, &y)
    {
        // Readings share a place only through their parameters.
        [u, v] = [&x, &y].map(|column| shares_of_range(column));
    }
    let keys = [([&i, &j], ["i", "j"], Repeats::Refuse), ([&u, &v], ["u", "v"], repeats)];
    let keys = keys.into_iter().find(|(keys, ..)| keys.iter().all(|key| !key.is_empty()));
    let (order, size) = if let Some((keys, names, repeats)) = keys {
        let places = by_keys(text, lines, keys, names, repeats)?;
        if let Some(stated) = stated.filter(|&stated| stated != places.size) {
            let [rows, columns] = places.size;
            return Err(wrong_size(text, &format!("{rows} x {columns}"), stated));
        }
        let order = places.in_full_rows().ok_or_else(|| text.too_many_points(lines[0]))?;
        share_weights(&mut weights, &order, lines.len());
        let size = [order.len() / places.size[1], places.size[1]];
        (order, Some(size))
    } else {
        if let Some(stated) =
            stated.filter(|size| size[0].checked_mul(size[1]) != Some(lines.len()))
        {
            return Err(wrong_size(text, &lines.len().to_string(), stated));
        }
        let mut order: Vec<_> = (0..lines.len()).collect();
        if !i.is_empty() && stated.is_none() {
            order.sort_by(|&a, &b| i[a].total_cmp(&i[b]));
        }
        (order, stated)
    };
    let columns = size.map_or(1, |[_, columns]| columns);
    let gather = |values: &[f64], rows: &mut dyn Iterator<Item = &usize>| {
        (!values.is_empty()).then(|| rows.map(|&row| values[row]).collect())
    };
    Ok(PointTable {
        points: order
            .iter()
            .map(|&row| DVec3::from([&x, &y, &z].map(|it| it.get(row).copied().unwrap_or(0.0))))
            .collect(),
        size,
        weights: gather(&weights, &mut order.iter()),
        parameters: [
            gather(&u, &mut order.iter().step_by(columns)),
            gather(&v, &mut order.iter().take(columns)),
        ],
        has_z: !z.is_empty(),
        ..PointTable::default()
    })
}

/// The rows of a table, sorted by their places in a grid.
struct Places {
    size: [usize; 2],
    rows: Vec<usize>,
    /// How many of those rows each place has in turn.
    counts: Vec<usize>,
}

impl Places {
    /// The table's row for each point of a grid that has as many rows for each u as its fullest place
    /// has readings. A place with fewer readings gives them again. `None` if that is past the limit.
    fn in_full_rows(&self) -> Option<Vec<usize>> {
        let (mut order, mut first) = (Vec::with_capacity(self.rows.len()), 0);
        for counts in self.counts.chunks(self.size[1]) {
            let most = counts.iter().copied().max().unwrap_or(1);
            if most.saturating_mul(counts.len()) > MAX_POINTS - order.len() {
                return None;
            }
            for reading in 0..most {
                let mut start = first;
                for &count in counts {
                    order.push(self.rows[start + reading % count]);
                    start += count;
                }
            }
            first += counts.iter().sum::<usize>();
        }
        Some(order)
    }
}

/// Lowers the weight of each row that `order` has several times, so that it still counts once in a sum
/// of squares. A table without weights gets some only if it needs them.
fn share_weights(weights: &mut Vec<f64>, order: &[usize], row_count: usize) {
    if order.len() > row_count {
        let mut uses = vec![0.0_f64; row_count];
        order.iter().for_each(|&row| uses[row] += 1.0);
        weights.resize(row_count, 1.0);
        weights.iter_mut().zip(uses).for_each(|(weight, uses)| *weight /= uses.sqrt());
    }
}

/// Sorts a table by two of its columns, which must give every place of a grid.
fn by_keys(
    text: Text<'_>,
    lines: &[&str],
    keys: [&Vec<f64>; 2],
    [first, second]: [&str; 2],
    repeats: Repeats,
) -> Result<Places, FileError> {
    let key = |row: usize| [keys[0][row], keys[1][row]];
    let mut order: Vec<_> = (0..lines.len()).collect();
    order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    if repeats == Repeats::Refuse
        && let Some(pair) = order.windows(2).find(|pair| key(pair[0]) == key(pair[1]))
    {
        let [a, b] = key(pair[1]);
        return Err(text.error(
            lines[pair[1]],
            format!("found a second point at {first} = {a}, {second} = {b}"),
        ));
    }
    let [rows, columns] = keys.map(|key| distinct(key));
    let missing = |a: f64, b: f64| {
        FileError::new(format!(
            "{} has no point at {first} = {a}, {second} = {b}, expected a full grid",
            text.name
        ))
    };
    let readings = || order.chunk_by(|&a, &b| key(a) == key(b));
    let mut given = readings().map(|at_one_place| key(at_one_place[0]));
    let mut places = rows.iter().flat_map(|&a| columns.iter().map(move |&b| [a, b]));
    if let Some([a, b]) = places.find(|&place| given.next() != Some(place)) {
        return Err(missing(a, b));
    }
    let skipped = |indices: &[f64]| {
        indices
            .windows(2)
            .find(|pair| first == "i" && pair[1] != pair[0] + 1.0)
            .map(|pair| pair[0] + 1.0)
    };
    match (skipped(&rows), skipped(&columns)) {
        (None, None) => {
            let counts = readings().map(<[usize]>::len).collect();
            Ok(Places { size: [rows.len(), columns.len()], rows: order, counts })
        }
        (a, b) => Err(missing(a.unwrap_or(rows[0]), b.unwrap_or(columns[0]))),
    }
}
