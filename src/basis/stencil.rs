//! Derivatives of an axis's weights by a shape parameter.
//!
//! They are differences of the fourth order, since a family need only give its weights. That is
//! exact for weights of degree four or less in the parameter, as most are.

use super::{Axis, AxisError, Formula, Jet, Location, SHALLOW, Taps};
use crate::suggest::expected_one_of;

/// Steps from the parameter's value, each with the factor of the change there, in twelfths.
type Rule = [(f64, f64); 4];

/// The central rule, and then those for the ends of the values that a family allows.
const RULES: [Rule; 3] = [
    [(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)],
    [(1.0, 48.0), (2.0, -36.0), (3.0, 16.0), (4.0, -3.0)],
    [(-1.0, -48.0), (-2.0, 36.0), (-3.0, -16.0), (-4.0, 3.0)],
];

/// The step, as a share of the parameter's size. Its fourth power and the rounding of the weights
/// over it are then both near 1e-13.
const STEP: f64 = 1.0 / 2048.0;

/// Why there is no derivative by a shape parameter.
#[derive(Debug, thiserror::Error)]
pub enum SensitivityError {
    /// The axis has no such parameter, or it is optional and not set.
    #[error("the {family} axis has no parameter `{name}` in use; {expected}")]
    #[expect(missing_docs, reason = "the message documents them")]
    Unknown { family: String, name: String, expected: String },
    /// The parameter has no one value.
    #[error("`{0}` is a formula in t, expected numbers")]
    Varies(String),
    /// The family refuses the values to both sides.
    #[error("the parameter cannot change: {0}")]
    Stuck(AxisError),
}

/// Copies of an axis in which one parameter differs a little.
pub(crate) struct Stencil {
    /// Each with the factor of its weights' change.
    neighbours: Vec<(f64, Axis)>,
}

impl Stencil {
    /// With an index, only that value of the parameter changes. Otherwise all do, together.
    pub fn new(axis: &Axis, name: &str, index: Option<usize>) -> Result<Self, SensitivityError> {
        let unknown = || SensitivityError::Unknown {
            family: axis.family().to_string(),
            name: name.into(),
            expected: match axis.parameters().next() {
                Some(_) => expected_one_of(name, axis.parameters().map(|it| it.name.as_str())),
                None => "it has none".into(),
            },
        };
        let [low, high] = axis.parameters().find(|it| it.name == name).ok_or_else(unknown)?.range;
        let values: Option<Vec<f64>> = axis.terms(name).iter().map(Formula::as_number).collect();
        let values = values.ok_or_else(|| SensitivityError::Varies(name.into()))?;

        let changes = |place: usize| index.is_none_or(|it| it == place);
        let least_size = if high > low { (high - low).min(1.0) } else { 1.0 };
        let sizes = values.iter().enumerate().filter(|it| changes(it.0)).map(|it| it.1.abs());
        let step = STEP * sizes.fold(least_size, f64::max);
        let neighbour = |(steps, twelfths): (f64, f64)| {
            let shift = |place| if changes(place) { steps * step } else { 0.0 };
            let shifted: Vec<_> = values.iter().zip(0..).map(|(it, at)| it + shift(at)).collect();
            let shifted = Axis::new(axis.spec().clone().with(name, shifted), axis.point_count())?;
            Ok((twelfths / (12.0 * step), shifted))
        };
        let follow = |rule: Rule| rule.into_iter().map(neighbour).collect::<Result<_, _>>();
        let [central, forward, backward] = RULES;
        let neighbours = follow(central).or_else(|_| follow(forward)).or_else(|_| follow(backward));
        Ok(Self { neighbours: neighbours.map_err(SensitivityError::Stuck)? })
    }

    /// The weights of the axis that this was made from, as series in the parameter, to first order.
    pub fn taps(&self, axis: &Axis, at: Location) -> Taps<SHALLOW> {
        let mut taps = axis.taps(at);
        taps.jets.iter_mut().for_each(|jet| *jet = Jet::constant(jet.value()));
        for (factor, neighbour) in &self.neighbours {
            for (jet, shifted) in taps.jets.iter_mut().zip(neighbour.taps(at).iter()) {
                jet.0[1] += factor * (shifted.value() - jet.value());
            }
        }
        taps
    }
}
