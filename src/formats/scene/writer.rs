//! From a scene back to the tree.

use std::f64::consts::FRAC_PI_2;

use glam::DAffine3;

use super::assembly::{EdgeNumbers, number};
use super::construction::{stands_profile_up, transform};
use super::family_names::FamilyNames;
use super::object::KINDS;
use super::reader::{Reader, VERSION};
use super::tree::{Kind, Node, Span};
use crate::basis::{Axis, AxisSpec, Definition, Ends, Formula, Interval, Scope, Value};
use crate::geometry::{Curve, Net, Shape, Surface, TrimLoop};
use crate::modelling::Construction;
use crate::scene::{Keyword, Object, Scene, undone};

#[derive(Default)]
pub(super) struct Writer {
    /// Whether to state values that are the default.
    is_explicit: bool,
    /// For each surface, and for each curve.
    habits: [Vec<Habit>; 2],
    families: FamilyNames,
}

/// How a file writes the points of an object.
#[derive(Clone, Copy, Default)]
struct Habit {
    /// Undoes the object's `transform`.
    to_file: Option<DAffine3>,
    states_z: bool,
    /// Whether undoing the transform spoils the last digits.
    is_rounded: bool,
}

impl Writer {
    /// A writer whose trees can be compared with each other, to find what to change in a file. The
    /// file has as many surfaces and curves as the scene.
    pub fn after(reader: &Reader<'_>, root: &Node, edited: &Scene) -> Self {
        let habit = |(table, object): (&Node, &Object)| {
            // A construction keeps its transform, so there is nothing to undo.
            let placement =
                reader.placement(table).ok().flatten().filter(|_| object.recipe().is_none());
            // Only a profile that still has two coordinates will be stood up again.
            let is_flat = stated_net(object).points().iter().all(|point| point.y == 0.0);
            let upright =
                reader.upright(table).ok().flatten().filter(|_| is_flat && is_stood_up(object));
            let states_z = reader.states_z(table) || (is_stood_up(object) && upright.is_none());
            let to_file = placement.or(upright).map(|it| it.inverse());
            Habit { to_file, states_z, is_rounded: placement.is_some() }
        };
        let habits = KINDS.map(|kind| {
            let tables = root.get(kind).map_or(&[][..], Node::items);
            tables
                .iter()
                .zip(edited.objects.iter().filter(|it| kind_of(it) == kind))
                .map(habit)
                .collect()
        });
        Self { is_explicit: true, habits, ..Self::default() }
    }

    pub fn scene(self, scene: &Scene) -> Node {
        self.scene_with(FamilyNames::of(scene), scene)
    }

    pub fn scene_with(mut self, families: FamilyNames, scene: &Scene) -> Node {
        self.families = families;
        let edges = EdgeNumbers::of(scene);
        let [surfaces, curves] = [0, 1].map(|kind| {
            let of_kind =
                scene.objects.iter().enumerate().filter(|it| kind_of(it.1) == KINDS[kind]);
            // The span keeps the order of curves among surfaces.
            let tables = of_kind.enumerate().map(|(rank, (index, object))| Node {
                span: Span::new(0, index..index),
                ..self.object(object, self.habits[kind].get(rank).copied(), &edges)
            });
            Some(Node::list(tables)).filter(|list| !list.items().is_empty())
        });
        let filled =
            |table: Node| (self.is_explicit || !table.entries().is_empty()).then_some(table);
        Node::table([
            ("version", Some(VERSION.into())),
            ("unit", scene.known_unit().map(|unit| unit.word().into())),
            ("family", filled(self.definitions())),
            ("surface", surfaces),
            ("curve", curves),
            ("assembly", edges.assembly(&scene.assembly)),
            ("camera", filled(self.camera(&scene.camera))),
            ("display", filled(self.display(&scene.display))),
            ("light", filled(self.light(scene.light))),
        ])
    }

    pub fn unless<T: PartialEq + Into<Node>>(&self, value: T, default: &T) -> Option<Node> {
        (self.is_explicit || value != *default).then(|| value.into())
    }

    fn definitions(&self) -> Node {
        Node::table(self.families.definitions().map(|(name, it)| (name, Some(self.definition(it)))))
    }

    fn definition(&self, definition: &Definition) -> Node {
        let Definition { chaining, summary, degrees, functions, .. } = definition;
        let choice = |default: f64, range: [f64; 2], per: Option<Node>| {
            Node::table([
                ("default", Some(default.into())),
                ("range", Some(Node::list(range))),
                ("per", per),
            ])
        };
        let parameters = definition.parameters.iter().map(|it| {
            let per = (it.scope != Scope::Span).then(|| it.scope.word().into());
            (it.name.as_str(), Some(choice(it.default, it.range, per)))
        });
        let defined =
            definition.defined.iter().map(|(head, text)| (&**head, Some(text.as_str().into())));
        let interval = match &definition.interval {
            Interval::Moving(ends) => Node::list(ends.iter().map(String::as_str)),
            Interval::Fixed(ends) => Node::list(ends.map(|end| match end {
                FRAC_PI_2 => "pi/2".into(),
                _ => Node::from(end),
            })),
        };
        let functions = match &functions[..] {
            [for_all] => for_all.as_str().into(),
            list => Node::list(list.iter().map(String::as_str)),
        };
        Node::table([
            ("summary", (!summary.is_empty()).then(|| summary.as_str().into())),
            ("kind", Some(chaining.word().into())),
            (
                "degree",
                degrees.map(|it| choice(it.default as f64, it.range.map(|it| it as f64), None)),
            ),
            ("interval", self.unless(interval, &Node::list([0.0, 1.0]))),
            ("parameters", self.unless(Node::table(parameters), &Node::table([]))),
            ("functions", Some(functions)),
            ("define", Some(Node::table(defined)).filter(|it| !it.entries().is_empty())),
        ])
    }

    fn object(&self, object: &Object, habit: Option<Habit>, edges: &EdgeNumbers<'_>) -> Node {
        let (shape, recipe) = (object.control(), object.recipe());
        let v = match object.construction() {
            Some(Construction::Loft(across)) => across.as_ref(),
            _ => shape.v().map(Axis::spec),
        };
        let weights = shape.net().weights().map(|weights| weights.iter().map(|&it| it.into()));
        let trims = object.shape.as_surface().and_then(Surface::trims);
        let holes = trims.map(|it| &it.holes).filter(|it| !it.is_empty());
        let base = |it: &Surface| {
            let mut table = self.object(&Object::new("", it.clone()), None, edges);
            if let Kind::Table(entries) = &mut table.kind {
                entries.retain(|it| it.key != "name");
            }
            table
        };
        Node::table([
            ("name", Some(object.name.as_str().into())),
            ("part", object.part.map(number)),
            ("color", object.color.map(|color| color.to_string().as_str().into())),
            ("hidden", object.is_hidden.then(|| true.into())),
            ("u", Some(self.axis(shape.u().spec()))),
            ("v", v.map(|spec| self.axis(spec))),
            ("points", Some(points(object, habit))),
            ("weights", weights.map(|weights| in_rows(shape, weights))),
            (
                recipe.map_or("", |it| it.construction.name()),
                recipe.map(|it| self.construction(it)),
            ),
            ("transform", recipe.and_then(|it| transform(it.transform))),
            ("outline", trims.and_then(|it| it.outline.as_ref()).map(|it| self.trim_loop(it))),
            ("hole", holes.map(|it| Node::list(it.iter().map(|it| self.trim_loop(it))))),
            ("face", object.shape.face().map(|it| edges.face(it, it.base.as_ref().map(base)))),
        ])
    }

    /// The table of a curve that is no object.
    pub fn curve(&self, curve: &Curve) -> Node {
        let points = curve.net().points();
        let count = if points.iter().any(|it| it.z != 0.0) { 3 } else { 2 };
        Node::table([
            ("u", Some(self.axis(curve.u().spec()))),
            (
                "points",
                Some(Node::list(
                    points.iter().map(|it| Node::list(it.to_array().into_iter().take(count))),
                )),
            ),
            ("weights", curve.net().weights().map(|it| Node::list(it.iter().copied()))),
        ])
    }

    fn trim_loop(&self, given: &TrimLoop) -> Node {
        let curve = |curve: &Curve| self.curve(curve);
        match given.pieces() {
            [only] => curve(only),
            pieces => Node::table([("pieces", Some(Node::list(pieces.iter().map(curve))))]),
        }
    }

    fn axis(&self, spec: &AxisSpec) -> Node {
        let fixed = [
            ("family", Some(self.families.name(&spec.family).into())),
            ("degree", spec.family.degree().map(|degree| (degree as f64).into())),
            ("ends", self.unless(spec.ends.word(), &Ends::default().word())),
            ("knots", spec.knots.as_ref().map(|knots| Node::list(knots.iter().copied()))),
        ];
        let parameters = spec.parameters.iter().map(|(name, it)| (name.as_str(), Some(value(it))));
        Node::table(fixed.into_iter().chain(parameters))
    }
}

pub(super) fn kind_of(object: &Object) -> &'static str {
    KINDS[usize::from(object.shape.v().is_none())]
}

/// The points that the object's own table states, but for a plain object's transform.
fn stated_net(object: &Object) -> &Net {
    object.recipe().map_or(object.shape.net(), |it| it.curves[0].net())
}

fn is_stood_up(object: &Object) -> bool {
    object.construction().is_some_and(stands_profile_up)
}

fn value(value: &Value) -> Node {
    match value {
        Value::Number(number) => (*number).into(),
        Value::List(list) => Node::list(list.iter().copied()),
        Value::Formula(one) => one.text().into(),
        Value::Formulas(list) => Node::list(list.iter().map(term)),
    }
}

fn term(formula: &Formula) -> Node {
    let plain = formula.as_number().filter(|&number| *formula == number.into());
    plain.map_or_else(|| formula.text().into(), Node::from)
}

fn points(object: &Object, habit: Option<Habit>) -> Node {
    let shape = object.control();
    let usual = Habit { states_z: shape.v().is_some() || is_stood_up(object), ..Habit::default() };
    let Habit { to_file, states_z, is_rounded } = habit.unwrap_or(usual);
    let stated = stated_net(object).points().iter().map(|&point| match to_file {
        Some(to_file) if is_rounded => undone(to_file, point),
        Some(to_file) => to_file.transform_point3(point),
        None => point,
    });
    let count = if states_z || stated.clone().any(|point| point.z != 0.0) { 3 } else { 2 };
    in_rows(shape, stated.map(|point| Node::list(point.to_array().into_iter().take(count))))
}

/// One item for each control point, nested as the shape's points are.
fn in_rows(shape: &Shape, mut items: impl Iterator<Item = Node>) -> Node {
    let [rows, columns] = shape.net().size();
    match shape {
        Shape::Curve(_) => Node::list(items),
        Shape::Surface(_) => {
            Node::list((0..rows).map(|_| Node::list(items.by_ref().take(columns))))
        }
    }
}
