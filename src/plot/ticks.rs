//! Round numbers along an axis.

/// About `count` values from `low` to `high`, each with its label.
pub(super) fn ticks([low, high]: [f64; 2], count: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / count.max(2.0);
    let decade = rough.log10().floor();
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|it| it * 10_f64.powf(decade))
        .into_iter()
        .find(|&it| it >= 0.8 * rough)
        .unwrap_or(rough);
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let values = (0..20).map(|i| ((low / step - 1e-9).ceil() + f64::from(i)) * step + 0.0);
    let label = |value: f64| match step {
        _ if value == 0.0 => "0".into(),
        1e-5..1e6 => format!("{value:.decimals$}"),
        _ => format!("{value:.*e}", (value.abs() / step).log10().clamp(0.0, 15.0) as usize),
    };
    values
        .take_while(|&value| value <= high + 1e-9 * step)
        .map(|value| (value, label(value).replace('-', "−")))
        .collect()
}
