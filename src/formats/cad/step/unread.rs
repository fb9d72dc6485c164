//! What a STEP file has, or refers to, and the reader leaves out.
//!
//! Each such thing becomes an [`Item`] without a shape. The scene then names it as missing, and
//! nothing takes the rest for the whole model.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::contents::{Contents, SOLIDS};
use super::entity::Entity;
use super::structure::{Structure, product_name};
use super::syntax::Exchange;
use crate::formats::cad::{Item, Product, Result};
use crate::geometry::Bounds;

/// The shapes that a product lists and that are of kinds that are not read.
pub(super) fn in_product(product: &Product, contents: &[Contents<'_>]) -> Vec<Item> {
    let meshes_are_copies = meshes_repeat_faces(product, contents);
    let unread = contents.iter().flat_map(|contents| &contents.unread);
    let mut seen = FxHashSet::default();
    unread
        .filter(|&&entity| !(is_mesh(entity) && (meshes_are_copies || names_its_faces(entity))))
        .filter(|entity| seen.insert(entity.index))
        .map(|&entity| {
            let reason = if is_mesh(entity) {
                "it is a mesh, and has no faces".into()
            } else {
                format!("shapes of the type {:.60} are not read", entity.kind())
            };
            Item::unread(format!("{} {entity}", product.name).trim().into(), reason)
        })
        .collect()
}

fn is_mesh(entity: Entity<'_>) -> bool {
    entity.records().any(|(kind, _)| kind.starts_with("TESSELLATED") || kind.contains("TRIANGUL"))
}

/// Whether a mesh links to the exact solid or shell that it was made from.
fn names_its_faces(mesh: Entity<'_>) -> bool {
    mesh.kind().starts_with("TESSELLATED") && mesh.field(2).is_reference()
}

/// AP242 lets a product have its shape twice, as faces and as meshes, and need not link the two.
/// The meshes are taken for a copy if they fill the same box as the faces.
fn meshes_repeat_faces(product: &Product, contents: &[Contents<'_>]) -> bool {
    /// Both boxes are around samples of the shape, so they may differ by this share of their size.
    const SLACK: f64 = 0.05;

    let mut vertices = Vec::new();
    for contents in contents {
        for &mesh in contents.unread.iter().filter(|&&entity| is_mesh(entity)) {
            let Ok(own) = mesh_vertices(mesh, contents) else { return false };
            vertices.extend(own);
        }
    }
    let shapes = product.items.iter().filter_map(|item| item.shape.as_ref().ok());
    let of_faces = Bounds::around(shapes.flat_map(|shape| shape.extent()).copied());
    let of_meshes = Bounds::around(vertices);
    let difference = (of_faces.min - of_meshes.min).abs().max((of_faces.max - of_meshes.max).abs());
    difference.max_element() < SLACK * of_faces.diagonal()
}

/// In millimetres.
fn mesh_vertices(mesh: Entity<'_>, contents: &Contents<'_>) -> Result<Vec<DVec3>> {
    let is_group = mesh.kind().starts_with("TESSELLATED");
    let faces = if is_group { mesh.field(1).entities()? } else { vec![mesh] };
    let (mut vertices, mut seen) = (Vec::new(), FxHashSet::default());
    for face in faces {
        let list = face.field(1).entity()?;
        if !seen.insert(list.index) {
            continue;
        }
        let points = list.expect("COORDINATES_LIST")?.at(2).items();
        contents.geometry.budget.spend(points.len())?;
        for point in points {
            let [x, y, z] = [0, 1, 2].map(|axis| point.at(axis).number());
            vertices.push(contents.geometry.units.length * DVec3::new(x?, y?, z?));
        }
    }
    Ok(vertices)
}

/// The parts of an assembly whose shapes are in other files. `listed` is by node.
pub(super) fn in_other_files(
    file: &Exchange<'_>,
    structure: &Structure<'_>,
    listed: &[Vec<Contents<'_>>],
) -> Vec<Item> {
    /// How AP214 and AP242 name a file. Its name is the first value.
    const FILE_NAME: &str = "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT";
    const DOCUMENTS: [&str; 3] =
        [FILE_NAME, "DOCUMENT_FILE", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"];
    /// An assembly may also name drawings and other documents, which hold no part of it.
    const MODELS: [&str; 7] = [".stp", ".step", ".stpz", ".p21", ".igs", ".iges", ".jt"];

    let of_kind = |kind: &'static str| file.entities().filter(move |entity| entity.kind() == kind);
    let usages: Vec<_> = of_kind("NEXT_ASSEMBLY_USAGE_OCCURRENCE").collect();
    if usages.is_empty() || !file.entities().any(|entity| DOCUMENTS.contains(&entity.kind())) {
        return Vec::new();
    }
    let definitions =
        |field: usize| usages.iter().filter_map(move |usage| usage.field(field).entity().ok());
    let mut seen: FxHashSet<_> = definitions(3).map(|assembly| assembly.index).collect();
    let has_shapes = |part: &Entity<'_>| {
        structure.node_of_definition(*part).is_some_and(|node| {
            !structure.nodes[node].product.children.is_empty()
                || listed[node].iter().any(|contents| !contents.is_empty())
        })
    };
    let mut names: Vec<_> = definitions(4)
        .filter(|part| seen.insert(part.index) && !has_shapes(part))
        .map(|part| product_name(part).unwrap_or_else(|_| part.to_string()))
        .collect();
    if names.is_empty() {
        let is_model = |name: &String| MODELS.iter().any(|end| name.to_lowercase().ends_with(end));
        names.extend(of_kind(FILE_NAME).map(|entity| entity.field(0).text()).filter(is_model));
    }
    names
        .into_iter()
        .map(|name| Item::unread(name, "its shape is in another file".into()))
        .collect()
}

/// The solids that none of the products under some roots lists. `listed` is by node.
pub(super) fn unplaced_solids(
    file: &Exchange<'_>,
    structure: &Structure<'_>,
    listed: &[Vec<Contents<'_>>],
    roots: &[usize],
) -> Vec<Item> {
    let (mut open, mut reached, mut placed) =
        (roots.to_vec(), FxHashSet::default(), FxHashSet::default());
    while let Some(node) = open.pop() {
        if reached.insert(node) {
            open.extend(structure.nodes[node].product.children.iter().map(|&(child, _)| child));
            let solids = listed[node].iter().flat_map(|contents| &contents.solids);
            placed.extend(solids.map(|solid| solid.index));
        }
    }
    file.entities()
        .filter(|entity| SOLIDS.contains(&entity.kind()) && !placed.contains(&entity.index))
        .map(|solid| Item::unread(solid.to_string(), "no product places this solid".into()))
        .collect()
}
