//! STEP and IGES files, as assemblies of [faces](crate::geometry::brep).
//!
//! Both formats have the same [curves](curve) and [surfaces](surface) under other names. A fault
//! in one face costs only that face. A fault in the file's structure is an error, since nothing
//! tells what else is lost.

mod curve;
pub(super) mod iges;
mod revolved;
mod shell;
pub(super) mod step;
mod surface;

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;

use super::import::Import;
use super::{FileError, FileErrorKind, MAX_OBJECTS, MAX_POINTS};
use crate::geometry::brep::LayoutError;
use crate::geometry::{Shape, ShapeError};
use crate::progress::Cancelled;
use crate::scene::{Color, Instance, Scene, Unit};

/// Definitions that nest deeper than this refer to themselves.
const DEEPEST: usize = 24;

#[derive(Clone, Debug)]
enum Fault {
    /// Why one face or curve cannot be read.
    Local(String),
    /// A face whose edges enclose nothing. Its neighbours are sewn to each other, so nothing is lost.
    NoArea,
    Fatal(FileError),
}

type Result<T> = std::result::Result<T, Fault>;

impl From<String> for Fault {
    fn from(reason: String) -> Self {
        Self::Local(reason)
    }
}

impl From<&str> for Fault {
    fn from(reason: &str) -> Self {
        Self::Local(reason.into())
    }
}

impl From<LayoutError> for Fault {
    fn from(error: LayoutError) -> Self {
        if error == LayoutError::NoArea { Self::NoArea } else { Self::Local(error.to_string()) }
    }
}

impl From<ShapeError> for Fault {
    fn from(error: ShapeError) -> Self {
        Self::Local(error.to_string())
    }
}

impl From<FileError> for Fault {
    fn from(error: FileError) -> Self {
        Self::Fatal(error)
    }
}

impl From<Cancelled> for Fault {
    fn from(cancelled: Cancelled) -> Self {
        Self::Fatal(cancelled.into())
    }
}

impl Fault {
    /// For a fault that no single face can take the blame for.
    fn fatal(self, file: &str) -> FileError {
        match self {
            Self::Local(reason) => FileError::new(format!("cannot read {file}: {reason}")),
            Self::NoArea => Self::Local(LayoutError::NoArea.to_string()).fatal(file),
            Self::Fatal(error) => error,
        }
    }

    fn too_large(what: impl std::fmt::Display) -> Self {
        let message = format!("found {what}, which is the limit");
        Self::Fatal(FileError::new(message).of_kind(FileErrorKind::TooLarge))
    }
}

/// Counts what is read. A small file can refer to one long list a great many times.
#[derive(Default)]
struct Budget(AtomicUsize);

impl Budget {
    fn spend(&self, points: usize) -> Result<()> {
        /// Edges have several times the points of their faces.
        const MOST: usize = 5 * MAX_POINTS;

        if self.0.fetch_add(points, Ordering::Relaxed) + points > MOST {
            return Err(Fault::too_large(format_args!(
                "more than {MOST} uses of points and curves"
            )));
        }
        Ok(())
    }
}

/// A face or a curve of a part.
struct Item {
    /// `#` and its entity's number.
    name: String,
    color: Option<Color>,
    shape: Result<Shape>,
}

impl Item {
    /// Stands for something that the file has and that is not read, so that the scene misses it.
    fn unread(name: String, reason: String) -> Self {
        Self { name, color: None, shape: Err(Fault::Local(reason)) }
    }
}

/// A product: its own shapes, and the products that it places.
#[derive(Default)]
struct Product {
    name: String,
    items: Vec<Item>,
    children: Vec<(usize, DAffine3)>,
    /// The names that the file gives to single placements, by their index in `children`.
    labels: HashMap<usize, String>,
}

impl Import {
    /// Places the products from their roots down.
    fn add_products(&mut self, mut products: Vec<Product>, roots: &[usize]) -> Result<()> {
        /// The faces whose reason is given. The scene's own warning names the others.
        const SHOWN: usize = 5;

        let counts = placed_counts(&products, roots)?;
        let (mut parts, mut part_count, mut reasons) = (vec![None; products.len()], 0, Vec::new());
        let mut missing = Vec::new();
        let mut open: Vec<_> =
            roots.iter().rev().map(|&it| (it, None, DAffine3::IDENTITY, None::<String>)).collect();
        while let Some((index, parent, placement, label)) = open.pop() {
            if counts[index][0] == 0 {
                continue;
            }
            let product = &mut products[index];
            for Item { name, color, shape } in std::mem::take(&mut product.items) {
                match shape {
                    Ok(shape) => {
                        self.add(&name, shape)
                            .map_err(|it| FileError::new(it).of_kind(FileErrorKind::TooLarge))?;
                        let part = *parts[index].get_or_insert(part_count);
                        part_count = part + 1;
                        let last = self.scene.objects.len() - 1;
                        (self.scene.objects[last].color, self.scene.objects[last].part) =
                            (color, Some(part));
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
            for (rank, &(child, placement)) in product.children.iter().enumerate().rev() {
                let label = product.labels.get(&rank).cloned();
                open.push((child, Some(instances.len()), placement, label));
            }
            let (name, part) = (product.name.clone(), parts[index]);
            let label = label.filter(|label| *label != name);
            instances.push(Instance { name, label, parent, part, placement, is_hidden: false });
        }
        if self.scene.objects.is_empty() {
            let first = reasons
                .first()
                .map(|it| format!("none of its faces can be read; the first is {it}"));
            return Err(first.unwrap_or("found no faces or curves in it".into()).into());
        }
        self.scene.unit = Some(Unit::Millimetre);
        self.scene.set_missing(missing);
        self.scene.share_placements();
        self.warnings.extend(reasons.iter().take(SHOWN).map(|it| format!("left out {it}")));
        Ok(())
    }
}

/// For each product, how many items and instances it stands for. Refuses a product that contains
/// itself, and totals that are past the limits, before any instance is made.
fn placed_counts(products: &[Product], roots: &[usize]) -> Result<Vec<[usize; 2]>> {
    let (mut counts, mut is_open) =
        (vec![None::<[usize; 2]>; products.len()], vec![false; products.len()]);
    let add = |a: [usize; 2], b: [usize; 2]| [0, 1].map(|it| a[it].saturating_add(b[it]));
    let mut path: Vec<_> = (0..products.len()).map(|it| (it, false)).collect();
    while let Some((index, has_seen_children)) = path.pop() {
        let Product { name, items, children, .. } = &products[index];
        if has_seen_children {
            let below = children.iter().filter_map(|it| counts[it.0]);
            let [items, instances] = below.fold([items.len(), 1], add);
            (counts[index], is_open[index]) =
                (Some([items, if items > 0 { instances } else { 0 }]), false);
        } else if is_open[index] {
            return Err(format!("the assembly {name:?} contains itself").into());
        } else if counts[index].is_none() {
            is_open[index] = true;
            path.push((index, true));
            path.extend(children.iter().map(|it| (it.0, false)));
        }
    }
    let [items, instances] = roots.iter().filter_map(|&it| counts[it]).fold([0; 2], add);
    if items > Scene::MAX_PLACED || instances > MAX_OBJECTS {
        let most = Scene::MAX_PLACED;
        return Err(Fault::too_large(format_args!(
            "an assembly that places more than {most} faces or {MAX_OBJECTS} parts"
        )));
    }
    Ok(counts.into_iter().flatten().collect())
}

/// From red, green and blue between 0 and 1.
fn color(channels: [f64; 3]) -> Color {
    let [red, green, blue] = channels.map(|it| (255.0 * it).round() as u8);
    Color([red, green, blue, 255])
}
