//! Which representations make up each product, and where products are placed in others.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Value};
use super::geometry::Geometry;
use super::syntax::Exchange;
use super::units::Units;
use crate::formats::cad::product::{Child, Product};
use crate::formats::cad::{Budget, Result};
use crate::numeric::Groups;

/// The type of a relationship that places one representation in another.
pub(super) const TRANSFORMED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// A product without its shapes, and the representations that hold those.
#[derive(Default)]
pub(super) struct Node<'a> {
    pub product: Product,
    pub representations: Vec<Entity<'a>>,
    /// For each of the product's children, the index of the entity that places it.
    pub links: Vec<usize>,
    /// Whether the file defines it as a product, and it is not only a datum or a view.
    is_product: bool,
    is_placed: bool,
}

pub(super) struct Structure<'a> {
    pub nodes: Vec<Node<'a>>,
    /// Representations that are related without a transform share their coordinates, and a node.
    groups: Groups,
    /// By the leader of the group.
    node_of: FxHashMap<usize, usize>,
    /// The node of each product definition that has a shape, by the index of the definition.
    of_definition: FxHashMap<usize, usize>,
    known: FxHashSet<usize>,
    budget: &'a Budget,
}

/// A representation's name, items and context.
pub(super) fn contents(representation: Entity<'_>) -> Value<'_> {
    representation.record("REPRESENTATION").unwrap_or(representation.simple().1)
}

pub(super) fn geometry<'a>(representation: Entity<'_>, budget: &'a Budget) -> Result<Geometry<'a>> {
    let context = contents(representation).at(2);
    Ok(Geometry {
        units: if context.is_set() { Units::of(context.entity()?)? } else { Units::default() },
        budget,
    })
}

/// The name of the product that a product definition is of, or else its identifier or its number.
pub(super) fn product_name(definition: Entity<'_>) -> Result<String> {
    let product = definition.field(2).entity()?.field(2).entity()?;
    let texts = [1, 0].map(|field| product.field(field).text());
    Ok(texts.into_iter().find(|text| !text.is_empty()).unwrap_or_else(|| product.to_string()))
}

/// The name of one use of a product in an assembly, or else its description.
fn label_of(usage: Entity<'_>) -> Option<String> {
    /// Open CASCADE writes an address that starts like this for a use that has no name.
    const UNNAMED: &str = "=>[";

    let texts = [1, 2].map(|field| usage.field(field).text());
    texts.into_iter().find(|text| !text.trim().is_empty() && !text.starts_with(UNNAMED))
}

/// The two representations of a relationship between shapes, and the transform if it has one.
fn related(entity: Entity<'_>) -> Result<Option<([Entity<'_>; 2], Option<Value<'_>>)>> {
    let transform = entity.record(TRANSFORMED).and_then(|it| it.items().next_back());
    if transform.is_none() && entity.record("SHAPE_REPRESENTATION_RELATIONSHIP").is_none() {
        return Ok(None);
    }
    let values = entity.record("REPRESENTATION_RELATIONSHIP").unwrap_or(entity.simple().1);
    Ok(Some(([values.at(2).entity()?, values.at(3).entity()?], transform)))
}

impl<'a> Structure<'a> {
    pub fn of(file: &'a Exchange<'a>, budget: &'a Budget) -> Result<Self> {
        let groups = Groups::new(file.definitions.len());
        let mut structure = Self {
            nodes: Vec::new(),
            groups,
            node_of: Default::default(),
            of_definition: Default::default(),
            known: Default::default(),
            budget,
        };
        let (mut relations, mut definitions, mut usages) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        for entity in file.entities() {
            match entity.kind() {
                "SHAPE_DEFINITION_REPRESENTATION" => definitions.push(entity),
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                    usages.insert(
                        entity.field(0).entity()?.index,
                        entity.field(1).entity()?.field(2),
                    );
                }
                "CARTESIAN_POINT" | "ORIENTED_EDGE" | "DIRECTION" => {}
                _ => relations.extend(related(entity)?.map(|it| (entity, it))),
            }
        }
        for (_, ([a, b], _)) in relations.iter().filter(|it| it.1.1.is_none()) {
            structure.groups.join(a.index, b.index, false);
        }
        structure.add_products(&definitions)?;
        for (entity, (pair, transform)) in relations {
            let nodes = pair.map(|it| structure.node(it));
            let Some(transform) = transform else { continue };
            let placement = structure.transform(transform, pair)?;
            // The first is meant to be the part. Some writers have it second, which the usage tells.
            let usage = usages.get(&entity.index).map(|usage| usage.entity()).transpose()?;
            let whole = usage.map(|usage| usage.field(3).entity()).transpose()?;
            let label = usage.and_then(label_of);
            if whole.and_then(|whole| structure.node_of_definition(whole)) == Some(nodes[0]) {
                let child = Child { product: nodes[1], placement: placement.inverse(), label };
                structure.place(child, nodes[0], entity);
            } else {
                structure.place(Child { product: nodes[0], placement, label }, nodes[1], entity);
            }
        }
        // A solid that no product claims is still the file's content.
        let is_model = |it: &Entity<'_>| {
            ["ADVANCED_BREP_SHAPE_REPRESENTATION", "FACETED_BREP_SHAPE_REPRESENTATION"]
                .contains(&it.kind())
        };
        if !structure.nodes.iter().any(|it| it.is_product) {
            file.entities().filter(is_model).for_each(|it| _ = structure.node(it));
            structure.nodes.iter_mut().for_each(|it| it.is_product = true);
        }
        structure.add_mapped_items()?;
        Ok(structure)
    }

    pub fn roots(&self) -> Vec<usize> {
        let is_root = |&index: &usize| {
            let Node { product, is_placed, is_product, .. } = &self.nodes[index];
            let holds_products =
                || product.children.iter().any(|child| self.nodes[child.product].is_product);
            !is_placed && (*is_product || holds_products())
        };
        (0..self.nodes.len()).filter(is_root).collect()
    }

    /// `None` if the product has no shape in this file.
    pub fn node_of_definition(&self, definition: Entity<'_>) -> Option<usize> {
        self.of_definition.get(&definition.index).copied()
    }

    fn node(&mut self, representation: Entity<'a>) -> usize {
        let index = *self
            .node_of
            .entry(self.groups.leader(representation.index))
            .or_insert(self.nodes.len());
        if index == self.nodes.len() {
            let product =
                Product { name: contents(representation).at(0).text(), ..Product::default() };
            self.nodes.push(Node { product, ..Node::default() });
        }
        self.nodes[index]
            .representations
            .extend(self.known.insert(representation.index).then_some(representation));
        index
    }

    fn place(&mut self, child: Child, parent: usize, link: Entity<'_>) {
        self.nodes[child.product].is_placed = true;
        self.nodes[parent].product.children.push(child);
        self.nodes[parent].links.push(link.index);
    }

    fn add_products(&mut self, definitions: &[Entity<'a>]) -> Result<()> {
        let mut shapes = Vec::new();
        let mut first_of = FxHashMap::default();
        for entity in definitions {
            let property = entity.field(0).entity()?;
            if property.kind() != "PRODUCT_DEFINITION_SHAPE" || !entity.field(1).is_set() {
                continue;
            }
            let (definition, representation) =
                (property.field(2).entity()?, entity.field(1).entity()?);
            if ["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"]
                .contains(&definition.kind())
            {
                self.groups.join(
                    representation.index,
                    *first_of.entry(definition.index).or_insert(representation.index),
                    false,
                );
                shapes.push((definition, representation));
            }
        }
        for (definition, representation) in shapes {
            let index = self.node(representation);
            let node = &mut self.nodes[index];
            (node.product.name, node.is_product) = (product_name(definition)?, true);
            self.of_definition.insert(definition.index, index);
        }
        Ok(())
    }

    /// From the coordinates of the first representation to those of the second.
    fn transform(&self, operator: Value<'_>, [first, second]: [Entity<'_>; 2]) -> Result<DAffine3> {
        let [first, second] = [geometry(first, self.budget)?, geometry(second, self.budget)?];
        match operator.entity()?.record("ITEM_DEFINED_TRANSFORMATION") {
            Some(values) => {
                Ok(second.placement(values.at(3))? * first.placement(values.at(2))?.inverse())
            }
            None => second.placement(operator),
        }
    }

    /// Places what products map into themselves. That makes more nodes, which may map others.
    fn add_mapped_items(&mut self) -> Result<()> {
        let mut open: Vec<_> = (0..self.nodes.len())
            .filter(|&it| self.nodes[it].is_product || self.nodes[it].is_placed)
            .collect();
        let mut is_done = FxHashSet::default();
        while let Some(parent) = open.pop() {
            if !is_done.insert(parent) {
                continue;
            }
            for representation in self.nodes[parent].representations.clone() {
                let items = contents(representation).at(1).entities()?;
                for item in items.into_iter().filter(|it| it.kind() == "MAPPED_ITEM") {
                    let map = item.field(1).entity()?;
                    let inner = map.field(1).entity()?;
                    let origin = geometry(inner, self.budget)?.placement(map.field(0))?;
                    let target = geometry(representation, self.budget)?.placement(item.field(2))?;
                    let (child, placement) = (self.node(inner), target * origin.inverse());
                    // A file may state one placement in both ways.
                    let is_same = |other: &Child| {
                        other.product == child && other.placement.abs_diff_eq(placement, 1e-9)
                    };
                    if !self.nodes[parent].product.children.iter().take(1000).any(is_same) {
                        self.place(Child::new(child, placement), parent, item);
                    }
                    open.push(child);
                }
            }
        }
        Ok(())
    }
}
