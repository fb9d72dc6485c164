//! Searches in one variable.

/// Where `holds` stops being true, between a place where it is and one where it is not.
/// Returns the last place found where it holds.
pub(crate) fn bisect(
    [mut inside, mut outside]: [f64; 2],
    mut holds: impl FnMut(f64) -> bool,
) -> f64 {
    for _ in 0..60 {
        let middle = inside.midpoint(outside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}

/// The place and value of the least of a function on [0, 1], from even samples and their dips.
pub(crate) fn minimum(samples: usize, function: impl Fn(f64) -> f64) -> (f64, f64) {
    let found: Vec<_> =
        (0..=samples).map(|i| i as f64 / samples as f64).map(|s| (s, function(s))).collect();
    dips(&found, function)
        .chain(found.iter().copied())
        .fold(found[0], |a, b| if b.1 < a.1 { b } else { a })
}

/// Each dip among places and their values, narrowed by golden sections.
pub(crate) fn dips(
    samples: &[(f64, f64)],
    function: impl Fn(f64) -> f64,
) -> impl Iterator<Item = (f64, f64)> {
    const SHARE: f64 = 0.381_966_011_250_105;
    // A function that is constant but for rounding has no dips worth a search.
    let is_dip = |near: &&[(f64, f64)]| {
        near[1].1 < near[0].1 - 1e-13 * near[0].1.abs() && near[1].1 <= near[2].1
    };
    samples.windows(3).filter(is_dip).map(move |near| {
        let (mut ends, mut best) = ([near[0].0, near[2].0], near[1]);
        for _ in 0..40 {
            let wider = usize::from(ends[1] - best.0 > best.0 - ends[0]);
            let place = best.0 + SHARE * (ends[wider] - best.0);
            match function(place) {
                value if value < best.1 => (ends[1 - wider], best) = (best.0, (place, value)),
                _ => ends[wider] = place,
            }
        }
        best
    })
}
