//! Giving single occurrences of a part colours of their own, or hiding them.
//!
//! A scene stores the look of a face with its part. So a product is stored once for each distinct
//! set of [`Override`]s that reaches it. These variants are found by walking down from the roots, and
//! carrying along the overrides whose paths have been entered.

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::style::{Override, Styles};
use super::syntax::Exchange;
use crate::formats::MAX_OBJECTS;
use crate::formats::cad::product::{Child, Document, Item, Product};
use crate::formats::cad::{Budget, Fault, Result};
use crate::geometry::brep::Mover;

/// The entities that the items and children of a product came from, by their indices.
#[derive(Default)]
pub(super) struct Sources {
    /// For each of the first items, its own entity and then those that contain it.
    pub lineages: Vec<Vec<usize>>,
    /// For each of the first children, the relationship or mapped item that places it.
    pub links: Vec<usize>,
}

/// Finds which placements the context of a style stands for.
pub(super) struct Contexts<'a> {
    /// The entity that a usage, or the representation of an occurrence, leads on to.
    onward: FxHashMap<usize, Entity<'a>>,
}

impl<'a> Contexts<'a> {
    pub fn of(file: &'a Exchange<'a>) -> Self {
        let mut onward = FxHashMap::default();
        for entity in file.entities() {
            let pair = |fields: [usize; 2]| {
                let [shape, other] = fields.map(|field| entity.field(field).entity().ok());
                Some((shape?.field(2).entity().ok()?, other?))
            };
            match entity.kind() {
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                    onward.extend(pair([1, 0]).map(|(usage, link)| (usage.index, link)));
                }
                "SHAPE_DEFINITION_REPRESENTATION" => {
                    onward.extend(pair([0, 1]).map(|(usage, shape)| (shape.index, usage)));
                }
                _ => {}
            }
        }
        Self { onward }
    }

    /// The links of an occurrence. There are none if the context is something else, such as a view.
    pub fn path(&self, context: Entity<'a>) -> Vec<usize> {
        /// Each level of an assembly takes three steps.
        const MOST_STEPS: usize = 256;

        let (mut open, mut path) = (vec![context], Vec::new());
        for _ in 0..MOST_STEPS {
            let Some(entity) = open.pop() else { break };
            let referred = |field: usize| entity.field(field).entity().ok();
            match entity.kind() {
                "SPECIFIED_HIGHER_USAGE_OCCURRENCE" => {
                    open.extend([6, 7].into_iter().flat_map(referred));
                }
                "PRODUCT_DEFINITION_SHAPE" => open.extend(referred(2)),
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => open.extend(referred(0)),
                "MAPPED_ITEM" => path.push(entity.index),
                _ if entity.record(super::structure::TRANSFORMED).is_some() => {
                    path.push(entity.index);
                }
                _ => open.extend(self.onward.get(&entity.index)),
            }
        }
        path
    }
}

/// A product, and the overrides that reach it. Their paths hold only the links that are still to come.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Variant {
    product: usize,
    overrides: Vec<Override>,
}

/// The document with a product for each variant. `sources` is by product.
pub(super) fn with_variants(
    document: Document,
    sources: &[Sources],
    styles: &Styles,
    budget: &Budget,
) -> Result<Document> {
    if styles.overrides.is_empty() {
        return Ok(document);
    }
    let mut by_link = FxHashMap::<usize, Vec<&Override>>::default();
    for special in &styles.overrides {
        special.path.iter().for_each(|&link| by_link.entry(link).or_default().push(special));
    }
    let no_sources = Sources::default();
    let sources_of = |product: usize| sources.get(product).unwrap_or(&no_sources);
    let as_root = |&product: &usize| Variant { product, overrides: Vec::new() };
    let mut variants: Vec<_> = document.roots.iter().map(as_root).collect();
    let mut indices: FxHashMap<_, _> = variants.iter().cloned().zip(0..).collect();
    let (mut products, mut item_count) = (Vec::new(), 0);
    // The list grows as new variants are met.
    while let Some(variant) = variants.get(products.len()).cloned() {
        let (original, sources) =
            (&document.products[variant.product], sources_of(variant.product));
        item_count += original.items.len();
        if item_count.max(variants.len()) > MAX_OBJECTS {
            return Err(Fault::too_large(format_args!("more than {MAX_OBJECTS} faces or parts")));
        }
        budget.spend(original.items.len() * variant.overrides.len())?;
        let mut product = restyled(original, sources, styles, &variant.overrides);
        for (rank, child) in original.children.iter().enumerate() {
            let link = sources.links.get(rank);
            let entering = link.and_then(|link| by_link.get(link)).into_iter().flatten().copied();
            let (reaching, below) =
                (entering.chain(&variant.overrides), &sources_of(child.product).links);
            budget.spend((1 + reaching.clone().count()) * (1 + below.len() / 64))?;
            let overrides = passed_on(reaching, link, below);
            let variant = Variant { product: child.product, overrides };
            let index = *indices.entry(variant.clone()).or_insert(variants.len());
            variants.extend((index == variants.len()).then_some(variant));
            product.children.push(Child { product: index, ..child.clone() });
        }
        products.push(product);
    }
    Ok(Document { products, roots: (0..document.roots.len()).collect(), ..document })
}

/// The overrides that go on through a link to a product whose own links are `below`. Those from
/// higher in the assembly come later, and so win.
fn passed_on<'a>(
    overrides: impl Iterator<Item = &'a Override>,
    link: Option<&usize>,
    below: &[usize],
) -> Vec<Override> {
    let mut passed = Vec::new();
    for special in overrides {
        let path: Vec<_> = special.path.iter().copied().filter(|step| Some(step) != link).collect();
        let is_followed = path.len() < special.path.len();
        let goes_on =
            path.is_empty() || (is_followed && path.iter().any(|step| below.contains(step)));
        if goes_on {
            passed.push(Override { path, ..*special });
        }
    }
    passed.dedup();
    passed
}

/// A copy of a product without its children. It shares no edge with the original.
fn restyled(original: &Product, sources: &Sources, styles: &Styles, all: &[Override]) -> Product {
    let arrived: Vec<_> = all.iter().filter(|special| special.path.is_empty()).collect();
    let mut mover = Mover::new(DAffine3::IDENTITY);
    let copy = |(rank, item): (usize, &Item)| Item {
        name: item.name.clone(),
        look: sources
            .lineages
            .get(rank)
            .map_or(item.look, |lineage| styles.look(lineage, &arrived)),
        shape: item.shape.as_ref().map(|shape| shape.moved(&mut mover)).map_err(Fault::clone),
    };
    Product {
        name: original.name.clone(),
        items: original.items.iter().enumerate().map(copy).collect(),
        children: Vec::new(),
        file: original.file.clone(),
    }
}
