//! Drawing a curve or a trim loop, one click for each control point.

use egui::{Painter, Pos2, Stroke};
use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use crate::geometry::trim::Domain;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::handles::PICK_RADIUS;
use crate::viewer::document::history::Step;
use crate::viewer::number::rounded;
use crate::viewer::picture::projector::Projector;
use crate::viewer::theme;
use crate::viewer::tools::grid::GroundGrid;
use crate::viewer::tools::loops::extended;
use crate::viewer::tools::picker::Hit;
use crate::{AxisSpec, Curve, Ends, Family, Object, Scene, Shape, ShapeError};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::viewer) enum Goal {
    /// On the ground grid.
    Curve,
    /// On the selected surface.
    Hole,
    Outline,
}

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::viewer) struct Sketch {
    pub goal: Goal,
    /// The surface that a loop is drawn on.
    pub object: usize,
    /// The points are in the scene, or for a loop in the surface's domain.
    points: Vec<DVec3>,
    /// The points that undo has taken back, and redo would add again.
    taken_back: Vec<DVec3>,
    /// Where a click would put the next point.
    #[serde(skip)]
    next: Option<DVec3>,
}

/// Moving the pointer does not make it another sketch.
impl PartialEq for Sketch {
    fn eq(&self, other: &Self) -> bool {
        (self.goal, self.object, &self.points) == (other.goal, other.object, &other.points)
    }
}

impl Sketch {
    pub fn new(goal: Goal, object: usize) -> Self {
        Self { goal, object, points: Vec::new(), taken_back: Vec::new(), next: None }
    }

    /// Whether the surface that it is drawn on is still there, if it needs one.
    pub fn suits(&self, scene: &Scene) -> bool {
        self.goal == Goal::Curve || self.surface(scene).is_some_and(|shape| shape.v().is_some())
    }

    fn surface<'a>(&self, scene: &'a Scene) -> Option<&'a Shape> {
        scene.objects.get(self.object).map(|object| &object.shape)
    }

    pub fn hint(&self) -> &'static str {
        match self.goal {
            Goal::Curve => {
                "Click each control point. Enter ends the curve, and a click on its first point closes it. Backspace takes a point back, and Esc all."
            }
            _ => {
                "Click each control point on the surface. Enter closes the loop. Backspace takes a point back, and Esc all."
            }
        }
    }

    /// Whether the sketch has a point to take back, or one to add again.
    pub fn can_step(&self, step: Step) -> bool {
        !(if step == Step::Undo { &self.points } else { &self.taken_back }).is_empty()
    }

    pub fn step(&mut self, step: Step) {
        match step {
            Step::Undo => self.taken_back.extend(self.points.pop()),
            Step::Redo => self.points.extend(self.taken_back.pop()),
        }
    }

    /// Finds the point that a click at the pointer would add.
    pub fn aim(
        &mut self,
        editor: &Editor,
        (projector, grid): (&Projector, GroundGrid),
        pointer: Option<Pos2>,
        hit: Option<Hit>,
    ) {
        self.next = match self.goal {
            Goal::Curve => pointer.and_then(|pointer| on_grid(projector, grid, pointer)),
            _ => hit
                .filter(|hit| hit.object == self.object)
                .and_then(|hit| self.in_domain(editor, hit.parameters)),
        };
    }

    /// On a surface that closes up, a loop goes on across the seam.
    fn in_domain(&self, editor: &Editor, mut at: DVec2) -> Option<DVec3> {
        let domain = Domain::of(self.surface(editor.document.scene())?.as_surface()?);
        for (axis, size) in domain.size().to_array().into_iter().enumerate() {
            let laps = self
                .points
                .last()
                .filter(|_| domain.wraps[axis])
                .map(|last| ((last[axis] - at[axis]) / size).round());
            at[axis] = rounded(at[axis] + laps.unwrap_or(0.0) * size, 1e-4 * size);
        }
        Some(at.extend(0.0))
    }

    /// Adds a point. A click on the last one or the first ends the sketch, and tells whether it is closed.
    pub fn click(&mut self, editor: &Editor, projector: &Projector, pointer: Pos2) -> Option<bool> {
        let is_at = |point: Option<&DVec3>, radius: f32| {
            point
                .and_then(|&point| self.on_screen(editor, projector, point))
                .is_some_and(|place| place.distance(pointer) <= radius)
        };
        if self.points.len() > 2 && is_at(self.points.first(), PICK_RADIUS) {
            return Some(true);
        }
        if is_at(self.points.last(), PICK_RADIUS / 2.0)
            || (self.next.is_some() && self.next.as_ref() == self.points.last())
        {
            return (self.points.len() > 1).then_some(false);
        }
        self.points.extend(self.next);
        self.taken_back.clear();
        None
    }

    /// Puts what was drawn into the scene.
    pub fn finish(&self, editor: &mut Editor, is_closed: bool) -> Result<(), ShapeError> {
        let curve = self.curve(&self.points, is_closed)?;
        if self.goal == Goal::Curve {
            let index = editor
                .document
                .edit_scene(|scene| Ok::<_, ShapeError>(scene.add(Object::new("curve1", curve))))?;
            editor.select(index);
            return Ok(());
        }
        editor.document.edit_object(self.object, |object| {
            let trims = object
                .shape
                .as_surface()
                .and_then(|surface| surface.trims())
                .cloned()
                .unwrap_or_default();
            object.set_trims(if self.goal == Goal::Hole {
                trims.with_hole(curve)
            } else {
                trims.with_outline(curve)
            })
        })
    }

    fn curve(&self, points: &[DVec3], is_closed: bool) -> Result<Curve, ShapeError> {
        let family = match points.len() {
            ..=2 => Family::bspline(1).unwrap_or_else(|_| Family::circular()),
            4.. if self.goal == Goal::Curve => Family::typical(),
            // It touches every edge of its polygon, and so stays near to what was clicked.
            _ => Family::circular(),
        };
        let ends = if is_closed || self.goal != Goal::Curve { Ends::Closed } else { Ends::Clamped };
        Curve::new(points.iter().copied(), AxisSpec::new(family).with_ends(ends))
    }

    fn on_screen(&self, editor: &Editor, projector: &Projector, point: DVec3) -> Option<Pos2> {
        match self.goal {
            Goal::Curve => projector.project(point),
            _ => projector
                .within(editor.placement)
                .project(extended(self.surface(editor.document.scene())?, point.truncate())[0]),
        }
    }

    pub fn paint(&self, painter: &Painter, editor: &Editor, projector: &Projector) {
        let points: Vec<_> = self
            .points
            .iter()
            .copied()
            .chain(self.next.filter(|next| Some(next) != self.points.last()))
            .collect();
        let seen = |point| self.on_screen(editor, projector, point);
        let corners: Vec<_> = points.iter().copied().filter_map(seen).collect();
        painter.line(corners.clone(), Stroke::new(1.0, theme::FAINT));
        if let Ok(curve) = self.curve(&points, false) {
            let along = curve
                .u()
                .even_parameters(24 * points.len())
                .map(|parameter| curve.at(curve.u().nearest(parameter)).position);
            painter.line(along.filter_map(seen).collect(), Stroke::new(2.5, theme::SELECTED));
        }
        corners.into_iter().for_each(|corner| {
            _ = painter.circle(corner, 4.0, theme::INK, Stroke::new(1.0, egui::Color32::WHITE));
        });
    }
}

/// The point of the grid's plane under the pointer. The axes attract it even without snapping, since
/// a profile must end exactly on its axis to give a closed surface.
fn on_grid(projector: &Projector, grid: GroundGrid, pointer: Pos2) -> Option<DVec3> {
    let (ray, normal) = (projector.ray(pointer, 0.0), DVec3::AXES[GroundGrid::normal(projector)]);
    let point = ray.on_plane(DVec3::ZERO, normal) * (1.0 - normal);
    let scale = Some(projector.scale_at(point))
        .filter(|&distance| distance > 0.0 && ray.direction.dot(normal).abs() > 0.02)?;
    let tidy = |coordinate: f64| {
        if coordinate.abs() < 0.7 * f64::from(PICK_RADIUS) * scale {
            0.0
        } else {
            rounded(coordinate, scale)
        }
    };
    Some(grid.snapped(projector, DVec3::ZERO, point.map(tidy)))
}
