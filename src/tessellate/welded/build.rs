//! From a tolerance or a size of grid to a mesh that meets it.

use super::{Adapted, TriangleError, TriangleOptions, WeldedMesh};
use crate::geometry::{Bounds, Shape};
use crate::model::{Member, Model, Sewing};
use crate::progress::{Cancelled, Progress};
use crate::tessellate::adaptive::{AdaptiveMesh, Goal, cut_lines, round_goals};
use crate::tessellate::{Deviation, Evaluator, Grid, Plan, Purpose, Tolerance, sides};

/// Below this many samples, the reference takes no time worth saving.
const FEW_SAMPLES: u64 = 300_000;

/// An adaptive mesh is held in memory, and this many triangles take about 170 MB to make. A larger
/// mesh comes from grids, which stream.
const MOST_ADAPTIVE_TRIANGLES: usize = 700_000;

impl<'a> WeldedMesh<'a> {
    pub fn new(
        shapes: &[&'a Shape],
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        options.check()?;
        progress.check()?;
        if shapes.iter().any(|it| it.face().is_some()) {
            return Self::of_faces(shapes, options, progress);
        }
        let Some(counts) = options.grid else {
            return Self::within_tolerance(shapes, options, progress);
        };
        let (grids, thickness) = (even_grids(shapes, counts)?, options.thickness.unwrap_or(0.0));
        Ok(Self::on_grids(shapes, &grids, (thickness, None), progress)?.evaluated_by(options, true))
    }

    /// The faces of CAD models have no grids, so their mesh is adaptive however large it is.
    fn of_faces(
        shapes: &[&'a Shape],
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        /// About 8 GB.
        const MOST_TRIANGLES: u64 = 30_000_000;
        /// A finer tolerance, as a share of the size, is tried at this one first.
        const TRIAL: f64 = 1e-4;

        if options.grid.is_some() {
            return Err(TriangleError::GridOnFaces);
        }
        let size = Bounds::around(shapes.iter().flat_map(|it| it.extent()).copied()).diagonal();
        let tolerance = options.tolerance_of(options.distance(size).max(f64::MIN_POSITIVE));
        let trial = Tolerance {
            distance: tolerance.distance.max(TRIAL * size),
            degrees: tolerance.degrees.max(5.0),
        };
        let factor =
            (trial.distance / tolerance.distance).max((trial.degrees / tolerance.degrees).powi(2));
        let mut expected = 0;
        if factor > 10.0 {
            expected = adaptive_mesh(shapes, goal(trial, 0, options), options, progress)?
                .mesh
                .triangles_if_finer(factor);
            let max_triangles = Some(options.max_triangles.unwrap_or(u64::MAX).min(MOST_TRIANGLES));
            TriangleOptions { max_triangles, ..options.clone() }.check_triangles(expected)?;
        }
        Ok(Self::adapted(shapes, tolerance, expected, options, progress)?
            .evaluated_by(options, false))
    }

    fn evaluated_by(self, options: &TriangleOptions, allows_f32: bool) -> Self {
        let is_worth_f32 = allows_f32 && !self.is_adaptive && self.sample_count() > FEW_SAMPLES;
        let usual = if is_worth_f32 { Evaluator::Cpu } else { Evaluator::Reference };
        Self { evaluator: options.evaluator.clone().unwrap_or(usual), ..self }
    }

    fn within_tolerance(
        shapes: &[&'a Shape],
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        let points = shapes.iter().flat_map(|shape| shape.net().points());
        let size = Bounds::around(points.copied()).diagonal();
        let allowed = options.distance(size).max(f64::MIN_POSITIVE);
        // What f32 may add is taken off the tolerance.
        let rounding = shapes
            .iter()
            .map(|it| Deviation::f32_allowance(it).position * it.net().bounds().diagonal())
            .fold(0.0, f64::max);
        let asks_for_f32 = options.evaluator.as_ref().map(|it| !matches!(it, Evaluator::Reference));
        let tolerance =
            |in_f32: bool| options.tolerance_of(allowed - if in_f32 { rounding } else { 0.0 });
        if tolerance(asks_for_f32 == Some(true)).distance <= 0.0 {
            return Err(TriangleError::FinerThanF32 { rounding });
        }

        let samples = grid_samples(shapes, for_grids(tolerance(false), options), progress)?;
        if !suits_memory(shapes, tolerance(false), samples, options, progress)? {
            let allows_f32 = asks_for_f32.unwrap_or(rounding < allowed / 8.0);
            let mesh = Self::on_fine_grids(
                shapes,
                for_grids(tolerance(allows_f32), options),
                options,
                progress,
            )?;
            // Grids cannot be sewn, and a closed mesh matters more than memory.
            if options.sew.is_none() && mesh.crack().is_none() {
                return Ok(mesh.evaluated_by(options, allows_f32));
            }
        }
        let mesh = Self::adapted(
            shapes,
            tolerance(asks_for_f32 == Some(true)),
            samples,
            options,
            progress,
        )?;
        Ok(mesh.evaluated_by(options, false))
    }

    /// `samples` is about how many grids would have.
    fn adapted(
        shapes: &[&'a Shape],
        tolerance: Tolerance,
        samples: usize,
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        /// An uneven mitre gets no edges shorter than this share of the size of the surfaces.
        const FINEST: f64 = 1.0 / 64.0;

        let mut goal = goal(tolerance, samples, options);
        let grids = curve_grids(shapes, tolerance, progress)?;
        loop {
            let adapted = adaptive_mesh(shapes, goal, options, progress)?;
            options.check_triangles(adapted.mesh.triangle_count())?;
            let mesh = Self::adaptive(shapes, grids.clone(), adapted, goal.thickness, progress)?;
            // An uneven mitre spoils the wall as far as the next vertex.
            if mesh.uneven_mitre == 0.0 || goal.longest_edge.is_finite() {
                return Ok(mesh);
            }
            let size = Bounds::around(mesh.points.iter().map(|it| it.position)).diagonal();
            goal.longest_edge = (1.5 * mesh.uneven_mitre).max(FINEST * size);
        }
    }

    fn on_fine_grids(
        shapes: &[&'a Shape],
        tolerance: Tolerance,
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        let (plan, goal) = (Plan::new(shapes, Purpose::Export, progress)?, tolerance.distance);
        let (mut tolerance, on_rims) = tolerance.shared_with_rims(shapes);
        let cells =
            |grid: &Grid| grid.u().len().saturating_sub(1) * grid.v().len().saturating_sub(1);
        let (mut longest_step, mut last_error) = (f64::INFINITY, f64::INFINITY);
        loop {
            let grids = plan.grids(shapes, tolerance, longest_step)?;
            options.check_triangles(2 * grids.iter().map(cells).sum::<usize>())?;
            let thickness = options.thickness.unwrap_or(0.0);
            let mesh = Self::on_grids(shapes, &grids, (thickness, Some(on_rims)), progress)?;
            // An uneven mitre spoils the wall as far as the next line of the grid.
            if mesh.uneven_mitre > 0.0 && longest_step.is_infinite() {
                longest_step = 1.5 * mesh.uneven_mitre;
                continue;
            }
            // Where the bounds are only estimates, the measurement has the last word. But some errors
            // do not fall with more samples, as near a point that runs off to infinity.
            if mesh.error <= goal || (mesh.error >= last_error && mesh.sample_count() > FEW_SAMPLES)
            {
                return Ok(mesh);
            }
            (tolerance.distance, last_error) =
                (tolerance.distance * (goal / mesh.error).min(0.5), mesh.error);
        }
    }
}

fn goal(tolerance: Tolerance, samples: usize, options: &TriangleOptions) -> Goal {
    // Only a surface that runs off to infinity comes near this.
    let most = samples.saturating_mul(4).saturating_add(MOST_ADAPTIVE_TRIANGLES);
    Goal {
        tolerance,
        thickness: options.thickness.unwrap_or(0.0),
        longest_edge: f64::INFINITY,
        most_triangles: most,
        most_chords: most,
    }
}

fn adaptive_mesh<'a>(
    shapes: &[&'a Shape],
    goal: Goal,
    options: &TriangleOptions,
    progress: &Progress,
) -> Result<Adapted<'a>, Cancelled> {
    let opening = goal.tolerance.distance / 2.0;
    let distance =
        options.sew.unwrap_or_else(|| Sewing::usual_distance(shapes.iter().copied()).min(opening));
    let sewing = Sewing { opening, ..Sewing::within(distance) };
    let model = Model::new(shapes.iter().copied().map(Member::of), cut_lines, &sewing);
    progress.check()?;
    let shells = model.shells();
    let goals = match options.degrees {
        None => round_goals(&model, &shells, goal),
        Some(_) => vec![goal; model.faces.len()],
    };
    let mut mesh = AdaptiveMesh::new(&model, &goals, progress)?;
    mesh.check_areas(&model, &goals);
    Ok(Adapted { model, shells, mesh })
}

/// About how many samples the grids of the surfaces would have.
fn grid_samples(
    shapes: &[&Shape],
    tolerance: Tolerance,
    progress: &Progress,
) -> Result<usize, Cancelled> {
    let surfaces: Vec<_> = shapes.iter().copied().filter(|it| it.v().is_some()).collect();
    let counts = Plan::new(&surfaces, Purpose::Picture, progress)?.counts(tolerance, |_, _| true);
    let each = surfaces.iter().zip(&counts).map(|(it, counts)| sides(it, counts));
    Ok(each.map(|[rows, columns]| rows.saturating_mul(columns)).fold(0, usize::saturating_add))
}

/// Whether an adaptive mesh would be small enough. It may have far fewer triangles than the grids,
/// so a coarse one is tried. Their number goes with the inverse of the tolerance.
fn suits_memory(
    shapes: &[&Shape],
    mut tolerance: Tolerance,
    samples: usize,
    options: &TriangleOptions,
    progress: &Progress,
) -> Result<bool, Cancelled> {
    /// The grids that the trial is as coarse as.
    const TRIAL_SAMPLES: f64 = 50_000.0;
    /// Every cell of a net is measured, however coarse the mesh, and more would take too long.
    const MOST_CELLS: usize = 100_000;
    /// Around a very heavy weight, grids need thousands of times the triangles. So where they would be this
    /// many times too large, their size says nothing, and the trial is made at a usual tolerance.
    const OVERSIZE: usize = 100;
    /// That tolerance, as a share of the size and in degrees.
    const USUAL: Tolerance = Tolerance { distance: 1e-3, degrees: 5.0 };

    let cells =
        |shape: &&Shape| shape.v().map_or(0, |v| shape.u().spans().count() * v.spans().count());
    if samples <= MOST_ADAPTIVE_TRIANGLES / 2 {
        return Ok(true);
    }
    if shapes.iter().map(cells).sum::<usize>() > MOST_CELLS {
        return Ok(false);
    }
    let size = Bounds::around(shapes.iter().flat_map(|shape| shape.extent()).copied()).diagonal();
    let to_usual = (USUAL.distance * size / tolerance.distance)
        .max((USUAL.degrees / tolerance.degrees).powi(2))
        .max(1.0);
    let is_oversize = samples > OVERSIZE * MOST_ADAPTIVE_TRIANGLES;
    let factor = if is_oversize { to_usual } else { to_usual.min(samples as f64 / TRIAL_SAMPLES) };
    tolerance.distance *= factor;
    tolerance.degrees = (tolerance.degrees * factor.sqrt()).min(Tolerance::from(1.0).degrees);
    let trial = adaptive_mesh(shapes, goal(tolerance, 0, options), options, progress)?;
    Ok(trial.mesh.triangle_count() as f64 * factor <= MOST_ADAPTIVE_TRIANGLES as f64)
}

/// Where the normal turns by θ along both steps of a cell, a wall's side is tθ²/8 more off.
fn for_grids(mut tolerance: Tolerance, options: &TriangleOptions) -> Tolerance {
    let thickness = options.thickness.unwrap_or(0.0);
    let by_wall = (4.0 * tolerance.distance / thickness).sqrt().to_degrees();
    tolerance.degrees = tolerance.degrees.min(by_wall).min(Tolerance::from(0.0).degrees);
    tolerance
}

/// A grid within the tolerance for each curve, and a token one for each surface.
fn curve_grids(
    shapes: &[&Shape],
    tolerance: Tolerance,
    progress: &Progress,
) -> Result<Vec<Grid>, TriangleError> {
    let curves: Vec<_> = shapes.iter().copied().filter(|it| it.v().is_none()).collect();
    let plan = Plan::new(&curves, Purpose::Export, progress)?;
    let mut grids = plan.grids(&curves, tolerance, f64::INFINITY)?.into_iter();
    let grid = |shape: &&Shape| {
        shape.as_curve().and_then(|_| grids.next()).unwrap_or_else(|| Grid::even(shape, [2, 2]))
    };
    Ok(shapes.iter().map(grid).collect())
}

fn even_grids(shapes: &[&Shape], counts: [usize; 2]) -> Result<Vec<Grid>, TriangleError> {
    let sides = |shape: &&Shape| counts.into_iter().take(shape.axes().count());
    let total = shapes
        .iter()
        .map(|shape| sides(shape).fold(1, usize::saturating_mul))
        .fold(0, usize::saturating_add);
    if total > Grid::MAX_SAMPLES
        || shapes.iter().flat_map(sides).any(|side| !(2..=Grid::MAX_SIDE).contains(&side))
    {
        return Err(TriangleError::Grid { found: counts });
    }
    Ok(shapes.iter().map(|shape| Grid::even(shape, counts)).collect())
}
