//! The faces and curves that solids, shells and sets list.

use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::geometry::Geometry;
use super::mesh::is_mesh;
use crate::formats::cad::{DEEPEST, Result};

/// A face, or a surface that stands for one, as a shell or a set lists it.
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    pub entity: Entity<'a>,
    pub is_reversed: bool,
    /// The index of the solid that lists it.
    pub solid: Option<usize>,
}

/// The faces and curves of a representation.
pub(super) struct Contents<'a> {
    /// For each entity, the shell, solid, set or representation that lists it, by their indices.
    owners: FxHashMap<usize, usize>,
    pub geometry: Geometry<'a>,
    pub faces: Vec<Listed<'a>>,
    pub curves: Vec<Listed<'a>>,
    /// The solids whose faces are among `faces`.
    pub solids: Vec<Entity<'a>>,
    pub meshes: Vec<Entity<'a>>,
    /// The solids, shells and surfaces of kinds that are not read.
    pub unread: Vec<Entity<'a>>,
}

impl<'a> Contents<'a> {
    pub fn of(
        representation: Entity<'a>,
        items: &[Entity<'a>],
        geometry: Geometry<'a>,
    ) -> Result<Self> {
        let (owners, faces, curves, solids, meshes, unread) = Default::default();
        let mut contents = Self { owners, geometry, faces, curves, solids, meshes, unread };
        contents.add_owner(representation, items);
        for &entity in items {
            contents.add(Listed { entity, is_reversed: false, solid: None }, 0)?;
        }
        Ok(contents)
    }

    /// The indices of an entity, and of those that contain it, from the inside out.
    pub fn lineage(&self, entity: Entity<'_>) -> Vec<usize> {
        let owner = |index: &usize| self.owners.get(index).copied();
        std::iter::successors(Some(entity.index), owner).take(DEEPEST).collect()
    }

    fn add_owner(&mut self, owner: Entity<'_>, members: &[Entity<'_>]) {
        for member in members {
            self.owners.entry(member.index).or_insert(owner.index);
        }
    }

    /// Adds what an item holds. Points, axes and annotations hold nothing.
    fn add(&mut self, mut item: Listed<'a>, depth: usize) -> Result<()> {
        self.geometry.budget.spend(1)?;
        let (entity, depth) = (item.entity, item.entity.below(depth)?);
        let (kind, values) = entity.simple();
        let inner = match kind {
            _ if SOLIDS.contains(&kind) && !entity.is_complex() => {
                self.solids.push(entity);
                item.solid = Some(entity.index);
                [vec![values.at(1).entity()?], values.at(2).entities()?].concat()
            }
            _ if let Some(solid) = entity.record("MANIFOLD_SOLID_BREP") => {
                self.solids.push(entity);
                item.solid = Some(entity.index);
                let voids = entity
                    .record("BREP_WITH_VOIDS")
                    .map_or(Ok(Vec::new()), |it| it.at(0).entities());
                [vec![solid.at(0).entity()?], voids?].concat()
            }
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
                item.is_reversed ^= !values.at(3).flag()?;
                vec![values.at(2).entity()?]
            }
            "CLOSED_SHELL" | "OPEN_SHELL" | "CONNECTED_FACE_SET" => {
                // Whatever a shell lists is meant as a face, so it is missed if it is none.
                let faces = values.at(1).entities()?;
                self.add_owner(entity, &faces);
                for entity in faces {
                    if entity.kind() == "ORIENTED_FACE" {
                        self.add(Listed { entity, ..item }, depth)?;
                    } else {
                        self.geometry.budget.spend(1)?;
                        self.faces.push(Listed { entity, ..item });
                    }
                }
                Vec::new()
            }
            "SHELL_BASED_SURFACE_MODEL"
            | "FACE_BASED_SURFACE_MODEL"
            | "GEOMETRIC_SET"
            | "GEOMETRIC_CURVE_SET" => values.at(1).entities()?,
            _ => {
                let is = |kinds: &[&str]| entity.records().any(|it| kinds.contains(&it.0));
                if is(&FACES) || is(&BOUNDED_SURFACES) {
                    self.faces.push(item);
                } else if is(&BOUNDED_CURVES) || is(&WIREFRAMES) {
                    self.curves.push(item);
                } else if entity.records().any(|(kind, _)| has_area(kind)) {
                    (if is_mesh(entity) { &mut self.meshes } else { &mut self.unread })
                        .push(entity);
                }
                Vec::new()
            }
        };
        self.add_owner(entity, &inner);
        inner.into_iter().try_for_each(|entity| self.add(Listed { entity, ..item }, depth))
    }
}

/// Whether entities of a kind are solids or bounded surfaces. Unbounded ones are only datums.
fn has_area(kind: &str) -> bool {
    const WORDS: [&str; 5] = ["SOLID", "BREP", "SHELL", "FACE", "TRIANGULATED"];
    const OTHERS: [&str; 11] = [
        "BOOLEAN_RESULT",
        "BLOCK",
        "SPHERE",
        "TORUS",
        "RIGHT_ANGULAR_WEDGE",
        "RIGHT_CIRCULAR_CONE",
        "RIGHT_CIRCULAR_CYLINDER",
        "SUBFACE",
        "BOUNDED_SURFACE",
        "RECTANGULAR_COMPOSITE_SURFACE",
        "SURFACE_REPLICA",
    ];
    OTHERS.contains(&kind) || kind.split('_').any(|word| WORDS.contains(&word))
}

pub(super) const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "FACETED_BREP", "BREP_WITH_VOIDS"];
/// These are not read. Like any curve, they are missed only in a product that has no faces.
const WIREFRAMES: [&str; 2] = ["EDGE_BASED_WIREFRAME_MODEL", "SHELL_BASED_WIREFRAME_MODEL"];
pub(super) const FACES: [&str; 3] = ["ADVANCED_FACE", "FACE_SURFACE", "FACE"];
const BOUNDED_SURFACES: [&str; 11] = [
    "B_SPLINE_SURFACE_WITH_KNOTS",
    "BEZIER_SURFACE",
    "QUASI_UNIFORM_SURFACE",
    "UNIFORM_SURFACE",
    "CURVE_BOUNDED_SURFACE",
    "RECTANGULAR_TRIMMED_SURFACE",
    "SPHERICAL_SURFACE",
    "TOROIDAL_SURFACE",
    "DEGENERATE_TOROIDAL_SURFACE",
    "SURFACE_OF_REVOLUTION",
    "OFFSET_SURFACE",
];
const BOUNDED_CURVES: [&str; 9] = [
    "B_SPLINE_CURVE_WITH_KNOTS",
    "BEZIER_CURVE",
    "QUASI_UNIFORM_CURVE",
    "UNIFORM_CURVE",
    "TRIMMED_CURVE",
    "COMPOSITE_CURVE",
    "POLYLINE",
    "CIRCLE",
    "ELLIPSE",
];
