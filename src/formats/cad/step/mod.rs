//! STEP (ISO 10303): the shapes, assemblies, names and colours of AP203, AP214 and AP242.

mod bounded;
mod contents;
mod documents;
mod entity;
mod geometry;
mod mesh;
mod occurrences;
mod spline;
mod strings;
mod structure;
mod style;
mod swapped;
mod syntax;
mod topology;
mod units;
mod unread;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::contents::{Contents, Listed};
use self::entity::Entity;
use self::occurrences::Sources;
use self::structure::{Node, Structure};
use self::style::Styles;
use self::syntax::Exchange;
use self::topology::Topology;
use super::product::{Document, Item, Product};
use super::{Budget, Fault, Result, shell};
use crate::formats::MAX_OBJECTS;
use crate::formats::text::Text;
use crate::progress::{Cancelled, Progress};

/// The share of the work that parsing is taken for.
const PARSING: f64 = 0.2;

pub(super) fn read(text: Text<'_>, budget: &Budget, progress: &Progress) -> Result<Document> {
    let unwrapped;
    let file = match Exchange::parse(text) {
        Ok(file) => file,
        // A line may break anywhere, even in a number, but hardly any writer does that.
        Err(error) => {
            unwrapped = text.whole.replace(['\r', '\n'], "");
            Exchange::parse(Text { whole: &unwrapped, ..text }).map_err(|_| error)?
        }
    };
    progress.report(PARSING)?;
    read_products(&file, budget, progress)
}

fn read_products(file: &Exchange<'_>, budget: &Budget, progress: &Progress) -> Result<Document> {
    let mut structure = Structure::of(file, budget)?;
    let (mut roots, nodes) = (structure.roots(), std::mem::take(&mut structure.nodes));
    let listed = nodes.iter().map(|node| list(node, budget)).collect::<Result<Vec<_>>>()?;
    let total: usize = listed.iter().flatten().map(|contents| contents.faces.len()).sum();
    let Some(mut room) = MAX_OBJECTS.checked_sub(total) else {
        return Err(Fault::too_large(format_args!("more than {MAX_OBJECTS} faces")));
    };
    let done = AtomicUsize::new(0);
    let count = || {
        let share = done.fetch_add(1, Ordering::Relaxed) as f64 / total as f64;
        progress.report(PARSING + (1.0 - PARSING) * share)
    };
    let with_faces = |(node, listed): (Node<'_>, &Vec<Contents<'_>>)| {
        let (mut product, mut sources) =
            (node.product, Sources { links: node.links, lineages: Vec::new() });
        for contents in listed {
            product.items.extend(faces(contents, &count)?);
            sources
                .lineages
                .extend(contents.faces.iter().map(|face| contents.lineage(face.entity)));
        }
        Ok((product, sources))
    };
    let read = nodes.into_par_iter().zip(&listed).map(with_faces).collect::<Result<Vec<_>>>()?;
    let (mut products, mut sources): (Vec<_>, Vec<_>) = read.into_iter().unzip();

    let styles = Styles::of(file);
    for ((product, sources), listed) in products.iter_mut().zip(&mut sources).zip(&listed) {
        let mut unread = mesh::add_meshes((product, sources), listed, &mut room, progress)?;
        unread.extend(unread::in_product(product, listed));
        // Curves beside faces are construction geometry or annotations.
        if product.items.is_empty() && product.children.is_empty() && unread.is_empty() {
            listed.iter().for_each(|contents| add_curves(product, sources, contents));
        }
        for (item, lineage) in product.items.iter_mut().zip(&sources.lineages) {
            item.look = styles.look(lineage, &[]);
        }
        product.items.extend(unread);
    }
    // An assembly whose parts are all in other files need not have a shape of its own.
    if roots.is_empty() {
        roots.push(products.len());
        products.push(Product::default());
    }
    documents::mark_external_parts(file, &structure, &mut products, roots[0]);
    let unplaced = unread::unplaced_solids(file, &products, &listed, &roots);
    let document = Document { products, roots, unplaced, warnings: Vec::new() };
    occurrences::with_variants(document, &sources, &styles, budget)
}

/// What each representation of a node holds. A face that several list counts once.
fn list<'a>(node: &Node<'a>, budget: &'a Budget) -> Result<Vec<Contents<'a>>> {
    let mut seen = FxHashSet::default();
    let of = |&representation: &Entity<'a>| {
        let geometry = structure::geometry(representation, budget)?;
        let items = structure::contents(representation).at(1).entities()?;
        let mut contents = Contents::of(representation, &items, geometry)?;
        contents.faces.retain(|face| seen.insert((face.entity.index, face.is_reversed)));
        Ok(contents)
    };
    node.representations.iter().map(of).collect()
}

fn add_curves(product: &mut Product, sources: &mut Sources, contents: &Contents<'_>) {
    for &Listed { entity, .. } in &contents.curves {
        let spline = contents.geometry.bounded_curve(entity, 0);
        let shape = spline.and_then(|spline| Ok(spline.to_curve()?.into()));
        product.items.push(Item::new(entity.to_string(), None, shape));
        sources.lineages.push(contents.lineage(entity));
    }
}

fn faces(
    contents: &Contents<'_>,
    count: &(impl Fn() -> std::result::Result<(), Cancelled> + Sync),
) -> Result<Vec<Item>> {
    let topology = Topology::new(contents.geometry, &contents.faces)?;
    let read = |&listed: &Listed<'_>| {
        count()?;
        match topology.face(listed) {
            Err(Fault::Fatal(error)) => Err(Fault::Fatal(error)),
            face => Ok(Item::new(listed.entity.to_string(), None, face.map(Into::into))),
        }
    };
    let mut items = contents.faces.par_iter().map(read).collect::<Result<Vec<_>>>()?;
    let company =
        |listed: &Listed<'_>| listed.solid.map_or(shell::Company::Loose(0), shell::Company::Solid);
    shell::sew_and_orient(items.iter_mut().zip(contents.faces.iter().map(company)), 0.0);
    Ok(items)
}
