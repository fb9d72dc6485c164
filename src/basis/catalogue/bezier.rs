//! Families whose spans share only their end points.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::basis::{Chaining, Definition, Scope};

fn bezier<const N: usize>(name: &str, summary: &str, functions: [&str; N]) -> Definition {
    Definition::new(name, Chaining::Bezier, functions).with_summary(summary)
}

const BERNSTEIN: &str = "if(0 <= j <= m, binom(m, j) * t^j * (1-t)^(m-j), 0)";
const Q_BINOMIAL: &str = "product(j, 1, i, Q(n-j+1) / Q(j))";
const Q_INTEGER: &str = "sum(j, 0, m-1, q^j)";

/// Bernstein's basis, bent by a parameter.
pub(super) fn polynomial() -> Vec<Definition> {
    vec![
        bezier(
            "lambda-bernstein",
            "λ-Bernstein basis (Ye and others)",
            ["B(n, i) + lambda * (E(i) - E(i+1))"],
        )
        .with_degrees(3, [2, 24])
        .with_parameter("lambda", 0.0, [-1.0, 1.0])
        .with_defined("B(m, j)", BERNSTEIN)
        .with_defined("E(j)", "if(1 <= j <= n, (n-2*j+1) / (n^2-1) * B(n+1, j), 0)"),
        bezier(
            "q-bernstein",
            "q-Bernstein basis (Phillips)",
            ["C * t^i * product(j, 0, n-i-1, 1 - q^j*t)"],
        )
        .with_degrees(3, [1, 25])
        .with_parameter("q", 1.0, [0.1, 1.0])
        .with_defined("Q(m)", Q_INTEGER)
        .with_defined("C", Q_BINOMIAL),
        bezier(
            "alpha-bernstein",
            "α-Bernstein basis (Chen, Tan, Liu and Xie)",
            ["alpha*B(n, i) + (1-alpha) * ((1-t)*B(n-2, i) + t*B(n-2, i-2))"],
        )
        .with_degrees(3, [2, 25])
        .with_parameter("alpha", 1.0, [0.0, 1.0])
        .with_defined("B(m, j)", BERNSTEIN),
        bezier(
            "stancu",
            "Pólya's urn as a basis, or h-Bernstein (Stancu)",
            ["binom(n, i) * U(t, i) * U(1-t, n-i) / U(1, n)"],
        )
        .with_degrees(3, [1, 25])
        .with_parameter("alpha", 0.0, [0.0, 1.0])
        .with_defined("U(x, m)", "product(j, 0, m-1, x + j*alpha)"),
        bezier(
            "q-bezier",
            "Q-Bézier, with a parameter for each point (Han, Ma and Huang)",
            ["t^i * (1-t)^(n-i) * (binom(n, i) + L(i)*(1-t) - L(i+1)*t)"],
        )
        .with_degrees(3, [2, 24])
        .with_parameter("lambda", 0.0, [-1.0, 1.0])
        .per(Scope::Point)
        .with_defined("L(j)", "if(1 <= j <= n, if(2*j <= n+1, lambda[j], -lambda[j]), 0)"),
    ]
}

/// Polynomial bases that take fewer operations than Bernstein's, and Lagrange's.
pub(super) fn ball() -> Vec<Definition> {
    let mirrored = |name, summary, least, first_half| {
        bezier(name, summary, ["if(2*i <= n, W(i, t, 1-t), W(n-i, 1-t, t))"])
            .with_degrees(3, [least, 25])
            .with_defined("m", "floor(n/2)")
            .with_defined("W(j, x, y)", first_half)
    };
    vec![
        mirrored(
            "said-ball",
            "Said-Ball basis (Said); Ball's at degree 3",
            1,
            "if(2*j < n, binom(m+j, j) * x^j * y^(m+1), binom(n, m) * (x*y)^m)",
        ),
        mirrored(
            "wang-ball",
            "Wang-Ball basis (Wang); Ball's at degree 3",
            1,
            "if(j < m, (2*x)^j * y^(j+2), (2*x*y)^m * y^(n-2*m))",
        ),
        mirrored(
            "delgado-pena",
            "DP basis, totally positive at linear cost (Delgado and Peña)",
            2,
            "if(j == 0, y^n, if(j < m, x * y^(n-j), if(2*j == n, M, x * y^(m+1) + M/2)))",
        )
        .with_defined("M", "1 - t^(m+1) - (1-t)^(m+1)"),
        bezier(
            "lagrange",
            "Passes through every point, at even steps (Waring; Lagrange)",
            ["product(j, 0, n, if(j == i, 1, (n*t - j) / (i - j)))"],
        )
        .with_degrees(3, [1, 12]),
    ]
}

/// Trigonometric, hyperbolic and rational bases.
pub(super) fn other() -> Vec<Definition> {
    let cubic_like = |name, summary, most| {
        bezier(name, summary, ["Z(alpha-t)", "Y(alpha-t)", "Y(t)", "Z(t)"])
            .with_interval(["0", "alpha"])
            .with_parameter("alpha", FRAC_PI_2, [0.1, most])
    };
    vec![
        cubic_like("c-bezier", "C-Bézier, of 1, t, sin t and cos t (Zhang)", PI)
            .with_defined("Z(x)", "(x - sin(x)) / (alpha - sin(alpha))")
            .with_defined("Y(x)", "M * ((1 - cos(x)) / (1 - cos(alpha)) - Z(x))")
            .with_defined("M", "2*sin(alpha/2)^3 / (2*sin(alpha/2) - alpha*cos(alpha/2))"),
        cubic_like("h-bezier", "H-Bézier, of 1, t, sinh t and cosh t (Pottmann; Li and Wang)", 8.0)
            .with_defined("Z(x)", "(sinh(x) - x) / (sinh(alpha) - alpha)")
            .with_defined("Y(x)", "M * ((cosh(x) - 1) / (cosh(alpha) - 1) - Z(x))")
            .with_defined("M", "2*sinh(alpha/2)^3 / (alpha*cosh(alpha/2) - 2*sinh(alpha/2))"),
        bezier("t-bezier", "Cubic trigonometric Bézier (Han, Ma and Huang)", ["A(sin(t), lambda)", "B(sin(t), lambda)", "B(cos(t), mu)", "A(cos(t), mu)"])
            .with_interval([0.0, FRAC_PI_2])
            .with_parameter("lambda", 0.0, [-2.0, 1.0])
            .with_parameter("mu", 0.0, [-2.0, 1.0])
            .with_defined("A(x, p)", "(1-x)^2 * (1 - p*x)")
            .with_defined("B(x, p)", "x * (1-x) * (2 + p - p*x)"),
        bezier("gt-bezier", "Generalised trigonometric Bézier (Maqsood and others)", ["W(n, i)"])
            .with_interval([0.0, FRAC_PI_2])
            .with_degrees(3, [2, 25])
            .with_parameter("alpha", 0.0, [-1.0, 1.0])
            .with_parameter("beta", 0.0, [-1.0, 1.0])
            .with_defined("A(x, p)", "(1-x) * (1 - p*x)")
            .with_defined("Q(j)", "if(j == 0, A(sin(t), alpha), if(j == 2, A(cos(t), beta), 1 - Q(0) - Q(2)))")
            .with_defined("W(m, j)", "if(0 <= j <= m, if(m == 2, Q(j), (1-sin(t)) * W(m-1, j) + sin(t) * W(m-1, j-1)), 0)"),
        bezier("lupas", "Rational q-analogue of Bernstein's basis (Lupaş)", ["C * q^(i*(i-1)/2) * t^i * (1-t)^(n-i) / product(j, 1, n-1, 1 - t + q^j*t)"])
            .with_degrees(3, [1, 12])
            .with_parameter("q", 1.0, [0.4, 2.5])
            .with_defined("Q(m)", Q_INTEGER)
            .with_defined("C", Q_BINOMIAL),
        bezier("rational-cubic", "Rational cubic with tension (Delbourgo and Gregory)", ["(1-t)^3 / D", "r*t*(1-t)^2 / D", "r*t^2*(1-t) / D", "t^3 / D"])
            .with_parameter("r", 3.0, [0.5, 20.0])
            .with_defined("D", "1 + (r-3)*t*(1-t)"),
    ]
}
