//! The commands that add objects or change their structure. Each is one step of undo.

use std::error::Error;

use crate::scene::Keyword;
use crate::viewer::action::capitalized;
use crate::viewer::document::editor::Editor;
use crate::viewer::document::handles::Handle;
use crate::viewer::document::selection::Selection;
use crate::{Construction, Direction, Edit, EditError, Edited, Family, Object, Primitive, Scene};

/// What the status line is to say.
type Outcome = Result<String, Box<dyn Error>>;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::viewer) enum Command {
    Add(Primitive),
    Duplicate,
    Hide,
    /// The selected rows or points, or else the selected objects.
    Delete,
    AddRow(Direction),
    InsertKnot(Direction),
    RemoveKnot(Direction),
    RaiseDegree(Direction),
    Split(Direction),
    Reverse(Direction),
    Swap,
    Symmetrize,
    Construct(Method),
    /// Matches an edge, with this order of continuity.
    Match(usize),
    Bake,
    TakeApart,
}

/// A [`Construction`] whose values are still to be chosen.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::viewer) enum Method {
    Revolve,
    Extrude,
    Ruled,
    Loft,
    Sweep,
    Swing,
}

impl Method {
    pub const ALL: [Self; 6] =
        [Self::Revolve, Self::Extrude, Self::Ruled, Self::Loft, Self::Sweep, Self::Swing];

    fn usual(self, scene: &Scene, first: &Object) -> Construction {
        match self {
            Self::Revolve => Construction::Revolve(scene.usual_revolution(&first.shape)),
            Self::Extrude => Construction::Extrude(scene.usual_extrusion(&first.shape)),
            Self::Ruled => Construction::Ruled,
            Self::Loft => Construction::Loft(None),
            Self::Sweep => Construction::Sweep { twist: 0.0, scale: 1.0 },
            Self::Swing => Construction::Swing,
        }
    }
}

impl Command {
    pub fn label(self) -> String {
        match self {
            Self::Add(primitive) => capitalized(primitive.word()),
            Self::Duplicate => "Duplicate".into(),
            Self::Hide => "Hide or show".into(),
            Self::Delete => "Delete".into(),
            Self::AddRow(Direction::U) => "Add a point or row".into(),
            Self::AddRow(Direction::V) => "Add a column".into(),
            Self::InsertKnot(direction) => format!("Insert a knot in {direction}"),
            Self::RemoveKnot(direction) => format!("Remove a knot of {direction}"),
            Self::RaiseDegree(direction) => format!("Raise the degree of {direction}"),
            Self::Split(direction) => format!("Split across {direction}"),
            Self::Reverse(direction) => format!("Reverse {direction}"),
            Self::Swap => "Swap u and v".into(),
            Self::Symmetrize => "Make it symmetric".into(),
            Self::Construct(method) => [
                "Revolve",
                "Extrude",
                "Rule between two curves",
                "Loft through curves",
                "Sweep a profile along a rail",
                "Swing a profile along a trajectory",
            ][method as usize]
                .into(),
            Self::Match(order) => format!("Match an edge with G{order}"),
            Self::Bake => "Bake".into(),
            Self::TakeApart => "Take apart".into(),
        }
    }

    /// A tooltip.
    pub fn help(self) -> &'static str {
        match self {
            Self::Add(_) => "Add this shape to the scene",
            Self::Duplicate => "Make a copy of the selected object, in the same place",
            Self::Hide => "Hide the selected objects, or show them again",
            Self::Delete => "Delete the selected points, or else the selected objects",
            Self::AddRow(_) => "Add control points beside the selected ones",
            Self::InsertKnot(_) => "Divide a span in two at this place, which adds control points",
            Self::RemoveKnot(_) => "Join the two spans that meet at this place",
            Self::RaiseDegree(_) => "Raise the degree by one, and keep the shape",
            Self::Split(_) => "Cut the object in two at this place",
            Self::Reverse(_) => "Make the axis run the other way. The shape stays",
            Self::Swap => "Exchange the surface's two directions. The shape stays",
            Self::Symmetrize => "Move the points until the shape is symmetric",
            Self::Construct(Method::Revolve) => {
                "Turn the selected curve about an axis, to make a surface"
            }
            Self::Construct(Method::Extrude) => {
                "Push the selected curve along a line, to make a surface"
            }
            Self::Construct(Method::Ruled) => "Join two curves by straight lines",
            Self::Construct(Method::Loft) => "Lay a smooth surface through the selected curves",
            Self::Construct(Method::Sweep) => "Carry the first curve along the second",
            Self::Construct(Method::Swing) => {
                "Turn the first curve about the axis, scaled by the second"
            }
            Self::Match(0) => "Move an edge of the first surface onto the second",
            Self::Match(1) => {
                "Move an edge of the first surface to meet the second without a crease"
            }
            Self::Match(_) => {
                "Move an edge of the first surface to meet the second with equal curvature"
            }
            Self::Bake => "Forget the curves, and edit the surface's own control points",
            Self::TakeApart => {
                "Go back to the curves that the surface was made from, without its settings and holes"
            }
        }
    }

    /// What must be selected for it, if that is not.
    pub fn lacks(self, editor: &Editor) -> Option<&'static str> {
        let (scene, chosen) = (editor.document.scene(), editor.chosen());
        let count = |are_surfaces: bool| {
            chosen
                .iter()
                .all(|&index| scene.objects[index].shape.v().is_some() == are_surfaces)
                .then_some(chosen.len())
        };
        let (is_met, need) = match self {
            Self::Add(_) => return None,
            Self::Construct(Method::Revolve | Method::Extrude) => {
                (count(false) == Some(1), "Select one curve")
            }
            Self::Construct(Method::Loft) => {
                (count(false) > Some(1), "Select the curves in order, with Shift")
            }
            Self::Construct(_) => {
                (count(false) == Some(2), "Select one curve, and then the other with Shift")
            }
            Self::Match(_) => (
                count(true) == Some(2),
                "Select the surface to change, and then with Shift the one to meet",
            ),
            Self::Bake | Self::TakeApart => (
                editor.object().and_then(Object::construction).is_some(),
                "Select a surface that is made from curves",
            ),
            Self::AddRow(_) => {
                (!editor.selection.points().is_empty(), "Select a control point beside the place")
            }
            _ if chosen.is_empty() => (false, "The scene is empty"),
            Self::Delete if editor.selection.has_single_points() => {
                (scene.display.net, "The selected points are hidden; N shows them")
            }
            Self::Delete | Self::Hide => (editor.is_picked, "Click an object first, to select it"),
            _ => return None,
        };
        (!is_met).then_some(need)
    }

    pub fn perform(self, editor: &mut Editor) {
        match self.lacks(editor) {
            Some(need) => editor.report(Err(need)),
            None => conclude(editor, self.step_name(editor), |editor| self.apply(editor)),
        }
    }

    /// What the Edit menu calls its step, unless the change to the scene tells more.
    fn step_name(self, editor: &Editor) -> Option<String> {
        match self {
            Self::Delete if editor.selection.has_single_points() => {
                Some("deleting the points".into())
            }
            Self::Add(_) | Self::Duplicate | Self::Hide | Self::Delete => None,
            _ => Some(format!("“{}”", self.label())),
        }
    }

    fn apply(self, editor: &mut Editor) -> Outcome {
        let (selected, chosen) = (editor.selected(), editor.chosen().to_vec());
        let at = |direction| editor.parameter(direction).ok_or(crate::ShapeError::NoSecondAxis);
        match self {
            Self::Add(primitive) => add(editor, |scene| scene.add(primitive.object())),
            Self::Duplicate => add(editor, |scene| scene.duplicate(selected)),
            Self::Hide => change(editor, |scene| {
                let is_hidden = scene.objects[selected].is_hidden;
                chosen.iter().for_each(|&index| scene.objects[index].is_hidden = !is_hidden);
            }),
            Self::Delete if !editor.selection.has_single_points() => change(editor, |scene| {
                let mut indices = 0..;
                scene
                    .objects
                    .retain(|_| indices.next().is_some_and(|index| !chosen.contains(&index)));
            })
            .inspect(|_| {
                editor.select(selected);
                editor.select_nothing();
            }),
            Self::Delete => remove_rows(editor),
            Self::AddRow(direction) => add_row(editor, direction),
            Self::InsertKnot(direction) => {
                let knots = with_image(editor, direction, at(direction)?);
                restructure(editor, direction, knots.into_iter().map(Edit::InsertKnot))
            }
            Self::RemoveKnot(direction) => {
                let knots = with_image(editor, direction, at(direction)?);
                restructure(editor, direction, knots.into_iter().map(Edit::RemoveKnot))
            }
            Self::RaiseDegree(direction) => restructure(editor, direction, [Edit::RaiseDegree]),
            Self::Reverse(direction) => restructure(editor, direction, [Edit::Reverse]),
            Self::Swap => restructure(editor, Direction::U, [Edit::Swap]),
            Self::Split(direction) => {
                let (at, along) = (at(direction)?, editor.place_along(direction));
                let moved = editor.document.edit_scene(|scene| scene.split(selected, along, at))?;
                editor.selection.set([]);
                Ok(format!("Split: {}", Edited::account(moved)))
            }
            Self::Symmetrize => symmetrize(editor).map(|()| String::new()),
            Self::Construct(method) => {
                let construct = |scene: &mut Scene| {
                    scene.construct(&chosen, method.usual(scene, &scene.objects[chosen[0]]))
                };
                let index = editor.document.edit_scene(construct)?;
                editor.selection.set([]);
                editor.select(index);
                Ok(String::new())
            }
            Self::Match(order) => {
                let other = editor.document.scene().objects[chosen[1]].shape.clone();
                let moved = editor
                    .document
                    .edit_object(chosen[0], |object| object.match_edge(&other, None, order))?;
                editor.selection.set([]);
                Ok(format!("Matched with G{order}: {}", Edited::account(moved)))
            }
            Self::Bake => change(editor, |scene| scene.objects[selected].bake()),
            Self::TakeApart => change(editor, |scene| scene.take_apart(selected)).map(|_| {
                "Only the curves are left. Undo brings back the surface, with its settings and any holes".into()
            }),
        }
    }
}

/// Changes the family of an axis, and of those that are edited with it, and keeps their shapes.
pub(in crate::viewer) fn refit_to(editor: &mut Editor, direction: Direction, family: &Family) {
    conclude(editor, None, |editor| {
        let (axes, edit) = (editor.edited_axes(direction), Edit::Family(family.clone()));
        let moved = editor.document.edit_scene(|scene| {
            let each = axes.iter().map(|axes| {
                scene.objects[axes.object].restructure(axes.controls[0], direction, &edit)
            });
            each.collect::<Result<Vec<_>, _>>()
        })?;
        editor.selection.set([]);
        Ok(capitalized(&Edited::account(moved.into_iter().flatten().reduce(f64::max))))
    });
}

/// Makes a step of undo of its own, and tells how it went.
fn conclude(editor: &mut Editor, name: Option<String>, work: impl FnOnce(&mut Editor) -> Outcome) {
    editor.document.commit();
    let outcome = work(editor);
    match name {
        Some(name) => editor.document.commit_as(&name),
        None => editor.document.commit(),
    }
    editor.follow_document();
    match outcome {
        Ok(told) if told.is_empty() => {}
        Ok(told) => editor.announce(told),
        Err(error) => editor.report(Err(error)),
    }
}

/// Makes a change that cannot fail, and after which the selected points mean nothing.
fn change(editor: &mut Editor, change: impl FnOnce(&mut Scene)) -> Outcome {
    editor.selection.set([]);
    editor.document.edit_scene(|scene| {
        change(scene);
        Ok(String::new())
    })
}

/// The new object is selected whole, so that the gizmo can take it to its place.
fn add(editor: &mut Editor, add: impl FnOnce(&mut Scene) -> usize) -> Outcome {
    let index = editor.document.edit_scene(|scene| Ok::<_, EditError>(add(scene)))?;
    editor.select(index);
    editor.selection = Selection::of_objects(&editor.document, &[index]);
    editor.document.display_mut().net = true;
    Ok(String::new())
}

fn is_mirrored(editor: &Editor, direction: Direction) -> bool {
    editor
        .habits
        .mirror
        .zip(editor.shape())
        .is_some_and(|(mirror, shape)| mirror.reverses(shape, direction))
}

/// A parameter, and the one that mirrors it if the axis is being kept symmetric.
fn with_image(editor: &Editor, direction: Direction, at: f64) -> Vec<f64> {
    let domain =
        editor.axis(direction).filter(|_| is_mirrored(editor, direction)).map(|axis| axis.domain());
    let image = domain.filter(|[start, end]| (start + end - 2.0 * at).abs() > 1e-3 * (end - start));
    [at].into_iter().chain(image.map(|[start, end]| start + end - at)).collect()
}

/// Makes all the edits to the selected axis, or none.
fn restructure(
    editor: &mut Editor,
    direction: Direction,
    edits: impl IntoIterator<Item = Edit>,
) -> Outcome {
    let (control, was_mirrored) = (editor.control(), is_mirrored(editor, direction));
    let moved = editor.document.edit_object(editor.selected(), |object| {
        let mut edited = object.clone();
        let moved = edits
            .into_iter()
            .map(|change| edited.restructure(control, direction, &change))
            .collect::<Result<Vec<_>, _>>()?;
        *object = edited;
        Ok::<_, EditError>(moved.into_iter().flatten().reduce(|a, b| a + b))
    })?;
    // Two refits in turn leave the halves a little different.
    if was_mirrored && moved.is_some() {
        symmetrize(editor)?;
    }
    editor.selection.set([]);
    Ok(capitalized(&Edited::account(moved)))
}

fn symmetrize(editor: &mut Editor) -> Result<(), Box<dyn Error>> {
    let (mirror, control) =
        (editor.habits.mirror.ok_or("Choose a mirror first")?, editor.control());
    let impose = |object: &mut Object| {
        object.edit_controls(|controls| mirror.impose(&mut controls[control]))
    };
    Ok(editor.document.edit_object(editor.selected(), impose)?)
}

/// Between the last two selected rows if they are neighbours, and else after the last. From the first
/// row of an open axis alone, it goes outward.
fn add_row(editor: &mut Editor, direction: Direction) -> Outcome {
    let (object, control) = (editor.selected(), editor.control());
    let axis = editor
        .shape()
        .and_then(|shape| shape.axis(direction))
        .ok_or(crate::ShapeError::NoSecondAxis)?;
    let index = match editor.selection.rows(&editor.document, (object, control), direction)[..] {
        [] => return Err("Select a control point beside the place".into()),
        [(0, _)] if !axis.is_closed() => 0,
        [.., (before, _), (last, _)] if before + 1 == last => last,
        [.., (last, _)] => last + 1,
    };
    let image = Some(axis.point_count() - index)
        .filter(|&image| image != index && is_mirrored(editor, direction));
    let mut indices: Vec<_> = image.into_iter().chain([index]).collect();
    indices.sort_unstable_by(|a, b| b.cmp(a));
    let stride = axis.family().stride();
    let told = restructure(editor, direction, indices.into_iter().map(Edit::AddRow))?;

    // The new row is selected, ready to be moved.
    let mut place = [0; 2];
    place[direction as usize] =
        index + stride * usize::from(image.is_some_and(|image| image < index));
    if let Some(net) = editor
        .shape()
        .map(|shape| shape.net())
        .filter(|net| place[0] < net.size()[0] && place[1] < net.size()[1])
    {
        editor.selection.set([Handle { object, control, index: net.index(place[0], place[1]) }]);
        editor.selection.extend_along(&editor.document, Direction::BOTH[1 - direction as usize]);
    }
    Ok(told)
}

fn remove_rows(editor: &mut Editor) -> Outcome {
    let size = editor.shape().ok_or("The scene is empty")?.net().size();
    let whole_rows = |direction: Direction| {
        let rows = editor.selection.rows(
            &editor.document,
            (editor.selected(), editor.control()),
            direction,
        );
        let are_whole = !rows.is_empty()
            && rows.iter().all(|&(_, count)| count == size[1 - direction as usize]);
        are_whole.then(|| (direction, rows.into_iter().map(|(row, _)| row).collect::<Vec<_>>()))
    };
    let found = Direction::BOTH.into_iter().find_map(whole_rows);
    let (direction, mut rows) =
        found.ok_or("A surface loses only whole rows or columns; V or U selects them")?;
    if is_mirrored(editor, direction) {
        rows.extend(rows.clone().into_iter().map(|row| size[direction as usize] - 1 - row));
    }
    rows.sort_unstable_by(|a, b| b.cmp(a));
    // A chain loses a whole piece at a time, and with it the neighbouring rows.
    let stride = editor.axis(direction).map_or(1, |axis| axis.family().stride());
    rows.dedup_by(|next, kept| *kept - *next < stride);
    restructure(editor, direction, rows.into_iter().map(Edit::RemoveRow))
}

#[cfg(test)]
mod tests;
