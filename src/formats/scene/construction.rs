//! Surfaces that are curves and a key such as `revolve` or `loft`. The surface's own `points` and
//! `u` are the first curve.

use glam::{DAffine3, DMat3, DVec3};

use super::reader::{Reader, Result};
use super::tree::{Kind, Node};
use super::writer::Writer;
use crate::geometry::{ConstructionError, Curve, Revolution, ShapeError};
use crate::modelling::Construction;
use crate::scene::{Object, Recipe, Transform};

pub(super) const CONSTRUCTIONS: [&str; 6] =
    ["revolve", "extrude", "ruled", "loft", "sweep", "swing"];

/// Takes (x, y) to (x, 0, y).
const UPRIGHT: DMat3 = DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y);

/// The key that makes a surface from curves, and its value.
pub(super) fn construction_of(surface: &Node) -> Option<(&'static str, &Node)> {
    CONSTRUCTIONS.into_iter().find_map(|key| Some((key, surface.get(key)?)))
}

/// The tables of the curves after the first.
pub(super) fn further_curves(surface: &Node) -> &[Node] {
    match construction_of(surface) {
        Some(("ruled" | "swing", curve)) => std::slice::from_ref(curve),
        Some(("loft", sections)) => sections.items(),
        Some(("sweep", sweep)) => sweep.get("rail").map_or(&[], std::slice::from_ref),
        _ => &[],
    }
}

/// About z, a profile of two coordinates is radius and height, so it must be stood up.
pub(super) fn stands_profile_up(construction: &Construction) -> bool {
    match construction {
        Construction::Revolve(revolution) => revolution.axis().truncate() == glam::DVec2::ZERO,
        other => *other == Construction::Swing,
    }
}

impl Reader<'_> {
    pub fn constructed(
        &self,
        name: &str,
        table: &Node,
        (key, value): (&str, &Node),
    ) -> Result<Object> {
        let is_foreign = |other: &str| match other {
            "v" => key != "loft",
            _ => other == "size" || (other != key && CONSTRUCTIONS.contains(&other)),
        };
        if let Some(entry) = table.entries().iter().find(|it| is_foreign(&it.key)) {
            let message = format!(
                "found `{}` beside `{key}`, expected only a profile with its `u`",
                entry.key
            );
            return Err(self.error(entry.key_span, message));
        }
        let construction = self.construction(table, key, value)?;
        let mut curves = vec![self.curve(table, self.upright(table)?)?];
        for further in further_curves(table) {
            curves.push(
                self.further_curve(
                    further,
                    table.get("u").filter(|_| construction.has_sections()),
                )?,
            );
        }
        let transform = self.transform(table)?.unwrap_or_default();
        Object::constructed_as_given(name, construction, curves, transform).map_err(|error| match (
            &error,
            table.get("v"),
        ) {
            (ShapeError::Axis { error: of_axis, .. }, Some(v)) => self.axis_error(v, of_axis),
            (ShapeError::Construction(ConstructionError::SameSections { indices }), _) => self
                .error(value.item(indices[1].max(1) - 1).span, error.to_string())
                .caused_by(error),
            _ => self.error(value.span, error.to_string()).caused_by(error),
        })
    }

    fn construction(&self, table: &Node, key: &str, value: &Node) -> Result<Construction> {
        Ok(match key {
            "revolve" => Construction::Revolve(self.revolution(value)?),
            "extrude" if value.items().len() == 3 => Construction::Extrude(self.point(value)?),
            "extrude" => return Err(self.unexpected(value, "a vector such as [0, 0, 1]")),
            "ruled" => Construction::Ruled,
            "loft" => {
                let count =
                    self.list(value, "further sections, such as [{ points = […] }]")?.len() + 1;
                Construction::Loft(self.optional(table, "v", |_, it| self.axis(it, count))?)
            }
            "sweep" => {
                self.keys(value, "a sweep", &["rail", "twist", "scale"])?;
                self.required(value, "rail", "{ points = […], u = { family = \"bspline\" } }")?;
                Construction::Sweep {
                    twist: self.bounded(value, "twist", -36_000.0..=36_000.0)?.unwrap_or(0.0),
                    scale: self.bounded(value, "scale", 0.0..=1e6)?.unwrap_or(1.0),
                }
            }
            _ => Construction::Swing,
        })
    }

    /// A section without a `u` has the first one's.
    fn further_curve(&self, table: &Node, shared: Option<&Node>) -> Result<Curve> {
        self.keys(table, "a curve", &["points", "u", "weights", "transform"])?;
        let mut table = table.clone();
        if let Some(u) = shared.filter(|_| table.get("u").is_none()) {
            table.set("u", u.clone());
        }
        self.curve(&table, self.placement(&table)?)
    }

    /// What stands a profile up, if it has two coordinates that mean radius and height.
    pub fn upright(&self, object: &Node) -> Result<Option<DAffine3>> {
        let Some((key, value)) = construction_of(object) else { return Ok(None) };
        let is_upright =
            stands_profile_up(&self.construction(object, key, value)?) && !self.states_z(object);
        Ok(is_upright.then_some(DAffine3::from_mat3(UPRIGHT)))
    }

    fn revolution(&self, table: &Node) -> Result<Revolution> {
        self.keys(table, "a revolution", &["axis", "origin", "angle"])?;
        let axis =
            self.optional(table, "axis", |_, node| {
                match node.as_text().map(str::to_lowercase).as_deref() {
                    Some("x") => Ok(DVec3::X),
                    Some("y") => Ok(DVec3::Y),
                    Some("z") => Ok(DVec3::Z),
                    Some(_) => Err(self
                        .unexpected(node, "\"x\", \"y\", \"z\" or a direction such as [0, 0, 1]")),
                    None => self.point(node),
                }
            })?;
        let origin = self.optional(table, "origin", Self::point)?.unwrap_or_default();
        let degrees = self.optional(table, "angle", Self::number)?.unwrap_or(360.0);
        Revolution::new(origin, axis.unwrap_or(DVec3::Z), degrees).map_err(|error| {
            let key = if error == ShapeError::NoDirection { "axis" } else { "angle" };
            self.error(table.get(key).unwrap_or(table).span, error.to_string()).caused_by(error)
        })
    }
}

impl Writer {
    /// The value of the construction's key.
    pub fn construction(&self, Recipe { construction, curves, .. }: &Recipe) -> Node {
        let further = |curve: &Curve| {
            let mut table = self.curve(curve);
            if let Kind::Table(entries) = &mut table.kind
                && construction.has_sections()
                && curve.u().spec() == curves[0].u().spec()
            {
                entries.retain(|it| it.key != "u");
            }
            table
        };
        match *construction {
            Construction::Revolve(revolution) => Node::table([
                ("axis", Some(Node::list(revolution.axis().to_array()))),
                ("origin", Some(Node::list(revolution.origin().to_array()))),
                ("angle", Some(revolution.degrees().into())),
            ]),
            Construction::Extrude(by) => Node::list(by.to_array()),
            Construction::Loft(_) => Node::list(curves[1..].iter().map(further)),
            Construction::Sweep { twist, scale } => Node::table([
                ("twist", self.unless(twist, &0.0)),
                ("scale", self.unless(scale, &1.0)),
                ("rail", Some(further(&curves[1]))),
            ]),
            Construction::Ruled | Construction::Swing => further(&curves[1]),
        }
    }
}

/// `None` if it changes nothing.
pub(super) fn transform(given: Transform) -> Option<Node> {
    let usual = Transform::default();
    let unless = |vector: DVec3, usual| (vector != usual).then(|| Node::list(vector.to_array()));
    (given != usual).then(|| {
        Node::table([
            ("scale", unless(given.scale, usual.scale)),
            ("rotate", unless(given.rotate, usual.rotate)),
            ("translate", unless(given.translate, usual.translate)),
        ])
    })
}
