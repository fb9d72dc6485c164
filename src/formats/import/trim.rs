//! Telling a trim around the whole domain, which is no trim, from a real one.

use glam::DVec2;

/// Whether the control polygons of a loop's curves run once around the border of a domain.
pub(super) fn is_whole_domain(points: &[DVec2], [low, high]: [DVec2; 2]) -> bool {
    /// Files round their parameters to about six digits.
    const SLACK: f64 = 1e-5;
    let shares: Vec<_> = points.iter().map(|&point| (point - low) / (high - low)).collect();
    let edges = || shares.iter().zip(shares.iter().cycle().skip(1));
    let is_on_a_side = |(a, b): (&DVec2, &DVec2)| {
        [0, 1].iter().any(|&axis| {
            [0.0, 1.0].iter().any(|side| (a[axis] - side).abs().max((b[axis] - side).abs()) < SLACK)
        })
    };
    let area: f64 = edges().map(|(a, b)| a.perp_dot(*b) / 2.0).sum();
    edges().all(is_on_a_side) && (area.abs() - 1.0).abs() < 4.0 * SLACK
}

pub(super) fn warning(names: &[impl AsRef<str>]) -> String {
    let more =
        if names.len() > 1 { format!(" (and {} more)", names.len() - 1) } else { String::new() };
    format!(
        "{:?}{more} is trimmed, but trims are not drawn yet: the whole surface is used",
        names[0].as_ref()
    )
}
