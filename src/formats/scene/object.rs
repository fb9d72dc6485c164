//! The `surface` and `curve` tables.

use std::collections::HashSet;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::construction::{CONSTRUCTIONS, construction_of};
use super::reader::{ReadFor, Reader, Result};
use super::tree::{Kind, Node};
use crate::formats::{FileError, FileErrorKind, MAX_OBJECTS, MAX_POINTS};
use crate::geometry::brep::Edge;
use crate::geometry::{Curve, ShapeError, Surface};
use crate::scene::{Object, Transform};

pub(super) const KINDS: [&str; 2] = ["surface", "curve"];

/// An object's table, and where it stands in the file.
pub(super) struct Listed<'a> {
    /// `surface` or `curve`.
    pub kind: &'static str,
    pub index: usize,
    pub name: String,
    pub table: &'a Node,
}

/// The objects in the order of the file. Those without a name are numbered within their kind.
pub(super) fn list_objects(root: &Node) -> Vec<Listed<'_>> {
    let mut listed = Vec::new();
    for kind in KINDS {
        for (index, table) in root.get(kind).map_or(&[][..], Node::items).iter().enumerate() {
            let given = table.get("name").and_then(Node::as_text);
            let name = given.map_or_else(|| format!("{kind}{}", index + 1), String::from);
            listed.push(Listed { kind, index, name, table });
        }
    }
    listed.sort_by_key(|object| object.table.span.start);
    listed
}

impl Reader<'_> {
    pub fn objects(&self, root: &Node) -> Result<Vec<Object>> {
        let listed = list_objects(root);
        let is_meant = self.may_be_blank || root.get("version").is_some();
        if listed.is_empty()
            && !is_meant
            && (self.purpose == ReadFor::Use || self.families.is_empty())
        {
            return Err(
                self.error(root.span, "found no objects, expected a [[surface]] or a [[curve]]")
            );
        }
        let mut names = HashSet::new();
        if let Some(twin) = listed.iter().find(|object| !names.insert(&object.name)) {
            let span = twin.table.get("name").unwrap_or(twin.table).span;
            return Err(self.error(
                span,
                format!("found a second object named {:?}, expected a name of its own", twin.name),
            ));
        }
        let (mut points, edges) = (0, self.edges(root.get("assembly"))?);
        let read = |(index, listed): (usize, &Listed<'_>)| {
            let object = self.object(listed, &edges)?;
            points += object.shape.point_count_with_trims();
            if points > MAX_POINTS || index == MAX_OBJECTS {
                return Err(self.error(listed.table.span, format!("found more than {MAX_POINTS} control points or {MAX_OBJECTS} objects, which are the limits")).of_kind(FileErrorKind::TooLarge));
            }
            Ok(object)
        };
        listed.iter().enumerate().map(read).collect()
    }

    fn object(
        &self,
        &Listed { kind, ref name, table, .. }: &Listed<'_>,
        edges: &[Arc<Edge>],
    ) -> Result<Object> {
        const OF_BOTH: [&str; 8] =
            ["name", "points", "weights", "color", "transform", "u", "part", "hidden"];
        const OF_SURFACES: [&str; 5] = ["v", "size", "outline", "hole", "face"];

        let is_surface = kind == "surface";
        let more = [&OF_SURFACES[..], &CONSTRUCTIONS].concat();
        self.keys(
            table,
            &format!("a {kind}"),
            &[&OF_BOTH[..], if is_surface { &more[..] } else { &[] }].concat(),
        )?;
        self.optional(table, "name", Self::text)?;
        let mut object = match construction_of(table) {
            Some(construction) => self.constructed(name, table, construction)?,
            None if is_surface => Object::new(name, self.surface(table)?),
            None => Object::new(name, self.curve(table, self.placement(table)?)?),
        };
        self.trim(&mut object, table)?;
        if let Some((face, surface)) = table.get("face").zip(object.shape.as_surface()) {
            if let Some(other) = ["outline", "hole"]
                .into_iter()
                .chain(CONSTRUCTIONS)
                .find(|it| table.get(it).is_some())
            {
                return Err(self.error(
                    face.span,
                    format!("found both `face` and `{other}`, expected one of them"),
                ));
            }
            object.shape = self.face(surface.clone(), face, edges)?.into();
        }
        object.part =
            self.optional(table, "part", |_, it| self.index(it, MAX_OBJECTS, "a part"))?;
        object.color = self.optional(table, "color", Self::color)?;
        object.is_hidden = self.optional(table, "hidden", Self::flag)?.unwrap_or(false);
        Ok(object)
    }

    pub fn curve(&self, table: &Node, placement: Option<DAffine3>) -> Result<Curve> {
        let given = self.required(table, "points", "[[0, 0], [1, 2], [3, 0]]")?;
        let (points, weights) = match self.listed_net(table, false, placement)? {
            Some((rows, weights)) => (rows.concat(), weights),
            None => {
                let list = self.list(given, "points")?;
                (self.points(list, list.first(), placement)?, None)
            }
        };
        let u = self.axis(self.axis_table(table, "u")?, points.len())?;
        let weights = self.optional(table, "weights", Self::numbers)?.or(weights);
        let curve = Curve::new(points, u);
        weights
            .into_iter()
            .fold(curve, |curve, weights| curve?.with_weights(weights))
            .map_err(|error| self.shape_error(table, None, error))
    }

    pub fn surface(&self, table: &Node) -> Result<Surface> {
        let (given, placement) =
            (self.required(table, "points", "[[[0, 0, 0], …], …]")?, self.placement(table)?);
        let (rows, weights) = match self.listed_net(table, true, placement)? {
            Some(net) => net,
            None => {
                let rows = self.list(given, "rows of points")?;
                let model = rows.first().map(|row| row.item(0));
                let read_row = |row| self.points(self.list(row, "points")?, model, placement);
                (rows.iter().map(read_row).collect::<Result<_>>()?, None)
            }
        };
        let size = [rows.len(), rows.first().map_or(0, Vec::len)];
        let u = self.axis(self.axis_table(table, "u")?, size[0])?;
        let v = self.axis(self.axis_table(table, "v")?, size[1])?;
        let locate = |error| self.shape_error(table, Some(size[1]), error);
        let surface = Surface::new(rows, u, v).map_err(locate)?;
        if let Some(node) = table.get("size")
            && self.size(node)? != size
        {
            return Err(self.error(
                node.span,
                format!("found a size that is not that of `points`, expected {size:?}"),
            ));
        }
        match self.optional(table, "weights", |_, node| self.weight_rows(node, size))?.or(weights) {
            Some(weights) => surface.with_weights(weights).map_err(locate),
            None => Ok(surface),
        }
    }

    fn axis_table<'n>(&self, table: &'n Node, key: &str) -> Result<&'n Node> {
        self.required(table, key, &super::axis::EXAMPLE)
    }

    /// Points with as many coordinates as `model`, since one with fewer is likely a slip.
    pub fn points(
        &self,
        list: &[Node],
        model: Option<&Node>,
        placement: Option<DAffine3>,
    ) -> Result<Vec<DVec3>> {
        let expected = model.map_or(0, |model| model.items().len());
        let read = |node: &Node| {
            let (point, found) = (self.point(node)?, node.items().len());
            if found != expected {
                let message =
                    format!("found {found} coordinates, expected {expected} as in the first point");
                return Err(self.error(node.span, message));
            }
            Ok(placement.map_or(point, |placement| placement.transform_point3(point)))
        };
        list.iter().map(read).collect()
    }

    fn weight_rows(&self, node: &Node, [rows, columns]: [usize; 2]) -> Result<Vec<f64>> {
        let list = self.list(node, "rows of weights")?;
        if list.len() != rows {
            return Err(self.error(
                node.span,
                format!("found {} rows of weights, expected {rows} as in `points`", list.len()),
            ));
        }
        let mut weights = Vec::with_capacity(rows * columns);
        for row in list {
            let numbers = self.numbers(row)?;
            if numbers.len() != columns {
                let message = format!(
                    "found {} weights in this row, expected {columns} as in `points`",
                    numbers.len()
                );
                return Err(self.error(row.span, message));
            }
            weights.extend(numbers);
        }
        Ok(weights)
    }

    /// The matrix of an object's `transform`.
    pub fn placement(&self, object: &Node) -> Result<Option<DAffine3>> {
        Ok(self.transform(object)?.map(Transform::matrix))
    }

    pub fn transform(&self, object: &Node) -> Result<Option<Transform>> {
        let Some(table) = object.get("transform") else { return Ok(None) };
        self.keys(table, "a transform", &["scale", "rotate", "translate"])?;
        let scale = self.optional(table, "scale", |_, node| {
            let factors = match node.kind {
                Kind::List(_) if node.items().len() == 2 => self.point(node)?.with_z(1.0),
                Kind::List(_) => self.point(node)?,
                _ => DVec3::splat(self.number(node)?),
            };
            if (Transform { scale: factors, ..Transform::default() }).is_flat() {
                Err(self.unexpected(node, "scale factors that are not zero"))
            } else {
                Ok(factors)
            }
        })?;
        Ok(Some(Transform {
            scale: scale.unwrap_or(DVec3::ONE),
            rotate: self.optional(table, "rotate", Self::point)?.unwrap_or_default(),
            translate: self.optional(table, "translate", Self::point)?.unwrap_or_default(),
        }))
    }

    /// Points at the value that a shape refused. A surface gives its number of columns.
    fn shape_error(&self, table: &Node, columns: Option<usize>, error: ShapeError) -> FileError {
        let part = |key| table.get(key).unwrap_or(table);
        let cell = |key, index: usize| match columns {
            Some(columns) => part(key).item(index / columns).item(index % columns),
            None => part(key).item(index),
        };
        let culprit = match error {
            ShapeError::Axis { direction, error: ref of_axis } => {
                return self.axis_error(part(direction.key()), of_axis).caused_by(error);
            }
            ShapeError::Ragged { row, .. } => part("points").item(row),
            ShapeError::Coordinate { index, .. } => cell("points", index),
            ShapeError::Weight { index, .. } => cell("weights", index),
            ShapeError::WeightCount { .. } => part("weights"),
            _ => table,
        };
        self.error(culprit.span, error.to_string()).caused_by(error)
    }
}
