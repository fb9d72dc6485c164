//! The full names of the families, which the viewer shows in place of the short ones of scene files.

use super::Family;

const TITLES: [(&str, &str); 32] = [
    ("nuat", "Algebraic-trigonometric B-spline"),
    ("han-quadratic", "Han's quadratic trigonometric spline"),
    ("han-cubic", "Han's cubic trigonometric spline"),
    ("qct", "Quasi-cubic trigonometric B-spline"),
    ("lambda-mu", "λμ-B-spline"),
    ("bspline", "Polynomial B-spline"),
    ("trigonometric", "Trigonometric B-spline of any degree"),
    ("hyperbolic", "Hyperbolic B-spline of any degree"),
    ("lambda-bernstein", "λ-Bernstein basis"),
    ("q-bernstein", "q-Bernstein basis"),
    ("alpha-bernstein", "α-Bernstein basis"),
    ("stancu", "Stancu's basis"),
    ("q-bezier", "Q-Bézier basis"),
    ("said-ball", "Said-Ball basis"),
    ("wang-ball", "Wang-Ball basis"),
    ("delgado-pena", "Delgado-Peña basis"),
    ("lagrange", "Lagrange interpolation"),
    ("c-bezier", "C-Bézier basis"),
    ("h-bezier", "H-Bézier basis"),
    ("t-bezier", "Cubic trigonometric Bézier basis"),
    ("gt-bezier", "Generalised trigonometric Bézier basis"),
    ("lupas", "Lupaş's q-Bernstein basis"),
    ("rational-cubic", "Rational cubic with tension"),
    ("beta-spline", "Beta-spline"),
    ("mitchell-netravali", "Mitchell-Netravali spline"),
    ("cardinal", "Cardinal spline"),
    ("catmull-rom", "Catmull-Rom spline"),
    ("kochanek-bartels", "Kochanek-Bartels spline"),
    ("x-spline", "X-spline"),
    ("variable-degree", "Variable-degree spline"),
    ("rational-tension", "Rational cubic spline with tension"),
    ("exponential-tension", "Exponential spline under tension"),
];

impl Family {
    /// The name in words. A family of the user's own has only the name that they gave it.
    pub(crate) fn title(&self) -> &str {
        let listed = TITLES.iter().find(|(name, _)| *name == self.name());
        match listed {
            Some((_, title)) if Self::known().any(|known| known.is_like(self)) => title,
            _ => self.name(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_known_family_has_a_title() {
        assert!(Family::known().all(|family| family.title() != family.name()));
    }
}
