//! The `assembly` table, and the `face` of a surface: what a CAD model has besides its nets.
//!
//! Vertices, edges, parts and instances are numbered from 1, so that a loop can negate an edge.

use std::sync::Arc;

use glam::{DAffine3, DVec4};
use rustc_hash::FxHashMap;

use super::reader::{Reader, Result};
use super::tree::Node;
use crate::basis::is_usable;
use crate::formats::{FileErrorKind, MAX_OBJECTS};
use crate::geometry::Surface;
use crate::geometry::brep::{Coedge, Edge, Face, Spline, Vertex};
use crate::scene::{Assembly, Instance, Keyword, Scene};

impl Reader<'_> {
    /// The index of one of `count` things.
    pub fn index(&self, node: &Node, count: usize, of: &str) -> Result<usize> {
        let index = self.count(node)?.checked_sub(1).filter(|&it| it < count);
        index
            .ok_or_else(|| self.unexpected(node, &format!("the number of {of}, from 1 to {count}")))
    }

    fn listed<'n>(&self, table: Option<&'n Node>, key: &str) -> Result<&'n [Node]> {
        table.and_then(|it| it.get(key)).map_or(Ok(&[]), |it| self.list(it, key))
    }

    pub fn edges(&self, table: Option<&Node>) -> Result<Vec<Arc<Edge>>> {
        let vertices =
            self.listed(table, "vertices")?.iter().map(|it| self.point(it).map(Arc::new));
        let vertices: Vec<Vertex> = vertices.collect::<Result<_>>()?;
        let edge = |table: &Node| {
            self.keys(table, "an edge", &["ends", "knots", "points", "weights"])?;
            let node = self.required(table, "ends", "[1, 2]")?;
            let [start, end] = self.list(node, "two vertices")? else {
                return Err(self.unexpected(node, "two vertices"));
            };
            let [start, end] = [start, end].map(|it| {
                self.index(it, vertices.len(), "a vertex").map(|it| vertices[it].clone())
            });
            let ends = [start?, end?];
            let Some(points) = table.get("points") else {
                return Ok(Edge { curve: Spline::line(*ends[0], *ends[1]), ends }.into());
            };
            let (points, knots) = (
                self.list(points, "points")?,
                self.numbers(self.required(table, "knots", "[0, 0, 1, 1]")?)?,
            );
            let weights =
                self.optional(table, "weights", Self::numbers)?.unwrap_or(vec![1.0; points.len()]);
            if weights.len() != points.len() {
                return Err(self.error(table.span, "found more or fewer weights than points"));
            }
            let points =
                points.iter().zip(weights).map(|(it, weight)| Ok(self.point(it)?.extend(weight)));
            let points: Vec<DVec4> = points.collect::<Result<_>>()?;
            let curve = Spline::new(knots.len().saturating_sub(points.len() + 1), knots, points);
            Ok(Edge { curve: curve.map_err(|it| self.error(table.span, it))?, ends }.into())
        };
        self.listed(table, "edges")?.iter().map(edge).collect()
    }

    pub fn face(&self, surface: Surface, table: &Node, edges: &[Arc<Edge>]) -> Result<Surface> {
        self.keys(table, "a face", &["kind", "loops", "reversed", "base"])?;
        let coedge = |node: &Node| {
            let number = self.number(node)?;
            let index = self.index(
                &Node { span: node.span, ..number.abs().into() },
                edges.len(),
                "an edge",
            )?;
            Ok(Coedge { edge: edges[index].clone(), is_reversed: number < 0.0 })
        };
        let ring = |node: &Node| self.list(node, "edges")?.iter().map(coedge).collect();
        let base = |_: &Self, table: &Node| {
            self.keys(table, "a base", &["u", "v", "points", "weights", "size", "transform"])?;
            self.surface(table)
        };
        let face = Face {
            kind: self.optional(table, "kind", Self::keyword)?.unwrap_or_default(),
            loops: self.listed(Some(table), "loops")?.iter().map(ring).collect::<Result<_>>()?,
            is_reversed: self.optional(table, "reversed", Self::flag)?.unwrap_or(false),
            base: self.optional(table, "base", base)?,
        };
        surface.with_face(face).map_err(|error| {
            self.error(table.span, format!("found a face that cannot be: {error}"))
        })
    }

    pub fn assembly(&self, table: &Node) -> Result<Assembly> {
        self.keys(table, "the assembly", &["instances", "vertices", "edges", "missing"])?;
        let instance = |(rank, table): (usize, &Node)| {
            self.keys(
                table,
                "an instance",
                &["name", "label", "parent", "part", "matrix", "hidden"],
            )?;
            Ok(Instance {
                name: self.optional(table, "name", Self::text)?.unwrap_or_default().into(),
                label: self.optional(table, "label", Self::text)?.map(Into::into),
                parent: self.optional(table, "parent", |_, it| {
                    self.index(it, rank, "an earlier instance")
                })?,
                part: self
                    .optional(table, "part", |_, it| self.index(it, MAX_OBJECTS, "a part"))?,
                placement: self.optional(table, "matrix", Self::matrix)?.unwrap_or_default(),
                is_hidden: self.optional(table, "hidden", Self::flag)?.unwrap_or(false),
            })
        };
        Ok(Assembly {
            instances: self
                .listed(Some(table), "instances")?
                .iter()
                .enumerate()
                .map(instance)
                .collect::<Result<_>>()?,
            missing: self
                .listed(Some(table), "missing")?
                .iter()
                .map(|it| self.text(it).map(Into::into))
                .collect::<Result<_>>()?,
        })
    }

    fn matrix(&self, node: &Node) -> Result<DAffine3> {
        let numbers = <[f64; 12]>::try_from(self.numbers(node)?)
            .ok()
            .map(|it| DAffine3::from_cols_array(&it));
        let expected = "12 numbers: where the three axes point, which must not be in one plane, and the origin";
        numbers
            .filter(|it| it.matrix3.determinant().is_normal())
            .ok_or_else(|| self.unexpected(node, expected))
    }

    /// Refuses what would be lost silently, or would take too much memory once placed.
    pub fn check_parts(&self, scene: &Scene, table: &Node) -> Result<()> {
        let placements = scene.assembly.placements(|_| true);
        if let Some(object) = scene.objects.iter().find(|it| placements.of(it).is_empty()) {
            return Err(self.error(
                table.span,
                format!("found no instance of the part that {:?} is in", object.name),
            ));
        }
        if !scene.assembly.in_scene().iter().all(|it| it.to_cols_array().into_iter().all(is_usable))
        {
            return Err(
                self.error(table.span, "found instances whose matrices multiply to more than 1e30")
            );
        }
        if scene.placed_count() > Scene::MAX_PLACED {
            let message =
                format!("found more than {} placed objects, which is the limit", Scene::MAX_PLACED);
            return Err(self.error(table.span, message).of_kind(FileErrorKind::TooLarge));
        }
        Ok(())
    }
}

/// The numbers of a scene's edges, in the order in which its faces use them.
#[derive(Default)]
pub(super) struct EdgeNumbers<'a> {
    edges: Vec<&'a Edge>,
    indices: FxHashMap<usize, usize>,
}

pub(super) fn number(index: usize) -> Node {
    (index as f64 + 1.0).into()
}

impl<'a> EdgeNumbers<'a> {
    pub fn of(scene: &'a Scene) -> Self {
        let mut numbers = Self::default();
        for coedge in scene.shapes().filter_map(|it| it.face()).flat_map(Face::coedges) {
            if *numbers.indices.entry(coedge.key()).or_insert(numbers.edges.len())
                == numbers.edges.len()
            {
                numbers.edges.push(&coedge.edge);
            }
        }
        numbers
    }

    pub fn face(&self, face: &Face, base: Option<Node>) -> Node {
        let coedge = |it: &Coedge| {
            (self.indices[&it.key()] as f64 + 1.0) * if it.is_reversed { -1.0 } else { 1.0 }
        };
        Node::table([
            ("kind", Some(face.kind.word().into())),
            ("reversed", face.is_reversed.then(|| true.into())),
            (
                "loops",
                Some(Node::list(face.loops.iter().map(|it| Node::list(it.iter().map(coedge))))),
            ),
            ("base", base),
        ])
    }

    /// `None` for a scene that is no CAD model.
    pub fn assembly(&self, assembly: &Assembly) -> Option<Node> {
        let (mut vertices, mut known) = (Vec::new(), FxHashMap::default());
        let edge = |Edge { curve, ends }: &Edge| {
            let numbers = ends.each_ref().map(|end| {
                let index = *known.entry(Arc::as_ptr(end)).or_insert(vertices.len());
                vertices.extend((index == vertices.len()).then(|| Node::list(end.to_array())));
                number(index)
            });
            let curve = Some(curve).filter(|&it| *it != Spline::line(*ends[0], *ends[1]));
            let weighted = curve.filter(|it| it.points.iter().any(|it| it.w != 1.0));
            Node::table([
                ("ends", Some(Node::list(numbers))),
                ("knots", curve.map(|it| Node::list(it.knots.values.iter().copied()))),
                (
                    "points",
                    curve.map(|it| {
                        Node::list(it.points.iter().map(|it| Node::list([it.x, it.y, it.z])))
                    }),
                ),
                ("weights", weighted.map(|it| Node::list(it.points.iter().map(|it| it.w)))),
            ])
        };
        let edges = Node::list(self.edges.iter().copied().map(edge));
        let instance = |it: &Instance| {
            Node::table([
                ("name", Some(it.name.as_str().into())),
                ("label", it.label.as_deref().map(Into::into)),
                ("parent", it.parent.map(number)),
                ("part", it.part.map(number)),
                (
                    "matrix",
                    (it.placement != DAffine3::IDENTITY)
                        .then(|| Node::list(it.placement.to_cols_array())),
                ),
                ("hidden", it.is_hidden.then(|| true.into())),
            ])
        };
        let filled = |list: Node| Some(list).filter(|it| !it.items().is_empty());
        let table = Node::table([
            ("missing", filled(Node::list(assembly.missing.iter().map(String::as_str)))),
            ("instances", filled(Node::list(assembly.instances.iter().map(instance)))),
            ("vertices", filled(Node::list(vertices))),
            ("edges", filled(edges)),
        ]);
        Some(table).filter(|it| !it.entries().is_empty())
    }
}
