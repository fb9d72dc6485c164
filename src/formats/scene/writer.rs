//! From a scene back to the tree.

use std::collections::{HashMap, HashSet};
use std::f64::consts::FRAC_PI_2;

use glam::{DAffine3, DVec3};

use super::assembly::{EdgeNumbers, number};
use super::object::list_objects;
use super::reader::{Reader, VERSION};
use super::tree::{Kind, Node, Span};
use crate::basis::{AxisSpec, Definition, Ends, Family, Formula, Scope, Value};
use crate::geometry::{Curve, Revolution, Shape, Surface, TrimLoop};
use crate::scene::{Keyword, Object, Scene};

#[derive(Default)]
pub(super) struct Writer {
    /// Whether to state values that are the default.
    is_explicit: bool,
    /// By the name of their object.
    habits: HashMap<String, Habit>,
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
    /// A writer whose trees can be compared with each other, to find what to change in a file.
    pub fn after(reader: &Reader<'_>, root: &Node, edited: &Scene) -> Self {
        let habits = list_objects(root).into_iter().zip(&edited.objects).map(|(listed, object)| {
            let placement = reader.placement(listed.table).ok().flatten();
            // Only a profile that still has two coordinates will be stood up again.
            let is_flat = object.control().net().points().iter().all(|point| point.y == 0.0);
            let upright = reader.upright(listed.table).ok().flatten();
            let states_z = reader.states_z(listed.table) || (upright.is_some() && !is_flat);
            let to_file = placement.or(upright.filter(|_| is_flat)).map(|it| it.inverse());
            (listed.name, Habit { to_file, states_z, is_rounded: placement.is_some() })
        });
        Self { is_explicit: true, habits: habits.collect() }
    }

    pub fn scene(&self, scene: &Scene) -> Node {
        let edges = EdgeNumbers::of(scene);
        let objects = |are_surfaces: bool| {
            let numbered = scene.objects.iter().enumerate();
            let of_kind = numbered.filter(|(_, it)| it.shape.v().is_some() == are_surfaces);
            // The span keeps the order of curves among surfaces.
            let tables = of_kind.map(|(index, object)| Node {
                span: Span::new(0, index..index),
                ..self.object(object, &edges)
            });
            Some(Node::list(tables)).filter(|list| !list.items().is_empty())
        };
        let filled =
            |table: Node| (self.is_explicit || !table.entries().is_empty()).then_some(table);
        Node::table([
            ("version", Some(VERSION.into())),
            ("family", filled(self.families(scene))),
            ("surface", objects(true)),
            ("curve", objects(false)),
            ("assembly", edges.assembly(&scene.assembly)),
            ("camera", filled(self.camera(&scene.camera))),
            ("display", filled(self.display(&scene.display))),
            ("light", filled(self.light(scene.light))),
        ])
    }

    pub fn unless<T: PartialEq + Into<Node>>(&self, value: T, default: &T) -> Option<Node> {
        (self.is_explicit || value != *default).then(|| value.into())
    }

    /// Those that the scene lists, and any others that its axes use and that no reader would know.
    fn families(&self, scene: &Scene) -> Node {
        let mut names = HashSet::new();
        let axes = scene.shapes().flat_map(Shape::all_axes);
        let typed = axes.map(|axis| axis.family()).filter(|it| it.definition().is_some());
        let used = typed.filter(|&it| !Family::known().any(|known| known.is_like(it)));
        let definitions = scene.families.iter().chain(used).filter_map(Family::definition);
        let distinct = definitions.filter(|definition| names.insert(&definition.name));
        Node::table(distinct.map(|it| (it.name.as_str(), Some(self.definition(it)))))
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
        let interval = match &definition.moving_interval {
            Some(ends) => Node::list(ends.iter().map(String::as_str)),
            None => Node::list(definition.interval.map(|end| match end {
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

    fn object(&self, object: &Object, edges: &EdgeNumbers<'_>) -> Node {
        let (shape, habit) = (object.control(), self.habits.get(&object.name).copied());
        let weights = shape.net().weights().map(|weights| weights.iter().map(|&it| it.into()));
        let trims = object.shape.as_surface().and_then(Surface::trims);
        let holes = trims.map(|it| &it.holes).filter(|it| !it.is_empty());
        let base = |it: &Surface| {
            let mut table = self.object(&Object::new("", it.clone()), edges);
            if let Kind::Table(entries) = &mut table.kind {
                entries.retain(|it| it.key != "name");
            }
            table
        };
        Node::table([
            ("name", Some(object.name.as_str().into())),
            ("part", object.part.map(number)),
            ("color", object.color.map(|color| color.to_string().as_str().into())),
            ("u", Some(self.axis(shape.u().spec()))),
            ("v", shape.v().map(|axis| self.axis(axis.spec()))),
            ("revolve", object.revolution().map(revolve)),
            ("points", Some(points(object, habit))),
            ("weights", weights.map(|weights| in_rows(shape, weights))),
            ("outline", trims.and_then(|it| it.outline.as_ref()).map(|it| self.trim_loop(it))),
            ("hole", holes.map(|it| Node::list(it.iter().map(|it| self.trim_loop(it))))),
            ("face", object.shape.face().map(|it| edges.face(it, it.base.as_ref().map(base)))),
        ])
    }

    fn trim_loop(&self, given: &TrimLoop) -> Node {
        let curve = |curve: &Curve| {
            let points = curve.net().points().iter().map(|it| Node::list([it.x, it.y]));
            Node::table([
                ("u", Some(self.axis(curve.u().spec()))),
                ("points", Some(Node::list(points))),
                ("weights", curve.net().weights().map(|it| Node::list(it.iter().copied()))),
            ])
        };
        match given.pieces() {
            [only] => curve(only),
            pieces => Node::table([("pieces", Some(Node::list(pieces.iter().map(curve))))]),
        }
    }

    fn axis(&self, spec: &AxisSpec) -> Node {
        let fixed = [
            ("family", Some(spec.family.name().into())),
            ("degree", spec.family.degree().map(|degree| (degree as f64).into())),
            ("ends", self.unless(spec.ends.word(), &Ends::default().word())),
            ("knots", spec.knots.as_ref().map(|knots| Node::list(knots.iter().copied()))),
        ];
        let parameters = spec.parameters.iter().map(|(name, it)| (name.as_str(), Some(value(it))));
        Node::table(fixed.into_iter().chain(parameters))
    }
}

fn revolve(revolution: Revolution) -> Node {
    Node::table([
        ("axis", Some(Node::list(revolution.axis().to_array()))),
        ("origin", Some(Node::list(revolution.origin().to_array()))),
        ("angle", Some(revolution.degrees().into())),
    ])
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
    let usual = Habit { states_z: object.shape.v().is_some(), ..Habit::default() };
    let (shape, Habit { to_file, states_z, is_rounded }) =
        (object.control(), habit.unwrap_or(usual));
    let stated = shape.net().points().iter().map(|&point| {
        let point = to_file.map_or(point, |to_file| to_file.transform_point3(point));
        if is_rounded { without_noise(point) } else { point }
    });
    let count = if states_z || stated.clone().any(|point| point.z != 0.0) { 3 } else { 2 };
    in_rows(shape, stated.map(|point| Node::list(point.to_array().into_iter().take(count))))
}

/// Drops the last digits, which a transform and its inverse have spoiled.
fn without_noise(point: DVec3) -> DVec3 {
    let decimals = (14.0 - point.abs().max_element().log10()).clamp(0.0, 60.0) as usize;
    point.map(|coordinate| format!("{coordinate:.decimals$}").parse().unwrap_or(coordinate))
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
