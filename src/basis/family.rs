//! What a spline family is, and the list of the built-in ones.

use std::array::from_fn;
use std::fmt;
use std::sync::{Arc, LazyLock};

use glam::DVec4;

use super::bspline::BSpline;
use super::generalised::Frequency;
use super::han_cubic::HanCubic;
use super::han_quadratic::HanQuadratic;
use super::lambda_mu::LambdaMu;
use super::nuat::Nuat;
use super::qct::Qct;
use super::real::{Lanes, Real};
use super::span::Span;
use super::{Axis, AxisError, AxisSpec, Chaining, DEEP, Definition, Jet, Location, SHALLOW};

/// A kind of spline basis, such as `qct` or the cubic B-spline.
///
/// A family describes its own [parameters](Self::parameters), so sliders and checks need
/// no knowledge of any particular one.
#[derive(Clone)]
pub struct Family {
    description: Arc<Description>,
    basis: Arc<dyn AnyBasis>,
}

impl Family {
    /// The highest degree of [`Family::bspline`].
    pub const MAX_DEGREE: usize = 25;

    /// Every built-in family. Those that have a degree are cubic.
    pub fn built_in() -> &'static [Self] {
        static FAMILIES: LazyLock<Vec<Family>> = LazyLock::new(|| {
            vec![
                Family::new(Nuat),
                Family::new(HanQuadratic),
                Family::new(HanCubic),
                Family::new(Qct),
                Family::new(LambdaMu),
                Family::new(BSpline { degree: 3 }),
                Frequency::Real.family(),
                Frequency::Imaginary.family(),
            ]
        });
        &FAMILIES
    }

    /// The family, built in or of the [catalogue](Family::catalogue), that scene files call by this name.
    ///
    /// ```
    /// # use sinuate::Family;
    /// assert_eq!(Family::named("qct").unwrap().taps(), 4);
    /// assert!(Family::named("nurbs").is_none());
    /// ```
    pub fn named(name: &str) -> Option<Self> {
        Self::known().find(|family| family.name().eq_ignore_ascii_case(name)).cloned()
    }

    /// Every family that has a name without a scene. The catalogue is made only if it is reached.
    pub(crate) fn known() -> impl Iterator<Item = &'static Self> + Clone {
        [Self::built_in, Self::catalogue].into_iter().flat_map(|group| group())
    }

    /// The B-spline of a degree from 1 to [`Family::MAX_DEGREE`].
    pub fn bspline(degree: usize) -> Result<Self, AxisError> {
        if (1..=Self::MAX_DEGREE).contains(&degree) {
            Ok(Self::new(BSpline { degree }))
        } else {
            Err(AxisError::Degree { found: degree })
        }
    }

    /// The family that examples in messages show, and that speeds are quoted for.
    pub(crate) fn typical() -> Self {
        Self::new(Qct)
    }

    /// A family in which a closed square of points makes an exact circle, without weights.
    pub(crate) fn circular() -> Self {
        Self::new(HanQuadratic)
    }

    /// The family that has a corner-cutting algorithm.
    pub(crate) fn corner_cutter() -> Self {
        Self::new(Qct)
    }

    pub(super) fn new(basis: impl AnyBasis) -> Self {
        Self { description: Arc::new(basis.describe()), basis: Arc::new(basis) }
    }

    /// The name in scene files.
    pub fn name(&self) -> &str {
        &self.description.name
    }

    /// One line on what the family is, with its authors.
    pub fn summary(&self) -> &str {
        &self.description.summary
    }

    /// How many control points one span uses.
    pub fn taps(&self) -> usize {
        self.description.taps
    }

    /// The degree, for a family that lets you choose one. It is one less than the taps.
    pub fn degree(&self) -> Option<usize> {
        self.degrees().map(|_| self.taps() - 1)
    }

    /// The lowest and highest degree to choose from.
    pub fn degrees(&self) -> Option<[usize; 2]> {
        self.basis.degrees()
    }

    /// The same family at another of its [degrees](Family::degrees).
    pub fn with_degree(&self, degree: usize) -> Result<Self, AxisError> {
        let range @ [low, high] = self.degrees().unwrap_or([self.taps() - 1; 2]);
        match degree {
            _ if degree == self.taps() - 1 => Ok(self.clone()),
            _ if self.is_bspline() || (low..=high).contains(&degree) => {
                self.basis.with_degree(degree)
            }
            found => Err(AxisError::DegreeRange { family: self.name().into(), found, range }),
        }
    }

    /// Whether an axis of it may have knots. If not, its spans are equal.
    pub fn takes_knots(&self) -> bool {
        self.basis.takes_knots()
    }

    pub(crate) fn is_bspline(&self) -> bool {
        self.degrees().is_some() && self.definition().is_none()
    }

    /// Whether the two differ at most in their degree.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.name() == other.name() && self.definition() == other.definition()
    }

    /// A family whose axes can be examined even if their weights do not sum to 1. Its shapes then
    /// mean nothing.
    pub(crate) fn without_sum_check(&self) -> Self {
        self.basis.without_sum_check().unwrap_or_else(|| self.clone())
    }

    /// The formulas, for a family that is written in the language of scene files.
    pub fn definition(&self) -> Option<&Definition> {
        self.basis.definition()
    }

    /// Control points from the start of one span to the start of the next.
    pub(crate) fn stride(&self) -> usize {
        let is_bezier = self.definition().is_some_and(|it| it.chaining == Chaining::Bezier);
        if is_bezier { self.taps() - 1 } else { 1 }
    }

    /// Whether its parameter may be a formula in `t`.
    pub(crate) fn takes_formulas(&self) -> bool {
        self.basis.formula_interval().is_some()
    }

    /// The shape parameters.
    pub fn parameters(&self) -> &[Parameter] {
        &self.description.parameters
    }

    /// The position of a parameter in [`Family::parameters`].
    pub(crate) fn slot(&self, name: &str) -> Option<usize> {
        self.parameters().iter().position(|parameter| parameter.name == name)
    }

    pub(super) fn basis(&self) -> &dyn AnyBasis {
        &*self.basis
    }
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.description, &other.description)
            || (self.description == other.description && self.definition() == other.definition())
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Family({self})")
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.degree() {
            Some(degree) => write!(f, "{} of degree {degree}", self.name()),
            None => f.write_str(self.name()),
        }
    }
}

/// A shape parameter of a family.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The key in scene files, such as `lambda`.
    pub name: String,
    /// How papers write it, such as `λ`.
    pub symbol: String,
    /// What each of its values belongs to.
    pub scope: Scope,
    /// The value when none is given.
    pub default: f64,
    /// Where the shape stays in the convex hull of its control points, whatever the knots.
    /// [`Axis::hull_range`] knows the knots too.
    pub range: [f64; 2],
    /// Whether it has no effect until it is set. Once set it leaves the convex hull at any
    /// value, so its range is only a useful one.
    pub is_optional: bool,
}

impl Parameter {
    pub(super) fn new(name: &str, symbol: &str, scope: Scope, range: [f64; 2]) -> Self {
        Self {
            name: name.into(),
            symbol: symbol.into(),
            scope,
            default: 0.0,
            range,
            is_optional: false,
        }
    }
}

/// What each value of a shape parameter belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// One value serves the whole axis.
    Axis,
    /// One value for each span of the domain, empty spans included.
    Span,
    /// One value for each edge of the control polygon.
    Edge,
    /// One value for each control point.
    Point,
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Axis => "axis",
            Self::Span => "span",
            Self::Edge => "edge",
            Self::Point => "point",
        })
    }
}

#[derive(Debug, PartialEq)]
pub(super) struct Description {
    pub name: String,
    pub summary: String,
    pub taps: usize,
    pub parameters: Vec<Parameter>,
}

/// The kind of function that weights are, which decides what can be proved of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Of this degree in s.
    Polynomial(usize),
    /// Of this degree in the sine and cosine of πs/2.
    Trigonometric(usize),
    /// Polynomials of this degree in s, over one that the weights of a span share.
    Rational(usize),
    Other,
}

/// The formula of a family.
pub(super) trait Weights {
    /// A function of `s` that writes one weight a tap, as series in `s`. What does not depend on
    /// `s` is worked out once. The span is never empty.
    fn weights<const N: usize, T: Real>(&self, span: Span<'_>) -> impl Fn(T, &mut [Jet<N, T>]);

    /// The weight and the slope of each tap at one place. A family may have a quicker way to those.
    fn slopes_at(&self, span: Span<'_>, s: f64, out: &mut [[f64; 2]]) {
        slopes_from_series(self, span, s, out);
    }
}

pub(super) fn slopes_from_series(
    basis: &(impl Weights + ?Sized),
    span: Span<'_>,
    s: f64,
    out: &mut [[f64; 2]],
) {
    let mut jets = [Jet::<2>::constant(0.0); Family::MAX_DEGREE + 1];
    basis.weights(span)(s, &mut jets[..out.len()]);
    out.iter_mut().zip(jets).for_each(|(tap, Jet(series))| *tap = series);
}

/// Everything else that a family must say about itself.
pub(super) trait Basis: Send + Sync + 'static {
    fn describe(&self) -> Description;

    /// WGSL that defines `fn weights(s: f32) -> array<Jet, TAPS>`.
    fn shader(&self, axis: &Axis) -> String;

    /// Refuses parameter values for which the formula is singular, and adds to a new axis whatever
    /// else the weights and the shader read.
    fn complete(&self, _axis: &mut Axis) -> Result<(), AxisError> {
        Ok(())
    }

    /// The convex-hull range on these knots, where it is wider than [`Parameter::range`].
    fn wider_range(&self, _axis: &Axis) -> Option<[f64; 2]> {
        None
    }

    /// Whether the weights are known not to be negative, though a value is outside that range.
    fn is_non_negative(&self, _axis: &Axis) -> bool {
        false
    }

    /// For each tap, how far f64 may have rounded each term of its series, where the family can tell.
    fn rounding(&self, _span: Span<'_>, _s: f64) -> Option<Vec<Jet<DEEP>>> {
        None
    }

    /// The range of `t` in a span, if the family's one parameter may be a formula.
    fn formula_interval(&self) -> Option<[f64; 2]> {
        None
    }

    /// What the weights are within a span.
    fn form(&self, _axis: &Axis) -> Form {
        Form::Other
    }

    /// Whether an axis of this specification passes through its control points.
    fn interpolates(&self, _spec: &AxisSpec) -> bool {
        false
    }

    /// The levels of a corner-cutting algorithm, each point as the weights of the taps.
    fn corner_cutting(&self, _span: Span<'_>, _s: f64) -> Option<Vec<Vec<DVec4>>> {
        None
    }

    fn caution(&self, _axis: &Axis) -> Option<String> {
        None
    }

    fn takes_knots(&self) -> bool {
        true
    }

    fn degrees(&self) -> Option<[usize; 2]> {
        None
    }

    /// Asked only of a family that has degrees.
    fn with_degree(&self, degree: usize) -> Result<Family, AxisError> {
        Family::bspline(degree)
    }

    fn without_sum_check(&self) -> Option<Family> {
        None
    }

    fn definition(&self) -> Option<&Definition> {
        None
    }
}

/// [`Basis`] and [`Weights`] as a trait object, which cannot have a generic method.
pub(super) trait AnyBasis: Basis {
    /// The weight and the slope of each tap, at each of some places.
    fn slopes(&self, axis: &Axis, places: &[Location], out: &mut [[f64; 2]]);
    fn slopes_at(&self, span: Span<'_>, s: f64, out: &mut [[f64; 2]]);
    fn shallow(&self, span: Span<'_>, s: f64, out: &mut [Jet<SHALLOW>]);
    fn deep(&self, span: Span<'_>, s: f64, out: &mut [Jet<DEEP>]);
}

impl<T: Basis + Weights> AnyBasis for T {
    fn slopes(&self, axis: &Axis, places: &[Location], out: &mut [[f64; 2]]) {
        // Compiles it again for each set of vector instructions.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || slopes(self, axis, places, out),
        );
    }

    fn slopes_at(&self, span: Span<'_>, s: f64, out: &mut [[f64; 2]]) {
        Weights::slopes_at(self, span, s, out);
    }

    fn shallow(&self, span: Span<'_>, s: f64, out: &mut [Jet<SHALLOW>]) {
        self.weights(span)(s, out);
    }

    fn deep(&self, span: Span<'_>, s: f64, out: &mut [Jet<DEEP>]) {
        self.weights(span)(s, out);
    }
}

#[inline(always)]
fn slopes(basis: &impl Weights, axis: &Axis, places: &[Location], mut out: &mut [[f64; 2]]) {
    let mut jets = [Jet::<2, Lanes>::constant(0.0); Family::MAX_DEGREE + 1];
    let jets = &mut jets[..axis.family().taps()];
    for run in places.chunk_by(|a, b| a.span == b.span) {
        let weights = basis.weights(axis.span(run[0].span));
        for places in run.chunks(Lanes::LANES) {
            weights(Lanes(from_fn(|lane| places[lane.min(places.len() - 1)].s)), jets);
            for lane in 0..places.len() {
                let taps = out.split_off_mut(..jets.len()).unwrap_or_default();
                for (tap, Jet([weight, slope])) in taps.iter_mut().zip(&*jets) {
                    *tap = [weight.0[lane], slope.0[lane]];
                }
            }
        }
    }
}
