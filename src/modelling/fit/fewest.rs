//! The fewest control points that meet a tolerance.
//!
//! The error mostly falls as points are added, but not always, since the knots move too. So small
//! counts are all tried, as far as the size of the data allows, and larger ones are bisected.

use super::{FitError, Fitted};

/// About how many data may be fitted in all while counts are tried one by one.
const PATIENCE: usize = 4_000_000;

/// `fit` is given the counts along u and v, which go up to `most`. A curve has one along v.
///
/// A count whose fit fails is passed over. Once the work is cancelled every fit fails at once, and so
/// does the last, whose error is returned.
pub(super) fn within(
    tolerance: f64,
    [least, most]: [[usize; 2]; 2],
    fit: impl Fn([usize; 2]) -> Result<Fitted, FitError>,
) -> Result<Fitted, FitError> {
    let full = fit(most)?;
    if tolerance.is_nan() || full.max_error > tolerance {
        return Err(FitError::OutOfReach { tolerance, error: full.max_error });
    }
    let tries = PATIENCE / (most[0] * most[1]) / if most[1] > 1 { 20 } else { 1 };
    let fewest = |[from, to]: [usize; 2], counts: &dyn Fn(usize) -> [usize; 2]| {
        let meets = |&count: &usize| fit(counts(count)).is_ok_and(|it| it.max_error <= tolerance);
        let rest: Vec<_> = (from + tries..=to).collect();
        let bisected = || rest.get(rest.partition_point(|it| !meets(it))).copied();
        (from..=to).take(tries).find(meets).or_else(bisected)
    };
    let columns = fewest([least[1], most[1]], &|it| [most[0], it]).unwrap_or(most[1]);
    let mut rows = fewest([least[0], most[0]], &|it| [it, most[1]]).unwrap_or(most[0]);

    // More rows may spare columns, but never more than when every datum has a row.
    let mut best = most;
    while rows <= most[0] && rows * columns < best[0] * best[1] {
        let limit = ((best[0] * best[1] - 1) / rows).min(most[1]);
        best = fewest([columns, limit], &|it| [rows, it]).map_or(best, |found| [rows, found]);
        rows += 1 + rows / 16;
    }
    fit(best)
}
