//! Adding to an assembly the parts whose shapes are in other files.
//!
//! Each file is read once, however often it is named, and its products join those of the assembly.
//! Files that name each other thus make a product that contains itself, which is refused as it is
//! within one file. A file that is absent or broken costs only its part.

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::product::{Child, Document, Item, Product};
use super::{Budget, Fault, Result, read_document};
use crate::formats::format::Format;
use crate::formats::import::Resolver;
use crate::formats::text::{MAX_FILE_BYTES, Text};
use crate::formats::{FileError, FileErrorKind, MAX_OBJECTS};
use crate::progress::Progress;

/// The most text in all the files of an assembly's parts.
const MAX_TOTAL_BYTES: u64 = 4 * MAX_FILE_BYTES;

/// The root products of a file, or why it cannot be read.
type Roots = std::result::Result<Vec<usize>, FileError>;

pub(super) struct Follower<'a, 'b> {
    document: Document,
    /// For each product, the path of its file from the assembly's folder.
    paths: Vec<String>,
    /// For a product that only stands for the one root of another file, that root.
    stand_ins: FxHashMap<usize, usize>,
    /// The roots of each file that has been asked for, by its path from the assembly's folder.
    files: FxHashMap<String, Roots>,
    total_bytes: u64,
    total_items: usize,
    resolve: &'a mut Resolver<'b>,
    budget: &'a Budget,
    progress: &'a Progress,
}

impl<'a, 'b> Follower<'a, 'b> {
    /// `name` is that of the document's own file.
    pub fn new(
        name: &str,
        document: Document,
        resolve: &'a mut Resolver<'b>,
        budget: &'a Budget,
        progress: &'a Progress,
    ) -> Self {
        let own = (last_step(name).to_owned(), Ok(document.roots.clone()));
        Self {
            paths: vec![last_step(name).into(); document.products.len()],
            stand_ins: FxHashMap::default(),
            files: [own].into_iter().collect(),
            total_bytes: 0,
            total_items: 0,
            document,
            resolve,
            budget,
            progress,
        }
    }

    /// The document with all the parts that can be found, and with the others marked as unread.
    pub fn follow_all(mut self) -> Result<Document> {
        let mut index = 0;
        // The list grows as files are added.
        while let Some(product) = self.document.products.get_mut(index) {
            if let Some(file) = product.file.take() {
                let roots = self.roots_of(&file, index)?;
                self.fill(index, roots);
            }
            index += 1;
        }
        for child in self.document.products.iter_mut().flat_map(|product| &mut product.children) {
            child.product = self.stand_ins.get(&child.product).copied().unwrap_or(child.product);
        }
        Ok(self.document)
    }

    /// Gives a product the content of its file, or the reason for which that is missing.
    fn fill(&mut self, index: usize, roots: Roots) {
        let product = &mut self.document.products[index];
        match roots {
            Ok(roots) => {
                let in_place = |&root: &usize| Child::new(root, DAffine3::IDENTITY);
                product.children.extend(roots.iter().map(in_place));
                if let [root] = roots[..] {
                    self.stand_ins.insert(index, root);
                    // A name that is only an entity's number says less than the file's own.
                    if !product.name.starts_with('#') {
                        self.document.products[root].name = product.name.clone();
                    }
                }
            }
            Err(cause) => product.items.push(Item::unread(
                product.name.clone(),
                format!("its shape is in another file: {}", cause.message()),
            )),
        }
    }

    /// The outer error ends the reading. The inner one is that of the last path that was tried.
    fn roots_of(&mut self, written: &str, product: usize) -> Result<Roots> {
        let mut roots = Err(FileError::new(format!("{written:.200} names no other file")));
        let own_path = self.paths[product].clone();
        let folder = &own_path[..own_path.len() - last_step(&own_path).len()];
        let paths = paths_to_try(written).into_iter().map(|path| format!("{folder}{path}"));
        for path in paths.filter(|path| *path != own_path) {
            if !self.files.contains_key(&path) {
                let added = match self.add_file(&path) {
                    Err(error) if ends_reading(&error) => return Err(error.into()),
                    added => added,
                };
                self.files.insert(path.clone(), added);
            }
            roots = self.files[&path].clone();
            if roots.is_ok() {
                break;
            }
        }
        Ok(roots)
    }

    fn add_file(&mut self, path: &str) -> Roots {
        let too_large = |what: String| Err(Fault::too_large(what).fatal(path));
        self.progress.check()?;
        let whole = (self.resolve)(path)?;
        self.total_bytes += whole.len() as u64;
        if self.total_bytes > MAX_TOTAL_BYTES {
            return too_large(format!("more than {} MiB of parts", MAX_TOTAL_BYTES >> 20));
        }
        let text = Text { name: path, whole: &whole };
        // The assembly uses the file's product and nothing else, so unplaced solids are no loss.
        // Open CASCADE leaves those of other parts there.
        let Document { products, roots, warnings, unplaced: _ } =
            read_document(Format::of(text)?, text, self.budget, self.progress)?;
        self.total_items += products.iter().map(|product| product.items.len()).sum::<usize>();
        if self.total_items.max(self.document.products.len()) > MAX_OBJECTS {
            return too_large(format!("more than {MAX_OBJECTS} faces or parts"));
        }
        let is_empty = |product: &Product| product.items.is_empty() && product.file.is_none();
        if products.iter().all(is_empty) {
            return Err(FileError::new(format!("found no faces or curves in {path}")));
        }
        let first = self.document.products.len();
        for mut product in products {
            product.children.iter_mut().for_each(|child| child.product += first);
            // An entity's number means nothing without its file.
            for item in product.items.iter_mut().filter(|item| item.shape.is_err()) {
                item.name = format!("{path} {}", item.name);
            }
            self.document.products.push(product);
            self.paths.push(path.into());
        }
        self.document.warnings.extend(warnings.iter().map(|warning| format!("{path}: {warning}")));
        Ok(roots.into_iter().map(|root| first + root).collect())
    }
}

fn ends_reading(error: &FileError) -> bool {
    [FileErrorKind::TooLarge, FileErrorKind::Cancelled].contains(&error.kind())
}

/// A file's name without its folders, as any system writes those.
fn last_step(path: &str) -> &str {
    path.rsplit(['/', '\\', ':']).next().unwrap_or(path)
}

/// Where a file may be, from the folder of the file that names it. No path leads out of that folder.
///
/// Writers often give a path on their own machine, so the bare name is tried too.
fn paths_to_try(written: &str) -> Vec<String> {
    let steps: Vec<_> = written.split(['/', '\\']).filter(|&step| step != ".").collect();
    let leads_inward = |step: &str| !["", ".", ".."].contains(&step) && !step.contains(':');
    let whole = steps.iter().all(|step| leads_inward(step)).then(|| steps.join("/"));
    let bare = Some(last_step(written)).filter(|name| leads_inward(name)).map(String::from);
    let mut paths: Vec<_> = whole.into_iter().chain(bare).collect();
    paths.dedup();
    paths
}
