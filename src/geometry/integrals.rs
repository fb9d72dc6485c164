//! Integrals over what remains of a surface.
//!
//! Green's theorem turns the integral over a patch into one along its sides: ∬ f du dv = ∮ F dv, where
//! F(u, v) is the integral of f from the pane's first side to u. So each part of a side sweeps a band
//! from there, with the sign of its dv, and rims count exactly. The bands are cut at the knots into
//! [`Strip`]s, on which the surface is smooth.

use std::iter::Sum;
use std::sync::{LazyLock, OnceLock};

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::brep::COURSE_ACCURACY;
use super::trim::{Domain, Stretch};
use super::{Bounds, CutLines, Pane, Patch, Surface, gap_lines};
use crate::numeric::{Estimate, Rule, cubature};

/// The area of a surface, and what it adds to the volume of a shell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    pub area: f64,
    /// The integral of the unit normal, which is zero for a closed surface.
    pub flux: DVec3,
    /// A bound on the error of the area.
    pub error: f64,
    /// The signed volume of the cone from `apex`.
    cone: f64,
    apex: DVec3,
}

/// How much an integral may cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// It is good to about a thousandth, which tells a sign or a blunder.
    Rough,
    /// It is good to ten digits, unless the surface is singular.
    Full,
}

impl Moments {
    pub fn of(surface: &Surface, effort: Effort) -> Self {
        // Cells of a trimmed surface are summed apart, so that no strip crosses much that is cut away.
        let lines = |surface: &Surface, domain: Domain| match surface.region() {
            Some(_) if effort == Effort::Full => Pane::whole(surface, domain).knot_lines(),
            _ => gap_lines(surface, domain),
        };
        Self::of_patches(&surface.patches(lines), effort)
    }

    /// The patches are of one surface.
    pub fn of_patches<'a>(
        patches: impl IntoIterator<Item = &'a Patch<'a>>,
        effort: Effort,
    ) -> Self {
        static RULES: LazyLock<[Rule; 2]> = LazyLock::new(|| [5, 8].map(Rule::new));
        /// The estimates of errors are cautious, so these give a digit or two more.
        const ACCURACIES: [f64; 2] = [1e-2, 1e-10];

        let patches: Vec<_> = patches.into_iter().collect();
        let Some(pane) = patches.first().map(|patch| &patch.pane) else { return Self::default() };
        let (apex, size) = (pane.surface.net().points()[0], pane.size());
        let strips: Vec<_> = patches
            .iter()
            .flat_map(|patch| patch.strips(patch.pane.knot_lines(), effort))
            .collect();
        // Most faces of most models are flat, and have the same integrands everywhere.
        let constant = pane.surface.is_parallelogram().then(|| pane.frame(DVec2::ZERO));
        let row = |strip: usize, along: f64| {
            let (pane, row) = (strips[strip].pane, strips[strip].row(along));
            move |across: f64| {
                let [position, du, dv] = constant.unwrap_or_else(|| pane.frame(row.place(across)));
                let element = du.cross(dv);
                let (flux, area) = (row.weight * element, row.weight * element.length());
                [area, (position - apex).dot(flux) / size, flux.x, flux.y, flux.z]
            }
        };
        let (rule, accuracy) = (&RULES[effort as usize], ACCURACIES[effort as usize]);
        let Estimate { sums: [area, moment, x, y, z], error } =
            cubature(strips.len(), rule, accuracy, row);
        // Edges are followed in the domain only so closely.
        let has_edges = patches.iter().any(|patch| patch.has_edges());
        let error = error + if has_edges { COURSE_ACCURACY * area.abs() } else { 0.0 };
        Self { area, flux: DVec3::new(x, y, z), error, cone: moment * size / 3.0, apex }
    }

    /// The moments of a placed copy, if the placement scales all lengths alike.
    pub fn placed(&self, placement: DAffine3) -> Option<Self> {
        /// Files round their directions to about this share.
        const ROUNDING: f64 = 1e-9;

        let (matrix, determinant) = (placement.matrix3, placement.matrix3.determinant());
        let square = matrix.x_axis.length_squared();
        (matrix.transpose() * matrix).abs_diff_eq(DMat3::IDENTITY * square, ROUNDING * square).then(
            || Self {
                area: square * self.area,
                flux: matrix * self.flux * (determinant / square),
                error: square * self.error,
                cone: determinant * self.cone,
                apex: placement.transform_point3(self.apex),
            },
        )
    }

    /// A bound on the error of its cone from the centre of a box around it.
    pub fn volume_error(&self, bounds: Bounds) -> f64 {
        self.error * bounds.diagonal() / 3.0
    }

    /// The signed volume of the cone from an apex to the surface.
    pub fn volume_from(&self, apex: DVec3) -> f64 {
        self.cone + (self.apex - apex).dot(self.flux) / 3.0
    }
}

impl Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let add = |sum: Self, term: Self| Self {
            area: sum.area + term.area,
            flux: sum.flux + term.flux,
            error: sum.error + term.error,
            cone: sum.cone + term.volume_from(sum.apex),
            apex: sum.apex,
        };
        terms.reduce(add).unwrap_or_default()
    }
}

/// The part of one cell that a part of a side sweeps, as a map from the unit square.
pub(crate) struct Strip<'a> {
    pub pane: &'a Pane<'a>,
    run: Run<'a>,
    /// The value of u at which it starts.
    start: f64,
    /// The value at which it ends, unless it ends at the side itself.
    end: Option<f64>,
}

/// A smooth part of a side.
#[derive(Clone, Copy)]
enum Run<'a> {
    Line([DVec2; 2]),
    /// The part of a curve between two of its parameters.
    Curve(&'a Stretch, [f64; 2]),
}

/// A line of constant v across a strip.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    start: DVec2,
    width: f64,
    /// The signed area of the domain for a unit of the strip's square.
    pub weight: f64,
}

impl Row {
    pub fn place(&self, share: f64) -> DVec2 {
        self.start + DVec2::new(share * self.width, 0.0)
    }
}

impl Run<'_> {
    /// The place at a share of it, and the derivative by that share.
    fn at(self, share: f64) -> [DVec2; 2] {
        match self {
            Self::Line([start, end]) => [start.lerp(end, share), end - start],
            Self::Curve(stretch, [from, to]) => {
                let [place, slope] = stretch.place_and_slope(from + share * (to - from));
                [place, slope * (to - from)]
            }
        }
    }
}

impl Strip<'_> {
    pub fn row(&self, along: f64) -> Row {
        let [place, slope] = self.run.at(along);
        let width = self.end.unwrap_or(place.x) - self.start;
        Row { start: place.with_x(self.start), width, weight: width * slope.y }
    }

    /// Whether all its rows have the same values of u.
    pub fn is_rectangle(&self) -> bool {
        self.end.is_some() || matches!(self.run, Run::Line([start, end]) if start.x == end.x)
    }
}

impl Patch<'_> {
    /// Its moments to about three digits. A face with edges keeps them.
    pub fn rough_moments(&self) -> Moments {
        let kept = self.pane.surface.kept_moments();
        // They are found outside the cell's lock, since finding them takes other threads.
        let known = kept.and_then(OnceLock::get).copied();
        let moments = known.unwrap_or_else(|| Moments::of_patches([self], Effort::Rough));
        kept.map_or(moments, |kept| *kept.get_or_init(|| moments))
    }

    /// `lines` rise from one side of the pane to the other. No strip crosses one, unless the effort is rough.
    pub fn strips(&self, lines: CutLines, effort: Effort) -> Vec<Strip<'_>> {
        /// A rough integral starts from at most this many parts of an axis or a side, whatever the knots.
        const ROUGH_PARTS: usize = 4;
        /// A run that rises by less is level but for rounding, and sweeps nothing.
        const LEVEL: f64 = 1e-14;

        let thinned = |all: Vec<f64>| {
            let (last, step) = (all.len() - 1, (all.len() - 1).div_ceil(ROUGH_PARTS));
            match effort {
                Effort::Rough if step > 1 => {
                    all[..last].iter().step_by(step).chain([&all[last]]).copied().collect()
                }
                _ => all,
            }
        };
        let (lines, mut runs) = (lines.map(thinned), Vec::new());
        for stretch in self.sides.iter().map(|side| &side.stretch) {
            let breaks = thinned(stretch.breaks(&lines));
            let on_path = |t: f64| stretch.place_and_slope(t)[0];
            runs.extend(breaks.windows(2).map(|ends| match stretch.is_line() {
                true => Run::Line([on_path(ends[0]), on_path(ends[1])]),
                false => Run::Curve(stretch, [ends[0], ends[1]]),
            }));
            // An end may have been moved off its curve, to meet the next side.
            let [start, end] = stretch.ends();
            runs.extend([[start.at, on_path(start.t)], [on_path(end.t), end.at]].map(Run::Line));
        }
        let (pane, mut strips) = (&self.pane, Vec::new());
        for run in runs {
            let places @ [_, _, middle, _] = [0.0, 0.19, 0.5, 1.0].map(|share| run.at(share)[0]);
            if places.iter().all(|place| (place.y - middle.y).abs() <= LEVEL) {
                continue;
            }
            let before = &lines[0][..lines[0].partition_point(|&line| line <= middle.x).max(1)];
            let whole = |cell: &[f64]| Strip { pane, run, start: cell[0], end: Some(cell[1]) };
            strips.extend(before.windows(2).map(whole));
            let last = before[before.len() - 1];
            if places.iter().any(|place| place.x != last) {
                strips.push(Strip { pane, run, start: last, end: None });
            }
        }
        strips
    }
}
