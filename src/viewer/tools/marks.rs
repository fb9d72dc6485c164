//! What is drawn over the picture: what is selected, the handles and the readout.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, Vec2, vec2};
use glam::{DVec2, DVec3};

use crate::viewer::Document;
use crate::viewer::document::editor::Editor;
use crate::viewer::number::{exact, rounded, short};
use crate::viewer::picture::projector::Projector;
use crate::viewer::theme;
use crate::viewer::tools::loops;
use crate::viewer::tools::picker::Hit;
use crate::viewer::tools::pointer::{Gesture, Pointer};
use crate::viewer::tools::sketch::Goal;
use crate::{Direction, Object, Shape};

/// The vector from a corner of the picture to the text of a card there.
const CARD_INSET: Vec2 = Vec2::splat(14.0);

/// What the pointer is over, and what it has selected.
pub(in crate::viewer) fn pointer(
    painter: &Painter,
    projector: &Projector,
    editor: &Editor,
    pointer: &Pointer,
) {
    let (document, local) = (&editor.document, &projector.within(editor.placement));
    if pointer.tools.grid.snaps
        || pointer.sketch.as_ref().is_some_and(|sketch| sketch.goal == Goal::Curve)
        || editor.object().is_none()
    {
        pointer.tools.grid.paint(painter, projector, document.scene().display.background);
    }
    picked_objects(painter, local, editor);
    if let Some(sketch) = &pointer.sketch {
        return sketch.paint(painter, editor, projector);
    }
    live_curve(painter, local, editor);
    loops::paint(painter, editor, local);
    handles(painter, local, editor, pointer);
    if let Some(Gesture::Box(from, to)) = pointer.gesture {
        let (fill, edge) = (theme::ACCENT.gamma_multiply(0.1), Stroke::new(1.0, theme::ACCENT));
        painter.rect(Rect::from_two_pos(from, to), 0.0, fill, edge, egui::StrokeKind::Middle);
    }
    if let Some(hit) = pointer.hit
        && let Some(center) = projector.project(hit.in_scene())
    {
        painter.circle(center, 3.5, Color32::WHITE, Stroke::new(1.5, theme::INK));
        let corner = projector.rect.right_bottom() - CARD_INSET;
        card(painter, corner, Align2::RIGHT_BOTTOM, readout(document, hit), theme::INK);
    }
}

/// Shown while a file is dragged over the window.
pub(in crate::viewer) fn drop_hint(painter: &Painter, within: Rect) {
    card(painter, within.center(), Align2::CENTER_CENTER, "Drop to open".into(), theme::ACCENT);
}

/// Outlines the objects that Delete would remove. A scene's only object needs no outline.
fn picked_objects(painter: &Painter, projector: &Projector, editor: &Editor) {
    /// Each border is drawn in this many straight pieces.
    const PIECES: u8 = 128;

    let objects = &editor.document.scene().objects;
    let picked = editor.chosen().iter().map(|&index| &objects[index]);
    for object in picked.filter(|object| editor.is_picked && !object.is_hidden) {
        if object.shape.face().is_some() {
            picked_face(painter, projector, &object.shape);
        } else if objects.len() > 1 && !editor.selection.has_single_points() {
            let borders = [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)];
            for &(along, across) in &borders[..if object.shape.v().is_some() { 4 } else { 1 }] {
                let seen = |step: u8| {
                    let mut shares = DVec2::splat(across);
                    shares[along] = f64::from(step) / f64::from(PIECES);
                    projector.project(object.shape.at_shares(shares))
                };
                painter.line(
                    (0..=PIECES).filter_map(seen).collect(),
                    Stroke::new(1.5, theme::SELECTED),
                );
            }
        }
    }
}

/// The edges and the net of a face of a CAD model, over everything else.
fn picked_face(painter: &Painter, projector: &Projector, shape: &Shape) {
    /// A larger net would hide the face.
    const MOST_POINTS: usize = 2500;

    let Some(face) = shape.face() else { return };
    let line = |points: &mut dyn Iterator<Item = DVec3>, stroke: Stroke| {
        painter.line(points.filter_map(|point| projector.project(point)).collect(), stroke);
    };
    let (points, [_, width]) = (shape.net().points(), shape.net().size());
    if points.len() <= MOST_POINTS {
        let thin = Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.6));
        points.chunks(width).for_each(|row| line(&mut row.iter().copied(), thin));
        (0..width)
            .for_each(|column| line(&mut points[column..].iter().step_by(width).copied(), thin));
        points
            .iter()
            .filter_map(|&point| projector.project(point))
            .for_each(|place| _ = painter.circle_filled(place, 2.5, theme::ACCENT));
    }
    for coedge in face.coedges() {
        line(&mut coedge.edge.curve.polyline(6).into_iter(), Stroke::new(2.0, theme::SELECTED));
    }
}

/// The polygon of the curve that the panels show, which its own surface would mostly hide.
fn live_curve(painter: &Painter, projector: &Projector, editor: &Editor) {
    let is_shown = |object: &&Object| {
        object.construction().is_some() && !object.is_hidden && editor.document.scene().display.net
    };
    let Some(curve) = editor.object().filter(is_shown).and(editor.shape()) else { return };
    let mut corners: Vec<_> =
        curve.net().points().iter().filter_map(|&point| projector.project(point)).collect();
    corners.extend(corners.first().copied().filter(|_| curve.u().is_closed()));
    painter.line(corners.clone(), Stroke::new(1.2, theme::FAINT));
    for corner in corners {
        painter.circle(corner, 3.5, theme::INK, Stroke::new(1.0, Color32::WHITE));
    }
}

/// Where a knot or a split would go on the selected object.
pub(in crate::viewer) fn cut(
    painter: &Painter,
    projector: &Projector,
    editor: &Editor,
    direction: Direction,
) {
    let (Some(object), along) = (editor.object(), editor.place_along(direction) as usize) else {
        return;
    };
    let seen = |step: u8| {
        let mut shares = DVec2::splat(f64::from(step) / 96.0);
        shares[along] = editor.place[along];
        projector.within(editor.placement).project(object.shape.at_shares(shares))
    };
    let line: Vec<_> = (0..=96).filter_map(seen).collect();
    line.first().map(|&place| painter.circle_filled(place, 5.0, theme::SELECTED));
    painter.line(line, Stroke::new(2.5, theme::SELECTED));
}

fn handles(painter: &Painter, projector: &Projector, editor: &Editor, pointer: &Pointer) {
    /// The most marks to draw. Beyond this number, only every nth point is marked.
    const MOST_MARKED: usize = 4000;

    let (document, selected) = (&editor.document, editor.selection.points());
    let ink = theme::color(document.scene().display.background.ink());
    if let Some(center) =
        pointer.hovered.and_then(|handle| projector.project(handle.position(document)))
    {
        painter.circle_stroke(center, 7.0, Stroke::new(2.0, theme::SELECTED));
    }
    let Some(gizmo) = pointer.gizmo(editor) else { return };
    let marked = selected.iter().step_by(selected.len().div_ceil(MOST_MARKED).max(1));
    for center in marked.filter_map(|handle| projector.project(handle.position(document))) {
        painter.circle(
            center,
            if selected.len() < 200 { 5.0 } else { 2.5 },
            theme::SELECTED,
            Stroke::new(1.0, ink),
        );
    }
    if let Some((axis, center)) = pointer.tools.locked_axis.zip(projector.project(gizmo.center))
        && let Some(ahead) = projector
            .project(gizmo.center + 20.0 * projector.scale_at(gizmo.center) * DVec3::AXES[axis])
    {
        let far = (ahead - center).normalized() * projector.rect.size().length();
        painter.line_segment([center - far, center + far], Stroke::new(1.0, theme::AXES[axis]));
    }
    let held =
        if let Some(Gesture::Move(_, drag)) = &pointer.gesture { Some(drag.limb) } else { None };
    gizmo.paint(painter, projector, held.or(pointer.hovered_limb));
}

fn readout(document: &Document, hit @ Hit { object, parameters, .. }: Hit) -> String {
    let scene = document.scene();
    // Mean curvature has the sign of its colour in the picture.
    let outward = if document.summary().is_flipped(scene, object) { -1.0 } else { 1.0 };
    let (object, size) = (&scene.objects[object], document.summary().bounds().diagonal());
    let [x, y, z] =
        hit.in_scene().to_array().map(|coordinate| exact(rounded(coordinate, 1e-4 * size)));
    let u = object.shape.u().nearest(parameters.x);
    // Curvature far below the model's own is only rounding.
    let curvature_text = |value: Option<f64>, power| match value {
        Some(value) if value.abs() * size.powi(power) < 1e-9 => "0".into(),
        other => other.map_or("none here".into(), short),
    };
    let [at, curvature] = match &object.shape {
        Shape::Curve(curve) => [
            format!("u          {}", short(parameters.x)),
            format!("curvature  {}", curvature_text(curve.at(u).curvature, 1)),
        ],
        Shape::Surface(surface) => {
            let found = surface.at(u, surface.v().nearest(parameters.y)).curvature;
            let [gaussian, mean] = [
                curvature_text(found.map(|curvature| curvature.gaussian), 2),
                curvature_text(found.map(|curvature| outward * curvature.mean), 1),
            ];
            [
                format!("u, v       {}, {}", short(parameters.x), short(parameters.y)),
                format!("Gaussian   {gaussian}\nmean       {mean}"),
            ]
        }
    };
    format!("{}\n{at}\nx, y, z    {x}, {y}, {z}\n{curvature}", object.name)
}

fn card(painter: &Painter, place: Pos2, anchor: Align2, text: String, color: Color32) {
    let galley = painter.layout(
        text,
        FontId::monospace(12.0),
        color,
        painter.clip_rect().width() - 2.0 * CARD_INSET.x,
    );
    let rect = anchor.anchor_size(place, galley.size());
    let (fill, edge) =
        (Color32::from_white_alpha(235), Stroke::new(1.0, color.gamma_multiply(0.35)));
    painter.rect(rect.expand(7.0), 4.0, fill, edge, egui::StrokeKind::Inside);
    painter.galley(rect.min, galley, color);
}

/// The directions of x, y and z, in the lower left corner.
pub(in crate::viewer) fn compass(painter: &Painter, projector: &Projector) {
    let (center, to_view) =
        (projector.rect.left_bottom() + vec2(44.0, -44.0), projector.viewpoint.axes().transpose());
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let seen = to_view.col(axis).as_vec3();
        let (arm, color) = (vec2(seen.x, -seen.y), theme::AXES[axis]);
        if arm.length() > 0.1 {
            painter.line_segment([center, center + 24.0 * arm], Stroke::new(2.0, color));
            let beyond = center + 24.0 * arm + 9.0 * arm.normalized();
            painter.text(beyond, Align2::CENTER_CENTER, name, FontId::monospace(12.0), color);
        }
    }
}
