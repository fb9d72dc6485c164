//! What a STEP file has, or refers to, and the reader leaves out.
//!
//! Each such thing becomes an [`Item`] without a shape. The scene then names it as missing, and
//! nothing takes the rest for the whole model.

use rustc_hash::FxHashSet;

use super::contents::{Contents, SOLIDS};
use super::entity::Entity;
use super::syntax::Exchange;
use crate::formats::cad::product::{Item, Product};

/// Stands for a shape that a product lists.
pub(super) fn shape(product: &Product, entity: Entity<'_>, reason: String) -> Item {
    Item::unread(format!("{} {entity}", product.name).trim().into(), reason)
}

/// The shapes that a product lists and that are of kinds that are not read.
pub(super) fn in_product(product: &Product, contents: &[Contents<'_>]) -> Vec<Item> {
    let (unread, mut seen) =
        (contents.iter().flat_map(|contents| &contents.unread), FxHashSet::default());
    let item = |&entity: &Entity<'_>| {
        shape(product, entity, format!("shapes of the type {:.60} are not read", entity.kind()))
    };
    unread.filter(|entity| seen.insert(entity.index)).map(item).collect()
}

/// The solids that none of the products under some roots lists. `listed` is by node.
pub(super) fn unplaced_solids(
    file: &Exchange<'_>,
    products: &[Product],
    listed: &[Vec<Contents<'_>>],
    roots: &[usize],
) -> Vec<Item> {
    let (mut open, mut reached, mut placed) =
        (roots.to_vec(), FxHashSet::default(), FxHashSet::default());
    while let Some(node) = open.pop() {
        if reached.insert(node) {
            open.extend(products[node].children.iter().map(|child| child.product));
            let solids =
                listed.get(node).into_iter().flatten().flat_map(|contents| &contents.solids);
            placed.extend(solids.map(|solid| solid.index));
        }
    }
    file.entities()
        .filter(|entity| SOLIDS.contains(&entity.kind()) && !placed.contains(&entity.index))
        .map(|solid| Item::unread(solid.to_string(), "no product places this solid".into()))
        .collect()
}
