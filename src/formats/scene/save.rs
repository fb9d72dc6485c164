//! Saving scenes.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use super::arrange::Slot;
use super::comparison::Differences;
use super::construction::construction_of;
use super::family_names::FamilyNames;
use super::object::{KINDS, list_objects};
use super::pairing::pair;
use super::syntax::Syntax;
use super::tables::table_name;
use super::tree::{Kind, Node, Source};
use super::trim::trim_curves;
use super::writer::{Writer, kind_of};
use super::{SceneFile, patch};
use crate::formats::text::Text;
use crate::formats::{FileError, FileErrorKind, atomic, memory};
use crate::scene::{Object, Scene};

/// An object's kind, and its index among those of the kind.
pub(super) type Address = (&'static str, usize);

impl SceneFile {
    /// Saves an edited scene, changing only what differs in this file's text. The comments and
    /// layout stay, also where objects come, go or are renamed, unless the new name asks for the
    /// other syntax.
    ///
    /// The text is read back and compared with the scene before anything is written, and it is
    /// written as UTF-8. Returns the file as it now is. If saving fails, an existing file stays whole.
    pub fn save(&self, scene: &Scene, path: impl AsRef<Path>) -> Result<Self, FileError> {
        let file = self.revised(scene, path.as_ref())?;
        file.write(path.as_ref()).map(|()| file)
    }

    /// The file as saving would leave it.
    pub(crate) fn revised(&self, scene: &Scene, path: &Path) -> Result<Self, FileError> {
        check_room_to_write(scene, path)?;
        let (syntax, is_in_place) = (Syntax::of(&self.source.text), self.path() == Some(path));
        if self.is_imported() || (!is_in_place && syntax != Syntax::for_path(path)) {
            return Self::written_anew(scene, path);
        }
        let (arranged, before) = self.arranged_for(scene)?;
        let in_own_style = |text: String| {
            let text = syntax.with_all_comments(&self.source.text, text);
            let first_line = self.source.text.split_once('\n').map(|(line, _)| line);
            let is_crlf = first_line.is_some_and(|line| line.ends_with('\r'));
            if is_crlf { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text }
        };
        let attempt = |in_full: &[Address]| {
            let text = in_own_style(arranged.patched(&before, scene, in_full, path)?);
            // Text from memory must not come to read files by being saved.
            Self::read_back(path, text, self.path().is_some(), scene)
        };
        let remade = addresses(scene).zip(&scene.objects).filter(|&((kind, index), object)| {
            let table = arranged.root.get(kind).map_or(&arranged.root, |it| it.item(index));
            let stated = construction_of(table).map(|it| it.0).or(table.get("v").map(|_| "v"));
            let is_remade = stated
                != object.construction().map(|it| it.name()).or(object.shape.v().map(|_| "v"));
            // Edges are numbered in the order of the faces, so one face more or less renumbers them.
            is_remade || (object.shape.face().is_some() && matches!(arranged, Cow::Owned(_)))
        });
        let mut in_full: Vec<_> = remade.map(|it| it.0).collect();
        // Few changes keep the most of a file, but it may say things in ways that they do not reach.
        // The objects that come out wrong are then stated in full, and failing that the whole scene.
        match attempt(&in_full) {
            Ok((file, differences)) if differences.is_empty() => {
                return Ok(file.with_families(self.lent.clone()));
            }
            Ok((_, differences)) => in_full.extend(differences.objects),
            Err(_) => {
                let pairs = addresses(scene).zip(before.objects.iter().zip(&scene.objects));
                let suspects =
                    pairs.filter(|(_, (old, new))| old != new || new.controls().len() > 1);
                in_full.extend(suspects.map(|(address, _)| address));
            }
        }
        let file = match attempt(&in_full) {
            Ok((file, differences)) if differences.is_empty() => file,
            Err(error) if error.kind() == FileErrorKind::TooLarge => return Err(error),
            _ => Self::written_in(syntax, scene, path, in_own_style)?,
        };
        Ok(file.with_families(self.lent.clone()))
    }

    /// The file with one table for each of the scene's objects, and what those tables stand for.
    fn arranged_for(&self, scene: &Scene) -> Result<(Cow<'_, Self>, Scene), FileError> {
        let (mut before, listed) = (self.scene()?, list_objects(&self.root));
        let pairs = pair(&before.objects, &scene.objects);
        let is_in_line = |(index, object): (usize, &Object)| {
            pairs[index] == Some(index) && listed[index].kind == kind_of(object)
        };
        if listed.len() == pairs.len() && scene.objects.iter().enumerate().all(is_in_line) {
            return Ok((Cow::Borrowed(self), before));
        }
        self.check_room_to_patch()?;
        let tables = Writer::default().scene(scene);
        let slots = addresses(scene).zip(&pairs).filter_map(|((kind, index), old)| {
            Some(Slot {
                kind,
                old: old.map(|it| &listed[it]),
                table: tables.get(kind)?.item(index),
            })
        });
        let syntax = Syntax::of(&self.source.text);
        let text = syntax.arranged(&self.source.text, &self.root, &slots.collect::<Vec<_>>());
        let source = Source {
            name: self.source.name.clone(),
            text: text.ok_or_else(|| self.unpatchable())?,
        };
        let arranged = Self { root: syntax.parse(&source)?, source, ..self.clone() };

        let names: HashMap<_, _> = list_objects(&arranged.root)
            .into_iter()
            .map(|it| ((it.kind, it.index), it.name))
            .collect();
        let old = |((address, new), pair): ((Address, &Object), &Option<usize>)| {
            let old = pair.map(|it| &before.objects[it]).filter(|old| kind_of(old) == kind_of(new));
            let mut object = old.unwrap_or(new).clone();
            // A name that was only implied follows the object's place.
            object.name = names.get(&address).cloned().unwrap_or_default();
            object
        };
        before.objects = addresses(scene).zip(&scene.objects).zip(&pairs).map(old).collect();
        Ok((Cow::Owned(arranged), before))
    }

    /// The text that stands for `scene` where this one stands for `before`.
    fn patched(
        &self,
        before: &Scene,
        scene: &Scene,
        in_full: &[Address],
        path: &Path,
    ) -> Result<String, FileError> {
        let writer = |scene| Writer::after(&self.reader(&[]), &self.root, scene);
        let mut old = writer(before).scene_with(FamilyNames::as_read(before), before);
        let mut new = writer(scene).scene(scene);
        let folder = |path: &Path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
        let is_moving = folder(path).is_none() || self.path().and_then(folder) != folder(path);
        forget_listed_nets(&mut old, &self.root, &new, is_moving);
        forget_indirect_trims(&mut old, &self.root, &new, is_moving);
        // A family that another file lent is not in this one yet.
        if let Some(Node { kind: Kind::Table(families), .. }) = old.get_mut("family") {
            families
                .retain(|it| self.root.get("family").is_some_and(|own| own.get(&it.key).is_some()));
        }
        if !in_full.is_empty() {
            let plain = Writer::default().scene(scene);
            for (tree, from) in [(&mut old, &self.root), (&mut new, &plain)] {
                for &(kind, index) in in_full {
                    let Some((tables, from)) = tree.get_mut(kind).zip(from.get(kind)) else {
                        continue;
                    };
                    tables.items_mut()[index] = from.item(index).clone();
                }
                from.get("assembly").into_iter().for_each(|it| tree.set("assembly", it.clone()));
            }
        }
        if scene.objects.is_empty() && self.root.get("version").is_none() {
            // Only its version tells an empty scene from a file that was cut short.
            old.set("version", false.into());
        }
        let patches = patch::between(&self.root, &old, &new);
        if !patches.is_empty() {
            self.check_room_to_patch()?;
        }
        Syntax::of(&self.source.text)
            .patched(&self.source.text, &patches)
            .ok_or_else(|| self.unpatchable())
    }

    fn check_room_to_patch(&self) -> Result<(), FileError> {
        /// The editors of both syntaxes keep every blank and comma.
        const BYTES_A_VALUE: usize = 900;
        let values = Text { name: "", whole: &self.source.text }.count_of(b',');
        memory::check_room(&self.source.name, BYTES_A_VALUE * values, memory::USE_A_TABLE)
    }

    fn unpatchable(&self) -> FileError {
        FileError::new(format!("cannot put the changes into {}", self.source.name))
    }

    fn written_anew(scene: &Scene, path: &Path) -> Result<Self, FileError> {
        Self::written_in(Syntax::for_path(path), scene, path, |text| text)
    }

    /// A file that states the whole scene. `finish` may add to the text.
    fn written_in(
        syntax: Syntax,
        scene: &Scene,
        path: &Path,
        finish: impl FnOnce(String) -> String,
    ) -> Result<Self, FileError> {
        let text = finish(syntax.document(&Writer::default().scene(scene)));
        let (file, differences) = Self::read_back(path, text, false, scene)?;
        match differences.first(scene) {
            None => Ok(file),
            Some(what) => Err(FileError::new(format!(
                "cannot save {}: a scene file cannot state {what}, which would open as something else",
                path.display()
            ))
            .of_kind(FileErrorKind::Unsupported)),
        }
    }

    /// A file that is yet to be written, and how its scene differs from the one that is meant.
    fn read_back(
        path: &Path,
        text: String,
        may_read_tables: bool,
        meant: &Scene,
    ) -> Result<(Self, Differences), FileError> {
        let mut file = Self::from_source(Source { name: path.display().to_string(), text })?;
        if may_read_tables {
            file = file.stored_at(path);
        }
        let differences = Differences::between(&file.scene()?, meant, &file.root);
        Ok((file.stored_at(path), differences))
    }

    fn write(&self, path: &Path) -> Result<(), FileError> {
        atomic::write(path, |out| out.write_all(self.source.text.as_bytes()))
    }
}

/// One for each object, in their order.
pub(super) fn addresses(scene: &Scene) -> impl Iterator<Item = Address> {
    scene.objects.iter().scan([0; 2], |counts, object| {
        let count = &mut counts[usize::from(kind_of(object) == KINDS[1])];
        *count += 1;
        Some((kind_of(object), *count - 1))
    })
}

/// Makes the points and weights of a table's object count as changed, so that both go into the
/// scene, if either has changed or the scene moves away from the table.
fn forget_listed_nets(old: &mut Node, file: &Node, new: &Node, is_moving: bool) {
    const NET: [&str; 2] = ["points", "weights"];
    for listed in list_objects(file)
        .iter()
        .filter(|it| it.table.get("points").is_some_and(|it| it.as_text().is_some()))
    {
        let Some((old, new)) = old.get_mut(listed.kind).zip(new.get(listed.kind)) else { continue };
        let (old, new) = (&mut old.items_mut()[listed.index], new.item(listed.index));
        if (is_moving || NET.iter().any(|key| old.get(key) != new.get(key)))
            && let Kind::Table(entries) = &mut old.kind
        {
            entries.retain(|entry| !NET.contains(&entry.key.as_str()));
        }
    }
}

/// The same for trims. Points that come from a table or through a transform cannot be changed one
/// by one, so the loops are then written anew.
fn forget_indirect_trims(old: &mut Node, file: &Node, new: &Node, is_moving: bool) {
    const TRIMS: [&str; 2] = ["outline", "hole"];
    for listed in list_objects(file) {
        let Some((old, new)) = old.get_mut(listed.kind).zip(new.get(listed.kind)) else { continue };
        let (old, new) = (&mut old.items_mut()[listed.index], new.item(listed.index));
        let is_changed = TRIMS.iter().any(|key| old.get(key) != new.get(key));
        let must_be_written = |curve: &Node| {
            (table_name(curve).is_some() && (is_moving || is_changed))
                || (is_changed && curve.get("transform").is_some())
        };
        if trim_curves(listed.table).any(must_be_written)
            && let Kind::Table(entries) = &mut old.kind
        {
            entries
                .iter_mut()
                .filter(|it| TRIMS.contains(&it.key.as_str()))
                .for_each(|it| it.value = Node::from(false));
        }
    }
}

fn check_room_to_write(scene: &Scene, path: &Path) -> Result<(), FileError> {
    /// Its nodes in two trees, and its text.
    const BYTES_A_POINT: usize = 500;
    let points: usize = scene.objects.iter().map(|it| it.control().net().points().len()).sum();
    memory::check_room(&path.display().to_string(), BYTES_A_POINT * points, memory::USE_FEWER)
}

impl Scene {
    /// The scene as TOML, with numbers that read back exactly.
    pub fn to_toml(&self) -> String {
        Syntax::Toml.document(&Writer::default().scene(self))
    }

    /// Writes a new scene file: JSON if its name ends in `.json`, and otherwise TOML. To keep
    /// the comments of an existing one, use [`SceneFile::save`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<SceneFile, FileError> {
        check_room_to_write(self, path.as_ref())?;
        let file = SceneFile::written_anew(self, path.as_ref())?;
        file.write(path.as_ref()).map(|()| file)
    }
}
