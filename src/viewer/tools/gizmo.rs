//! The arms and rings on the selection, by which it is moved, turned and scaled.

use std::f64::consts::TAU;

use egui::{Painter, Pos2, Rect, Stroke, Vec2};
use glam::{DAffine3, DMat3, DVec3};
use serde::{Deserialize, Serialize};

use crate::viewer::document::handles::{Drag, PICK_RADIUS};
use crate::viewer::number::rounded;
use crate::viewer::picture::projector::Projector;
use crate::viewer::theme;
use crate::viewer::tools::grid::GroundGrid;

/// The length of an arm, in points on the screen.
const REACH: f64 = 72.0;

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::viewer) enum Manner {
    #[default]
    Move,
    Rotate,
    Scale,
}

impl Manner {
    pub const ALL: [Self; 3] = [Self::Move, Self::Rotate, Self::Scale];

    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }

    /// The motion about a centre, by lengths along the axes, degrees about them, or factors.
    pub fn motion(self, center: DVec3, amounts: DVec3) -> DAffine3 {
        let linear = match self {
            Self::Move => return DAffine3::from_translation(amounts),
            Self::Rotate => {
                crate::Transform { rotate: amounts, ..Default::default() }.matrix().matrix3
            }
            Self::Scale => DMat3::from_diagonal(amounts),
        };
        DAffine3::from_mat3_translation(linear, center - linear * center)
    }

    /// The amounts that change nothing.
    pub fn neutral(self) -> DVec3 {
        if self == Self::Scale { DVec3::ONE } else { DVec3::ZERO }
    }
}

/// The axis of an arm or a ring, or `None` for the middle, which acts along all.
pub(in crate::viewer) type Limb = Option<usize>;

#[derive(Clone, Copy)]
pub(in crate::viewer) struct Gizmo {
    pub manner: Manner,
    pub center: DVec3,
}

impl Gizmo {
    /// Each limb as a line on the screen. Those that are seen end on or edge on are left out.
    fn lines(self, projector: &Projector) -> Vec<(Limb, Vec<Pos2>)> {
        let length = REACH * projector.scale_at(self.center);
        let line = |axis: usize| {
            let facing = projector.toward_eye()[axis].abs();
            let [along, x, y] = [0, 1, 2].map(|turn| length * DVec3::AXES[(axis + turn) % 3]);
            let offsets: Vec<_> = match self.manner {
                Manner::Rotate if facing < 0.05 => return None,
                Manner::Rotate => (0..=48)
                    .map(|step| (TAU * f64::from(step) / 48.0).sin_cos())
                    .map(|(sin, cos)| cos * x + sin * y)
                    .collect(),
                _ if facing > 0.98 => return None,
                _ => vec![0.2 * along, along],
            };
            Some((
                Some(axis),
                offsets
                    .iter()
                    .map(|offset| projector.project(self.center + *offset))
                    .collect::<Option<_>>()?,
            ))
        };
        let middle = projector.project(self.center).filter(|_| self.manner != Manner::Rotate);
        middle
            .map(|place| (None, vec![place; 2]))
            .into_iter()
            .chain((0..3).filter_map(line))
            .collect()
    }

    pub fn limb_at(self, projector: &Projector, pointer: Pos2) -> Option<Limb> {
        let flat = |place: Pos2| DVec3::new(place.x.into(), place.y.into(), 0.0);
        let distance = |line: &[Pos2]| {
            let each = line.windows(2).map(|ends| {
                crate::geometry::to_segment(flat(pointer), flat(ends[0]), flat(ends[1]))
            });
            each.fold(f64::MAX, f64::min)
        };
        let near = self.lines(projector).into_iter().map(|(limb, line)| (distance(&line), limb));
        near.filter(|&(distance, _)| distance <= f64::from(PICK_RADIUS))
            .min_by(|(distance, _), (other, _)| distance.total_cmp(other))
            .map(|(_, limb)| limb)
    }

    pub fn paint(self, painter: &Painter, projector: &Projector, hovered: Option<Limb>) {
        for (limb, line) in self.lines(projector) {
            let color = limb.map_or(theme::FAINT, |axis| theme::AXES[axis]);
            let stroke = Stroke::new(if hovered == Some(limb) { 4.0 } else { 2.0 }, color);
            let (tip, way) = (line[1], (line[1] - line[0]).normalized());
            // A pale rim sets it off from a shape of its own colour.
            painter.line(
                line.clone(),
                Stroke::new(stroke.width + 2.0, egui::Color32::from_white_alpha(170)),
            );
            match (self.manner, limb) {
                (Manner::Rotate, _) => {}
                (_, None) => {
                    _ = painter.rect_stroke(
                        Rect::from_center_size(tip, Vec2::splat(15.0)),
                        1.0,
                        stroke,
                        egui::StrokeKind::Middle,
                    );
                }
                (Manner::Scale, _) => {
                    _ = painter.rect_filled(
                        Rect::from_center_size(tip, Vec2::splat(10.0)),
                        0.0,
                        color,
                    );
                }
                (Manner::Move, _) => {
                    let corners =
                        vec![tip + 11.0 * way, tip + 5.0 * way.rot90(), tip - 5.0 * way.rot90()];
                    painter.add(egui::Shape::convex_polygon(corners, color, Stroke::NONE));
                }
            }
            painter.line(line, stroke);
        }
    }
}

/// A drag of one limb of the gizmo. That of a control point is one of the middle of a gizmo on it.
pub(in crate::viewer) struct GizmoDrag {
    pub gizmo: Gizmo,
    pub limb: Limb,
    origin: Pos2,
    drag: Drag,
}

impl GizmoDrag {
    pub fn new(gizmo: Gizmo, limb: Limb, projector: &Projector, origin: Pos2) -> Self {
        Self { gizmo, limb, origin, drag: Drag::new(gizmo.center, projector, origin) }
    }

    /// Where the pointer has taken the selection. `lock` holds a move of the middle to an axis.
    pub fn motion(
        &self,
        projector: &Projector,
        pointer: Pos2,
        lock: Option<usize>,
        grid: GroundGrid,
    ) -> Option<DAffine3> {
        let Gizmo { manner, center } = self.gizmo;
        let middle = projector.project(center)?;
        let (from, to) = (self.origin - middle, pointer - middle);
        let in_steps = |value: f32, [fine, coarse]: [f64; 2]| {
            let step = if grid.snaps { coarse } else { fine };
            rounded((f64::from(value) / step).round() * step, 1e-3 * step)
        };
        let mut amounts = manner.neutral();
        match (manner, self.limb) {
            (Manner::Move, limb) => {
                amounts = grid.snapped(
                    projector,
                    center,
                    self.drag.target(projector, pointer, limb.or(lock))?,
                ) - center;
            }
            (Manner::Rotate, limb) => {
                // The screen's y points down, so its angles run clockwise.
                let degrees = (from.angle() - to.angle()).to_degrees();
                amounts[limb?] =
                    projector.toward_eye()[limb?].signum() * in_steps(degrees, [0.1, 15.0]);
            }
            (Manner::Scale, Some(axis)) => {
                amounts[axis] = in_steps(to.dot(from) / from.length_sq(), [0.001, 0.1]);
            }
            (Manner::Scale, None) => {
                let outward = (to - from).dot(Vec2::new(1.0, -1.0)) / REACH as f32;
                amounts *= in_steps((outward / 2.0).exp(), [0.001, 0.1]);
            }
        }
        Some(manner.motion(center, amounts))
    }
}
