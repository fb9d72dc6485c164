//! STEP (ISO 10303): the shapes, assemblies, names and colours of AP203, AP214 and AP242.

mod contents;
mod entity;
mod geometry;
mod spline;
mod structure;
mod style;
mod syntax;
mod topology;
mod units;
mod unread;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::contents::{Contents, Listed};
use self::entity::Entity;
use self::structure::{Node, Structure};
use self::syntax::Exchange;
use self::topology::Topology;
use super::{Budget, Fault, Item, Result, shell};
use crate::formats::import::Import;
use crate::formats::text::Text;
use crate::formats::{FileError, MAX_OBJECTS};
use crate::progress::{Cancelled, Progress};
use crate::scene::Color;

/// The share of the work that parsing is taken for.
const PARSING: f64 = 0.2;

pub(in crate::formats) fn read(
    text: Text<'_>,
    import: &mut Import,
    progress: &Progress,
) -> std::result::Result<(), FileError> {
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
    read_products(&file, import, progress).map_err(|fault| fault.fatal(text.name))
}

fn read_products(file: &Exchange<'_>, import: &mut Import, progress: &Progress) -> Result<()> {
    let (budget, colors) = (Budget::default(), style::colors(file));
    let structure = Structure::of(file, &budget)?;
    let roots = structure.roots();
    let listed =
        structure.nodes.iter().map(|it| list(it, &colors, &budget)).collect::<Result<Vec<_>>>()?;
    let total: usize = listed.iter().flatten().map(|it| it.faces.len()).sum();
    if total > MAX_OBJECTS {
        return Err(Fault::too_large(format_args!("more than {MAX_OBJECTS} faces")));
    }
    let elsewhere = unread::in_other_files(file, &structure, &listed);
    if total == 0 && !elsewhere.is_empty() {
        return Err("its parts are in other files; open those".into());
    }
    let is_mesh =
        |entity: Entity<'_>| ["TESSELLATED_SOLID", "TESSELLATED_SHELL"].contains(&entity.kind());
    if total == 0 && file.entities().any(is_mesh) {
        return Err("it holds only a mesh, and no faces".into());
    }
    let unplaced = unread::unplaced_solids(file, &structure, &listed, &roots);
    let done = AtomicUsize::new(0);
    let count = || {
        progress.report(
            PARSING + (1.0 - PARSING) * done.fetch_add(1, Ordering::Relaxed) as f64 / total as f64,
        )
    };

    let read = |(node, contents): (Node<'_>, Vec<Contents<'_>>)| {
        let mut product = node.product;
        for contents in &contents {
            product.items.extend(faces(contents, &count)?);
        }
        product.items.extend(unread::in_product(&product, &contents));
        // Curves beside faces are construction geometry or annotations.
        let is_wireframe = product.items.is_empty() && product.children.is_empty();
        for Contents { geometry, curves, .. } in contents.iter().filter(|_| is_wireframe) {
            product.items.extend(curves.iter().map(|&Listed { entity, color, .. }| {
                let shape =
                    geometry.bounded_curve(entity, 0).and_then(|it| Ok(it.to_curve()?.into()));
                Item { name: entity.to_string(), color, shape }
            }));
        }
        Ok(product)
    };
    let mut products: Vec<_> =
        structure.nodes.into_par_iter().zip(listed).map(read).collect::<Result<_>>()?;
    if let Some(&root) = roots.first() {
        products[root].items.extend(elsewhere.into_iter().chain(unplaced));
    }
    import.add_products(products, &roots)
}

/// What each representation of a node holds. A face that several list counts once.
fn list<'a>(
    node: &Node<'a>,
    colors: &'a FxHashMap<usize, Color>,
    budget: &'a Budget,
) -> Result<Vec<Contents<'a>>> {
    let mut seen = FxHashSet::default();
    let mut of = |&representation| {
        let geometry = structure::geometry(representation, budget)?;
        let mut contents = Contents::new(colors, geometry);
        let color = colors.get(&representation.index).copied();
        for entity in structure::contents(representation).at(1).entities()? {
            contents.add(Listed { entity, is_reversed: false, solid: None, color }, 0)?;
        }
        contents.faces.retain(|it| seen.insert((it.entity.index, it.is_reversed)));
        Ok(contents)
    };
    node.representations.iter().map(&mut of).collect()
}

fn faces(
    contents: &Contents<'_>,
    count: &(impl Fn() -> std::result::Result<(), Cancelled> + Sync),
) -> Result<Vec<Item>> {
    let topology = Topology::new(contents.geometry);
    let read = |&listed: &Listed<'_>| {
        count()?;
        match topology.face(listed) {
            Err(Fault::Fatal(error)) => Err(Fault::Fatal(error)),
            face => Ok(Item {
                name: listed.entity.to_string(),
                color: listed.color,
                shape: face.map(Into::into),
            }),
        }
    };
    let mut items = contents.faces.par_iter().map(read).collect::<Result<Vec<_>>>()?;
    let company =
        |listed: &Listed<'_>| listed.solid.map_or(shell::Company::Loose(0), shell::Company::Solid);
    shell::sew_and_orient(items.iter_mut().zip(contents.faces.iter().map(company)), 0.0);
    Ok(items)
}
