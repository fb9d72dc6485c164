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

/// The place and value of the least of a function on [0, 1]: from even samples, with each
/// dip among them narrowed by golden sections.
pub(crate) fn minimum(samples: usize, function: impl Fn(f64) -> f64) -> (f64, f64) {
    const SHARE: f64 = 0.381_966_011_250_105;
    let at = |s: f64| (s, function(s));
    let found: Vec<_> = (0..=samples).map(|i| at(i as f64 / samples as f64)).collect();
    let dips = found.windows(3).filter(|near| near[1].1 < near[0].1 && near[1].1 <= near[2].1);
    let narrowed = dips.map(|near| {
        let (mut ends, mut best) = ([near[0].0, near[2].0], near[1]);
        for _ in 0..36 {
            let wider = usize::from(ends[1] - best.0 > best.0 - ends[0]);
            let tried = at(best.0 + SHARE * (ends[wider] - best.0));
            if tried.1 < best.1 {
                (ends[1 - wider], best) = (best.0, tried);
            } else {
                ends[wider] = tried.0;
            }
        }
        best
    });
    narrowed.chain(found.iter().copied()).fold(found[0], |a, b| if b.1 < a.1 { b } else { a })
}
