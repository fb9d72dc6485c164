//! The shape parameters of least bending energy.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Object, Scene};
use crate::analysis::border_spans;
use crate::basis::{Axis, Scope};
use crate::geometry::Direction;
use crate::numeric::{Groups, descend};
use crate::progress::{Cancelled, Progress};

/// The most values that are moved one by one. Each move measures the whole shape.
const MOST_LOCAL_VALUES: usize = 64;

/// How freely [`Scene::fair`] chooses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fairing {
    /// One value of each parameter for a whole axis, which keeps the family's continuity.
    #[default]
    PerAxis,
    /// Then also one for each span, edge or point, in an object that has at most 64 such values and
    /// meets no other.
    Local,
}

impl Scene {
    /// Gives one object, or all, the shape parameters of least bending energy within their convex-hull
    /// ranges. Surfaces that meet share their values, and no gap opens. It is a search from a coarse grid,
    /// so a narrow minimum may be missed; but the energy never rises. After cancelling, each object
    /// is either as it was or faired.
    ///
    /// ```
    /// # use sinuate::{Fairing, Progress, Scene};
    /// let square = "[[curve]]\npoints = [[1, 1], [-1, 1], [-1, -1], [1, -1]]
    ///               u = { family = 'han-quadratic', ends = 'closed', lambda = -0.6 }";
    /// let mut scene = Scene::parse(square)?;
    /// scene.fair(None, Fairing::PerAxis, &Progress::new())?;
    /// // The circle is at 0, and a slightly larger shape bends less.
    /// assert!(scene.objects[0].shape.u().values("lambda").unwrap()[0].abs() < 0.1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fair(
        &mut self,
        object: Option<usize>,
        fairing: Fairing,
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let groups = self
            .joined_groups()
            .into_iter()
            .filter(|group| object.is_none_or(|chosen| group.contains(&chosen)));
        for group in groups {
            let objects: Vec<_> = group.iter().map(|&index| self.objects[index].clone()).collect();
            let mut best = Search::per_axis(&objects).least(progress)?;
            if fairing == Fairing::Local && group.len() == 1 {
                best = Search::local(&best).least(progress)?;
            }
            group.into_iter().zip(best).for_each(|(index, object)| self.objects[index] = object);
        }
        Ok(())
    }

    fn joined_groups(&self) -> Vec<Vec<usize>> {
        let surfaces = self
            .objects
            .iter()
            .enumerate()
            .filter_map(|(index, it)| Some((index, it.shape.as_surface()?)));
        let (owners, surfaces): (Vec<_>, Vec<_>) = surfaces.unzip();
        let (borders, mut groups) = (border_spans(&surfaces), Groups::new(self.objects.len()));
        for (border, partner) in borders.iter().filter_map(|it| Some((it, &borders[it.partner?]))) {
            groups.join(owners[border.surface], owners[partner.surface], false);
        }
        let mut members = BTreeMap::<_, Vec<_>>::new();
        (0..self.objects.len())
            .for_each(|index| members.entry(groups.leader(index)).or_default().push(index));
        members.into_values().collect()
    }
}

/// One number that the search chooses.
struct Variable {
    name: String,
    range: [f64; 2],
    /// The axes that take it, each with its object.
    axes: Vec<(usize, Direction)>,
    /// The one span, edge or point that it is for.
    index: Option<usize>,
    start: f64,
}

struct Search<'a> {
    objects: &'a [Object],
    variables: Vec<Variable>,
}

/// The parameters of an axis, each as one variable for all of it.
fn variables(object: usize, direction: Direction, axis: &Axis) -> impl Iterator<Item = Variable> {
    axis.parameters().filter_map(move |it| {
        let (name, values) = (it.name.clone(), axis.values(&it.name)?);
        let start = values.iter().sum::<f64>() / values.len() as f64;
        Some(Variable {
            range: axis.hull_range(&name)?,
            name,
            axes: vec![(object, direction)],
            index: None,
            start,
        })
    })
}

impl<'a> Search<'a> {
    fn per_axis(objects: &'a [Object]) -> Self {
        let mut shared = BTreeMap::<_, Variable>::new();
        for (index, object) in objects.iter().enumerate() {
            for (direction, axis) in object.control().axes() {
                for new in variables(index, direction, axis) {
                    // One patch's u may run along another's v.
                    let side = (objects.len() == 1).then_some(direction as usize);
                    let key = (side, axis.family().name(), new.name.clone());
                    shared
                        .entry(key)
                        .and_modify(|known| known.axes.extend(&new.axes))
                        .or_insert(new);
                }
            }
        }
        Self { objects, variables: shared.into_values().collect() }
    }

    fn local(objects: &'a [Object]) -> Self {
        let mut locals = Vec::new();
        for (direction, axis) in objects[0].control().axes() {
            for (whole, parameter) in variables(0, direction, axis).zip(axis.parameters()) {
                let values = axis.values(&whole.name).unwrap_or_default().iter().enumerate();
                locals.extend(values.map(|(index, &start)| {
                    let index = (parameter.scope != Scope::Axis).then_some(index);
                    Variable {
                        name: whole.name.clone(),
                        axes: whole.axes.clone(),
                        index,
                        start,
                        ..whole
                    }
                }));
            }
        }
        Self {
            objects,
            variables: if locals.len() <= MOST_LOCAL_VALUES { locals } else { Vec::new() },
        }
    }

    /// The objects with each variable at a share of its range.
    fn at(&self, shares: &[f64]) -> Option<Vec<Object>> {
        let mut values = BTreeMap::<_, BTreeMap<_, Vec<f64>>>::new();
        for (Variable { name, range: [low, high], axes, .. }, share) in
            self.variables.iter().zip(shares)
        {
            // Short numbers read better in a file.
            let scale = 10_f64.powf(6.0 - (high - low).log10().floor());
            let value = ((low + share * (high - low)) * scale).round() / scale;
            for &(object, direction) in axes {
                values
                    .entry((object, direction as usize))
                    .or_default()
                    .entry(name)
                    .or_default()
                    .push(value.clamp(*low, *high));
            }
        }
        let mut objects = self.objects.to_vec();
        for ((object, side), lists) in values {
            let direction = Direction::BOTH[side];
            let spec = objects[object].control().axis(direction)?.spec().clone();
            let spec = lists.into_iter().fold(spec, |spec, (name, list)| match list[..] {
                [one] => spec.with(name, one),
                _ => spec.with(name, list),
            });
            objects[object].edit(|shape| shape.set_axis(direction, spec)).ok()?;
        }
        Some(objects)
    }

    /// The places that the search may start from, as shares of each range: the present values and, unless
    /// the variables are local and so too many, a coarse grid.
    fn starts(&self) -> Vec<Vec<f64>> {
        /// About how many places the grid has.
        const PLACES: f64 = 81.0;
        /// A single variable needs no more values than this.
        const MOST_SIDES: f64 = 21.0;

        let present =
            self.variables.iter().map(|Variable { start, range: [low, high], .. }| {
                ((start - low) / (high - low)).clamp(0.0, 1.0)
            });
        let count = self.variables.len();
        let sides = (PLACES.powf(1.0 / count as f64) + 1e-9).min(MOST_SIDES) as usize;
        let node = |index: usize| -> Vec<f64> {
            let digit = |rank: usize| index / sides.pow(rank as u32) % sides;
            (0..count).map(|rank| digit(rank) as f64 / (sides - 1) as f64).collect()
        };
        let nodes = if sides > 1 && !self.is_local() { sides.pow(count as u32) } else { 0 };
        [present.collect()].into_iter().chain((0..nodes).map(node)).collect()
    }

    fn is_local(&self) -> bool {
        self.variables.iter().any(|variable| variable.index.is_some())
    }

    /// The objects with the values of least energy.
    fn least(&self, progress: &Progress) -> Result<Vec<Object>, Cancelled> {
        /// The search compares rough sums, on this many cells along an axis.
        const ROUGH_CELLS: f64 = 12.0;
        /// Its result is judged on as many cells as a report uses.
        const FINE_CELLS: f64 = 48.0;
        /// The first step is that of the grid for two variables, as a share of each range.
        const FIRST_STEP: f64 = 0.125;

        progress.check()?;
        if self.variables.is_empty() {
            return Ok(self.objects.into());
        }
        let allowed_gaps = gaps(self.objects);
        let rough = |shares: &[f64]| {
            // No trial gains after cancelling, so the descent soon ends.
            if progress.is_cancelled() {
                return f64::INFINITY;
            }
            let whole = self.at(shares).filter(|objects| gaps(objects) <= allowed_gaps);
            let found = whole.and_then(|objects| energy(&objects, ROUGH_CELLS, progress).ok());
            found.unwrap_or(f64::INFINITY)
        };
        let tried: Vec<_> =
            self.starts().into_par_iter().map(|start| (rough(&start), start)).collect();
        let (_, start) =
            tried.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b)).unwrap_or_default();
        let last_step = if self.is_local() { 1e-3 } else { 1e-5 };
        let (shares, least) = descend(start, FIRST_STEP, last_step, rough);
        progress.check()?;
        let fine = |objects: &[Object]| energy(objects, FINE_CELLS, progress);
        Ok(match self.at(&shares) {
            Some(found) if least.is_finite() && fine(&found)? < fine(self.objects)? => found,
            _ => self.objects.into(),
        })
    }
}

/// Surfaces are summed on about `cells` squared in all.
fn energy(objects: &[Object], cells: f64, progress: &Progress) -> Result<f64, Cancelled> {
    let cells = (cells / (objects.len() as f64).sqrt()).max(cells / 4.0).ceil() as usize;
    let each = objects.par_iter().map(|object| object.shape.bending_energy(cells, progress));
    let sum: f64 = each.collect::<Result<Vec<_>, _>>()?.iter().sum();
    Ok(if sum.is_nan() { f64::INFINITY } else { sum })
}

/// How many pieces and open border spans there are.
fn gaps(objects: &[Object]) -> usize {
    let surfaces: Vec<_> = objects.iter().filter_map(|it| it.shape.as_surface()).collect();
    let axes = objects.iter().flat_map(|it| it.shape.axes());
    let pieces: usize = axes
        .map(|(_, axis)| {
            axis.pieces().len()
                + usize::from(axis.caution().is_some() && axis.family().definition().is_some())
        })
        .sum();
    pieces + border_spans(&surfaces).iter().filter(|it| it.partner.is_none()).count()
}
