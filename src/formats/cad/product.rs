//! The tree of products that both readers make, and its way into a scene.

use glam::DAffine3;

use super::{Fault, Result};
use crate::formats::import::Import;
use crate::formats::{FileError, FileErrorKind, MAX_OBJECTS};
use crate::geometry::Shape;
use crate::scene::{Color, Instance, Scene, Unit};

/// What one file holds, or several once the parts in other files are added.
#[derive(Default)]
pub(super) struct Document {
    pub products: Vec<Product>,
    /// The products that no other places. There is at least one.
    pub roots: Vec<usize>,
    /// The solids that no product places, as unread items.
    pub unplaced: Vec<Item>,
    pub warnings: Vec<String>,
}

/// A product: its own shapes, and the products that it places.
#[derive(Default)]
pub(super) struct Product {
    pub name: String,
    pub items: Vec<Item>,
    pub children: Vec<Child>,
    /// The name of the file that holds its shape, as written, if that is another file.
    pub file: Option<String>,
}

/// One use of a product in another.
#[derive(Clone)]
pub(super) struct Child {
    pub product: usize,
    pub placement: DAffine3,
    /// The name that the file gives to this use.
    pub label: Option<String>,
}

impl Child {
    pub fn new(product: usize, placement: DAffine3) -> Self {
        Self { product, placement, label: None }
    }
}

/// A face or a curve of a part.
pub(super) struct Item {
    /// `#` and its entity's number.
    pub name: String,
    pub look: Look,
    pub shape: Result<Shape>,
}

/// What a file says of how to show an item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Look {
    pub color: Option<Color>,
    pub is_hidden: bool,
}

impl Item {
    /// One that is shown, in a colour or in none.
    pub fn new(name: String, color: Option<Color>, shape: Result<Shape>) -> Self {
        Self { name, look: Look { color, is_hidden: false }, shape }
    }

    /// Stands for something that the file has and that is not read, so that the scene misses it.
    pub fn unread(name: String, reason: String) -> Self {
        Self::new(name, None, Err(Fault::Local(reason)))
    }
}

/// How much a product stands for, with all that it places.
#[derive(Clone, Copy, Default)]
struct Placed {
    items: usize,
    instances: usize,
}

impl Placed {
    fn plus(self, other: Self) -> Self {
        Self {
            items: self.items.saturating_add(other.items),
            instances: self.instances.saturating_add(other.instances),
        }
    }
}

impl Import {
    /// Places the products from their roots down.
    pub(super) fn add_document(&mut self, document: Document) -> Result<()> {
        /// The faces whose reason is given. The scene's own warning names the others.
        const SHOWN: usize = 5;

        let Document { mut products, roots, unplaced, warnings } = document;
        products[roots[0]].items.extend(unplaced);
        let counts = placed_counts(&products, &roots)?;
        let (mut parts, mut part_count) = (vec![None; products.len()], 0);
        let (mut missing, mut reasons) = (Vec::new(), Vec::new());
        let as_root = |&product: &usize| (Child::new(product, DAffine3::IDENTITY), None);
        let mut open: Vec<_> = roots.iter().rev().map(as_root).collect();
        while let Some((Child { product: index, placement, label }, parent)) = open.pop() {
            if counts[index].items == 0 {
                continue;
            }
            let product = &mut products[index];
            for Item { name, look, shape } in std::mem::take(&mut product.items) {
                match shape {
                    Ok(shape) => {
                        self.add(&name, shape).map_err(|message| {
                            FileError::new(message).of_kind(FileErrorKind::TooLarge)
                        })?;
                        let part = *parts[index].get_or_insert(part_count);
                        part_count = part + 1;
                        let last = self.scene.objects.len() - 1;
                        let object = &mut self.scene.objects[last];
                        (object.color, object.is_hidden) = (look.color, look.is_hidden);
                        object.part = Some(part);
                    }
                    Err(Fault::Local(reason)) => {
                        reasons.push(format!("{name}, as {reason}"));
                        missing.push(name);
                    }
                    Err(Fault::NoArea) => {}
                    Err(fatal) => return Err(fatal),
                }
            }
            let instances = &mut self.scene.assembly.instances;
            open.extend(
                product.children.iter().rev().map(|child| (child.clone(), Some(instances.len()))),
            );
            let (name, part) = (product.name.clone(), parts[index]);
            let label = label.filter(|label| *label != name);
            instances.push(Instance { name, label, parent, part, placement, is_hidden: false });
        }
        if self.scene.objects.is_empty() {
            return Err(match reasons.first() {
                Some(first) => {
                    format!("none of its faces can be read; the first is {first}").into()
                }
                None => "found no faces or curves in it".into(),
            });
        }
        if self.scene.objects.iter().all(|object| object.is_hidden) {
            self.scene.objects.iter_mut().for_each(|object| object.is_hidden = false);
            self.warnings.push("the file hides all that it holds, so all of it is shown".into());
        }
        self.scene.unit = Some(Unit::Millimetre);
        self.scene.set_missing(missing);
        self.scene.share_placements();
        self.warnings.extend(warnings);
        self.warnings.extend(reasons.iter().take(SHOWN).map(|reason| format!("left out {reason}")));
        Ok(())
    }
}

/// How much each product stands for. Refuses a product that contains itself, and totals that are
/// past the limits, before any instance is made.
fn placed_counts(products: &[Product], roots: &[usize]) -> Result<Vec<Placed>> {
    let (mut counts, mut is_open) = (vec![None; products.len()], vec![false; products.len()]);
    let mut path: Vec<_> = (0..products.len()).map(|index| (index, false)).collect();
    while let Some((index, has_seen_children)) = path.pop() {
        let Product { name, items, children, .. } = &products[index];
        if has_seen_children {
            let below = children.iter().filter_map(|child| counts[child.product]);
            let total = below.fold(Placed { items: items.len(), instances: 1 }, Placed::plus);
            counts[index] = Some(if total.items > 0 { total } else { Placed::default() });
            is_open[index] = false;
        } else if is_open[index] {
            return Err(format!("the assembly {name:?} contains itself").into());
        } else if counts[index].is_none() {
            is_open[index] = true;
            path.push((index, true));
            path.extend(children.iter().map(|child| (child.product, false)));
        }
    }
    let total = roots.iter().filter_map(|&root| counts[root]).fold(Placed::default(), Placed::plus);
    if total.items > Scene::MAX_PLACED || total.instances > MAX_OBJECTS {
        let most = Scene::MAX_PLACED;
        return Err(Fault::too_large(format_args!(
            "an assembly that places more than {most} faces or {MAX_OBJECTS} parts"
        )));
    }
    Ok(counts.into_iter().flatten().collect())
}
