//! An axis's basis written in the formula language, for someone to edit.

use std::f64::consts::FRAC_PI_2;

use super::{Axis, AxisSpec, Chaining, Definition, Family, Location};

impl Family {
    /// At that degree if it has it, and otherwise as it is.
    pub(crate) fn near_degree(&self, degree: usize) -> Self {
        self.with_degree(degree).unwrap_or_else(|_| self.clone())
    }

    /// A family of the user's own for some axes of one family, and whether it has their very weights.
    /// If it cannot, it is the B-spline on their knots, so that shapes which meet still do.
    pub(crate) fn restating(name: &str, axes: &[&Axis]) -> Option<(Self, bool)> {
        let old = axes.first()?.family();
        let define = |definition| {
            let family = Self::define(Definition {
                name: name.into(),
                summary: String::new(),
                ..definition
            })
            .ok()?;
            Some(family.near_degree(old.taps() - 1))
        };
        let candidates = [
            old.definition().cloned().or_else(|| by_hand(old)),
            bernstein(old),
            Some(cox_de_boor(old)),
        ];
        let mut families = candidates.into_iter().flatten().filter_map(define);
        match families.find(|new| axes.iter().all(|axis| axis.has_weights_of(new))) {
            Some(same) => Some((same, true)),
            None => Some((define(cox_de_boor(old))?, false)),
        }
    }
}

impl Axis {
    /// The same knots, ends and values in another family, as far as that takes them.
    pub(crate) fn carried_to(&self, family: &Family) -> AxisSpec {
        let mut spec = AxisSpec { family: family.clone(), ..self.spec().clone() };
        spec.parameters.retain(|name, _| family.slot(name).is_some());
        spec.knots.take_if(|_| !family.takes_knots());
        spec
    }

    /// Whether the axis keeps its weights if it is carried to this family.
    pub(crate) fn has_weights_of(&self, family: &Family) -> bool {
        let Ok(other) = Self::new(self.carried_to(family), self.point_count()) else {
            return false;
        };
        let mut places = self.spans().flat_map(|span| [0.1, 0.6].map(|s| Location { span, s }));
        let agree = |at| {
            self.taps(at)
                .iter()
                .zip(&*other.taps(at))
                .all(|(a, b)| (a.value() - b.value()).abs() < 1e-9)
        };
        self.spans().eq(other.spans()) && places.all(agree)
    }
}

fn bernstein(family: &Family) -> Option<Definition> {
    let degree = family.taps() - 1;
    let function = |i: usize| {
        let binomial = (0..i).fold(1, |product, j| product * (degree - j) / (j + 1));
        let power = |base: &str, exponent| match exponent {
            0 => None,
            1 => Some(base.into()),
            _ => Some(format!("{base}^{exponent}")),
        };
        let factors = [
            (binomial > 1).then(|| binomial.to_string()),
            power("t", i),
            power("(1-t)", degree - i),
        ];
        factors.into_iter().flatten().collect::<Vec<_>>().join(" * ")
    };
    family.is_bspline().then(|| Definition::new("", Chaining::Bezier, (0..=degree).map(function)))
}

fn cox_de_boor(family: &Family) -> Definition {
    Definition::new("", Chaining::Spline, ["N(n, i-n)"])
        .with_degrees(family.taps() - 1, [1, Family::MAX_DEGREE])
        .with_defined("knot(j)", "sum(m, 0, j-1, h[m]) - sum(m, j, -1, h[m])")
        .with_defined("rise(m, j)", "(h*t - knot(j)) / (knot(j+m) - knot(j))")
        .with_defined("N(m, j)", "if(-m <= j <= 0, if(m == 0, 1, rise(m, j)*N(m-1, j) + (1 - rise(m, j+1))*N(m-1, j+1)), 0)")
}

/// The families that have Rust and WGSL of their own.
fn by_hand(family: &Family) -> Option<Definition> {
    let quarter_turn = |kind, functions: &[&str]| {
        Definition::new("", kind, functions.iter().copied()).with_interval([0.0, FRAC_PI_2])
    };
    let three_point = |fall: &str, rise: &str| {
        quarter_turn(Chaining::Spline, &["c", "1 - c - d", "d"])
            .with_defined("c", &format!("h / (h[-1] + h) * {fall}"))
            .with_defined("d", &format!("h / (h + h[1]) * {rise}"))
    };
    let definition = match family.name() {
        "han-quadratic" => {
            three_point("(1 - sin(t)) * (1 - lambda*sin(t))", "(1 - cos(t)) * (1 - lambda*cos(t))")
        }
        "nuat" => three_point("F(sin(t), 1 - 2*t/pi, lambda[0])", "F(cos(t), 2*t/pi, lambda[1])")
            .with_defined("F(x, y, p)", "((1-x) * (1 - p*x) + y^2) / 2"),
        "qct" => quarter_turn(
            Chaining::Space,
            &[
                "1",
                "sin(t)^2",
                "(1 - sin(t))^3 * (1 - alpha*sin(t))",
                "(1 - cos(t))^3 * (1 - beta*cos(t))",
            ],
        ),
        "han-cubic" => quarter_turn(
            Chaining::Spline,
            &["E(-1, sin(t))", "M(1, cos(t), sin(t))", "M(-1, sin(t), cos(t))", "E(1, cos(t))"],
        )
        .with_defined("f(x)", "(1+x)^2 * (1 + lambda*x)")
        .with_defined("G(j)", "1 / (h[j-1] + (2*lambda + 1)*h[j] + h[j+1])")
        .with_defined("a(j)", "h / (h[j] + h)")
        .with_defined("E(j, x)", "h * a(j) * G(j) * f(-x)")
        .with_defined(
            "M(j, x, y)",
            "G(0) * ((h[j] - h) * (1 - a(j)*f(-x)/2) + h*f(x)/2 + h[-j]*a(-j)*f(-y)) - E(-j, y)",
        ),
        "lambda-mu" => Definition::new(
            "",
            Chaining::Spline,
            [
                "c(-1)*L",
                "z + y*(1-A) + (x - c(-1))*L - z*R",
                "x + y*A + (z - c(1))*R - x*L",
                "c(1)*R",
            ],
        )
        .with_defined("e(j)", "h[j] > 0")
        .with_defined("c(j)", "1 / (e(j-1) + e(j) + e(j+1))")
        .with_defined("x", "e(-1) * c(0)")
        .with_defined("y", "c(0)")
        .with_defined("z", "e(1) * c(0)")
        .with_defined("A", "t^2 * (3 - 2*t)")
        .with_defined("L", "(1-t)^3 * (1 - lambda*t) / (1 + e(-1))")
        .with_defined("R", "t^3 * (1 - mu*(1-t)) / (1 + e(1))"),
        _ => return None,
    };
    let parameters = family.parameters().iter().filter(|it| !it.is_optional).cloned().collect();
    Some(Definition { parameters, ..definition })
}
