//! The parts of an assembly whose shapes are in other files, and the names of those files.
//!
//! AP203 lists documents in the product's definition. AP214 and AP242 assign a document to the
//! definition or to its shape, and may give the document's file name in an entity of its own.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::Entity;
use super::structure::{Structure, product_name};
use super::syntax::Exchange;
use crate::formats::cad::product::{Child, Item, Product};
use crate::formats::format::{extension, is_named_as_cad};

const IDENTIFICATION: &str = "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT";
const WITH_DOCUMENTS: &str = "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS";
const REFERENCES: [&str; 2] = ["APPLIED_DOCUMENT_REFERENCE", "CC_DESIGN_SPECIFICATION_REFERENCE"];
const ELSEWHERE: &str = "its shape is in another file";

/// Gives each part that has no shape here the name of its file, or else marks it as unread.
/// The first of `products` are those of the nodes of `structure`, and `root` is the first root.
pub(super) fn mark_external_parts(
    file: &Exchange<'_>,
    structure: &Structure<'_>,
    products: &mut Vec<Product>,
    root: usize,
) {
    let names_a_document = |entity: Entity<'_>| {
        [IDENTIFICATION, WITH_DOCUMENTS, "DOCUMENT_FILE"].contains(&entity.kind())
            || (entity.kind() == "DOCUMENT" && model_name(entity).is_some())
    };
    if !file.entities().any(names_a_document) {
        return;
    }
    let links = Links::of(file, structure);
    let usages: Vec<_> = file
        .of_kind("NEXT_ASSEMBLY_USAGE_OCCURRENCE")
        .filter_map(|usage| Some([usage.field(3).entity().ok()?, usage.field(4).entity().ok()?]))
        .collect();
    let assemblies: FxHashSet<_> = usages.iter().map(|[assembly, _]| assembly.index).collect();
    let (mut marked, first_added) = (FxHashMap::default(), products.len());
    for &[assembly, part] in usages.iter().filter(|[_, part]| !assemblies.contains(&part.index)) {
        let node = structure.node_of_definition(part);
        let is_empty = |product: &Product| product.items.is_empty() && product.children.is_empty();
        if !marked.contains_key(&part.index) && node.is_some_and(|node| !is_empty(&products[node]))
        {
            continue;
        }
        let product = *marked.entry(part.index).or_insert_with(|| {
            let index = node.unwrap_or(products.len());
            products.resize_with(products.len().max(index + 1), Product::default);
            let product = &mut products[index];
            product.name = product_name(part).unwrap_or_else(|_| part.to_string());
            product.file = links.file_of(part);
            if product.file.is_none() {
                product.items.push(Item::unread(product.name.clone(), ELSEWHERE.into()));
            }
            index
        });
        // A part without any representation has no transform either, so it lies as in its own file.
        if product >= first_added {
            let parent = structure.node_of_definition(assembly).unwrap_or(root);
            products[parent].children.push(Child::new(product, DAffine3::IDENTITY));
        }
    }
    // Files that belong to no part that can be told are still missed.
    if marked.is_empty() && !usages.is_empty() {
        let names = file.of_kind(IDENTIFICATION).map(|entity| entity.field(0).text());
        let unread = names.filter(|name| is_model(name));
        products[root].items.extend(unread.map(|name| Item::unread(name, ELSEWHERE.into())));
    }
}

/// An assembly may also name drawings and other documents, which hold no part of it.
fn is_model(name: &str) -> bool {
    is_named_as_cad(name) || ["jt", "gz"].contains(&&*extension(name))
}

/// The first text in an entity that is the name of a model's file.
fn model_name(entity: Entity<'_>) -> Option<String> {
    let values = entity.simple().1.items();
    // A text may be wrapped in its type, as in `IDENTIFIER('a.stp')`.
    values.flat_map(|value| [value.text(), value.at(0).text()]).find(|name| is_model(name))
}

/// For each entity, those that are a step nearer to the name of its file.
#[derive(Default)]
struct Links<'a>(FxHashMap<usize, Vec<Entity<'a>>>);

impl<'a> Links<'a> {
    fn of(file: &'a Exchange<'a>, structure: &Structure<'_>) -> Self {
        let mut links = Self::default();
        for entity in file.entities() {
            let one = |field: usize| entity.field(field).entity().ok();
            let all = |field: usize| entity.field(field).items().map(|item| item.entity().ok());
            match entity.kind() {
                WITH_DOCUMENTS => {
                    all(4).for_each(|document| links.add(Some(entity), document));
                    // A managed document is a product, whose version leads to its files.
                    links.add(one(2), Some(entity));
                }
                kind if REFERENCES.contains(&kind) => all(2).for_each(|to| links.add(to, one(0))),
                IDENTIFICATION => {
                    all(3).for_each(|document| links.add(document, Some(entity)));
                    links.add(Some(entity), one(2));
                }
                "DOCUMENT_PRODUCT_EQUIVALENCE" => links.add(one(2), one(3)),
                "SHAPE_DEFINITION_REPRESENTATION" => {
                    let definition = one(0).and_then(|shape| shape.field(2).entity().ok());
                    let is_product =
                        |owner: &Entity<'_>| structure.node_of_definition(*owner).is_some();
                    links.add(definition.filter(is_product), one(1));
                }
                "PROPERTY_DEFINITION_REPRESENTATION" => {
                    let owner = one(0).and_then(|property| property.field(2).entity().ok());
                    links.add(one(1), owner.filter(|owner| owner.kind() == "DOCUMENT_FILE"));
                }
                _ => {}
            }
        }
        links
    }

    fn add(&mut self, from: Option<Entity<'a>>, to: Option<Entity<'a>>) {
        if let Some((from, to)) = from.zip(to) {
            self.0.entry(from.index).or_default().push(to);
        }
    }

    /// A name that is assigned to a document wins over the document's own, which may be only a label.
    fn file_of(&self, definition: Entity<'a>) -> Option<String> {
        /// A part has a few documents, each a few steps away.
        const MOST_ENTITIES: usize = 64;

        let (mut reached, mut next) = (vec![definition], 0);
        while let Some(entity) = reached.get(next).filter(|_| reached.len() < MOST_ENTITIES) {
            let onward = self.0.get(&entity.index).into_iter().flatten();
            reached.extend(onward.take(MOST_ENTITIES));
            next += 1;
        }
        [IDENTIFICATION, "DOCUMENT_FILE", "DOCUMENT", "EXTERNAL_SOURCE"].into_iter().find_map(
            |kind| {
                let mut of_kind = reached.iter().filter(|entity| entity.kind() == kind);
                of_kind.find_map(|&entity| model_name(entity))
            },
        )
    }
}
