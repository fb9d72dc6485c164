//! Scene files, in TOML or JSON. `docs/scenes.md` describes the format.
//!
//! Both syntaxes parse to one tree whose nodes know where they stand in the text. Settings
//! from the command line change that tree, so they get the checks and messages that files do.

mod arrange;
mod assembly;
mod axis;
mod comments;
mod comparison;
mod construction;
mod family;
mod family_names;
mod in_memory;
mod listed;
mod look;
mod migration;
mod object;
mod pairing;
mod patch;
mod print;
pub(super) mod reader;
mod save;
mod setting;
mod splice;
mod syntax;
pub(super) mod tables;
pub(super) mod tree;
mod trim;
mod writer;

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::reader::ReadFor;
use self::reader::Reader;
use self::syntax::Syntax;
use self::tables::{Access, Resolved, Tables};
use self::tree::{Node, Source};
use super::import::{Import, Resolver};
use super::text::{self, Text};
use super::{FileError, packed};
use crate::basis::{AxisSpec, Family};
use crate::progress::Progress;
use crate::scene::{Choice, Scene};

/// A scene as its file states it.
///
/// ```
/// # use sinuate::SceneFile;
/// let text = "[[curve]]\npoints = [[0, 0], [1, 2], [3, 0]]\nu = { family = 'nuat', lamda = 1 }";
/// let error = SceneFile::parse("arch.toml", text)?.scene().unwrap_err();
/// assert_eq!(error.line(), Some(3));
/// assert!(error.message().contains("did you mean `lambda`?"));
/// # Ok::<(), sinuate::FileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SceneFile {
    source: Source,
    path: Option<PathBuf>,
    /// Whether it is an old scene that was read as Windows-1252.
    is_migrated: bool,
    root: Node,
    /// What the text means, if another program wrote it. The tree is then empty.
    import: Option<Import>,
    /// Where the tables that it names may come from.
    access: Access,
    /// Families from elsewhere that it may name.
    lent: Vec<Family>,
    /// Whether it may hold no objects although it does not state its version.
    may_be_blank: bool,
}

impl SceneFile {
    /// Reads a scene, or one of the files of other programs that `docs/importing.md` lists.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::open_watched(path.as_ref(), &Progress::new())
    }

    /// A large CAD file reports to the handle, and stops when that is cancelled.
    pub(crate) fn open_watched(path: &Path, progress: &Progress) -> Result<Self, FileError> {
        let bytes = text::read(path)?;
        let beside = Tables::Within(path.parent().unwrap_or(Path::new("")));
        let name = path.display().to_string();
        let file = Self::decoded(&name, bytes.into(), &mut |part| beside.part(part), progress)?;
        Ok(file.stored_at(path))
    }

    /// As a file on the disk, which may name any table from its own folder.
    fn stored_at(self, path: &Path) -> Self {
        let folder = path.parent().unwrap_or(Path::new(""));
        Self { path: Some(path.into()), ..self }.with_any_table_from(folder)
    }

    fn decoded(
        name: &str,
        bytes: Cow<'_, [u8]>,
        resolve: &mut Resolver<'_>,
        progress: &Progress,
    ) -> Result<Self, FileError> {
        let bytes = packed::unpacked(name, bytes)?;
        let mut source = Source { name: name.into(), text: text::decode(name, &bytes)? };
        let migrated = migration::from_windows_1252(&bytes, &source);
        let is_migrated = migrated.is_some();
        source.text = migrated.unwrap_or(source.text);
        // A large file should not be in memory twice while it is parsed.
        drop(bytes);
        Ok(Self { is_migrated, ..Self::watched(source, resolve, progress)? })
    }

    /// Reads bytes as [`SceneFile::open`] would read a file of this name, and never the disk.
    ///
    /// `resolve` is called once for each file that the scene names, as in `points = "net.csv"`,
    /// with that name as it is written. If it fails, so does [`SceneFile::scene`], with its
    /// error as the source. It is also asked for the files of an assembly's parts, by paths that
    /// never lead out of the assembly's folder. A part that it does not give is named as missing.
    pub fn from_bytes(
        name: &str,
        bytes: &[u8],
        mut resolve: impl FnMut(&str) -> io::Result<Vec<u8>>,
    ) -> Result<Self, FileError> {
        let mut resolved = Resolved::default();
        let mut part = |name: &str| resolved.add_part(name, resolve(name));
        let file = Self::decoded(name, bytes.into(), &mut part, &Progress::new())?;
        resolved.add_tables(&file.root, resolve)?;
        Ok(Self { access: Access::Resolved(Arc::new(resolved)), ..file })
    }

    /// Reads a text as [`SceneFile::open`] would read a file of this name. Neither the text nor a
    /// setting can make it read a file, unless [`SceneFile::with_folder`] allows that.
    pub fn parse(name: &str, text: &str) -> Result<Self, FileError> {
        Self::from_source(Source { name: name.into(), text: text::without_mark(text).into() })
    }

    /// Lets the scene and its settings name tables in a folder or below it, as in
    /// `points = "net.csv"`. A name that is absolute or holds `..` is refused. An assembly
    /// gets its parts from there too.
    ///
    /// ```
    /// # use sinuate::SceneFile;
    /// # let folder = tempfile::tempdir()?;
    /// std::fs::write(folder.path().join("arch.csv"), "x,y\n0,0\n1,2\n3,0")?;
    /// let file = SceneFile::parse("arch.toml", "[[curve]]\npoints = 'arch.csv'\nu.family = 'nuat'")?;
    /// assert!(file.scene().is_err());
    /// assert!(file.with_folder(folder.path()).scene().is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.access = Access::Within(folder.into());
        if let Some(import) = self.import.as_mut().filter(|import| import.names_files) {
            let text = Text { name: &self.source.name, whole: &self.source.text };
            match Import::of(text, &mut |part| self.access.tables().part(part), &Progress::new()) {
                Ok(with_parts) => self.import = with_parts,
                // The parts stay named as missing.
                Err(error) => import.warnings.push(error.message().into()),
            }
        }
        self
    }

    /// Lets a file that its user chose name any table, relative to this folder.
    pub(crate) fn with_any_table_from(self, folder: &Path) -> Self {
        Self { access: Access::From(folder.into()), ..self }
    }

    fn from_source(source: Source) -> Result<Self, FileError> {
        Self::watched(source, &mut |part| Tables::Nothing.part(part), &Progress::new())
    }

    fn watched(
        source: Source,
        resolve: &mut Resolver<'_>,
        progress: &Progress,
    ) -> Result<Self, FileError> {
        let text = Text { name: &source.name, whole: &source.text };
        let explain = |error| text.explain(error);
        let (mut root, mut import) =
            (Node::table([]), Import::of(text, resolve, progress).map_err(explain)?);
        if import.is_none() {
            let tree = Syntax::of(&source.text).parse(&source).map_err(explain)?;
            import = Import::of_tree(text, &tree).transpose()?;
            root = if import.is_none() { tree } else { root };
        }
        Ok(Self::new(source, root, import))
    }

    fn new(source: Source, root: Node, import: Option<Import>) -> Self {
        Self {
            source,
            path: None,
            is_migrated: false,
            root,
            import,
            access: Access::Nothing,
            lent: Vec::new(),
            may_be_blank: false,
        }
    }

    /// The families that the file defines. It needs no objects for this.
    pub fn families(&self) -> Result<Vec<Family>, FileError> {
        let mut reader = self.reader(&[]);
        reader.check_version(&self.root)?;
        reader.learn_families(&self.root)?;
        Ok(reader.families.into_iter().map(|(family, _)| family).collect())
    }

    /// Lets the file and its settings name these families too, unless it has its own of that name.
    /// Saving writes those that are used into the file.
    #[must_use]
    pub fn with_families(mut self, families: impl IntoIterator<Item = Family>) -> Self {
        self.lent.extend(families);
        self
    }

    /// Lets a `.toml` or `.json` file that is about to be edited hold nothing yet. Any other file without
    /// objects must state its version, since it may have been cut short, or be no scene at all.
    #[cfg(any(feature = "cli", feature = "interface"))]
    pub(crate) fn or_blank(self) -> Self {
        Self { may_be_blank: super::format::is_named_as_scene(self.name()), ..self }
    }

    /// An empty scene that is in no file yet.
    #[cfg(feature = "interface")]
    pub(crate) fn empty(name: &str) -> Self {
        let source = Source { name: "empty.toml".into(), text: Scene::default().to_toml() };
        let mut file = Self::from_source(source).expect("what the writer writes can be read");
        file.source.name = name.into();
        file
    }

    /// The file as it now is on the disk, with the same lent families.
    #[cfg(feature = "interface")]
    pub(crate) fn reopened(&self, path: &Path) -> Result<Self, FileError> {
        Ok(Self::open(path)?.with_families(self.lent.clone()))
    }

    /// Whether another program wrote the file, so that saving makes a new scene file.
    pub(crate) fn is_imported(&self) -> bool {
        self.import.is_some()
    }

    /// Checks the file and builds its scene.
    pub fn scene(&self) -> Result<Scene, FileError> {
        self.scene_with(&[], None)
    }

    /// The scene after settings of the form `KEY=VALUE`, such as `u.lambda=0.5`. With an
    /// object's name, settings that name no object apply to that one alone.
    pub fn scene_with(
        &self,
        settings: &[String],
        object: Option<&str>,
    ) -> Result<Scene, FileError> {
        Ok(self.read(settings, object, ReadFor::Use)?.0)
    }

    /// The scene after some settings, with the warnings about the file, its tables and the scene.
    pub fn scene_and_warnings(
        &self,
        settings: &[String],
    ) -> Result<(Scene, Vec<String>), FileError> {
        let (scene, of_tables) = self.read(settings, None, ReadFor::Use)?;
        let warnings = [self.warnings(), of_tables, scene.warnings()].concat();
        Ok((scene, warnings))
    }

    /// The scene, and warnings about the tables that it names.
    pub(crate) fn read(
        &self,
        settings: &[String],
        choice: impl Into<Choice>,
        purpose: ReadFor,
    ) -> Result<(Scene, Vec<String>), FileError> {
        let (sources, choice) = (Source::settings(settings), choice.into());
        let mut reader = Reader { purpose, ..self.reader(&sources) };
        reader.check_version(&self.root)?;
        reader.learn_families(&self.root)?;
        let mut root = Cow::Borrowed(&self.root);
        let textless = Source { name: self.source.name.clone(), text: String::new() };
        match &self.import {
            Some(import) if settings.is_empty() => return Ok((import.scene.clone(), Vec::new())),
            // A large model takes long to write as a tree and to read again.
            Some(Import { scene, .. }) if reader.sets_only_the_look() => {
                let (mut root, mut scene) =
                    (writer::Writer::default().scene(&scene.without_model()), scene.clone());
                reader.sources[0] = &textless;
                reader.apply_settings(&mut root, &choice)?;
                return reader.look(&root, &mut scene).map(|()| (scene, Vec::new()));
            }
            Some(import) => {
                let text = Text { name: &self.source.name, whole: &self.source.text };
                let size = reader.size_setting()?.filter(|_| import.is_table);
                let grid = size.map(|size| Import::of_grid(text, size)).transpose()?;
                let scene = &grid.as_ref().unwrap_or(import).scene;
                (root, reader.sources[0]) =
                    (Cow::Owned(writer::Writer::default().scene(scene)), &textless);
            }
            None => {}
        }
        if !settings.is_empty() {
            reader.apply_settings(root.to_mut(), &choice)?;
        }
        let scene = reader.scene(&root)?;
        Ok((scene, counted(reader.warnings.take())))
    }

    /// The axes that settings ask for, for shapes with this many points along each. They start
    /// as B-splines, and may be of lent families.
    pub(crate) fn axes_for(
        &self,
        settings: &[String],
        counts: &[usize],
    ) -> Result<Vec<AxisSpec>, FileError> {
        let sources = Source::settings(settings);
        let reader = self.reader(&sources);
        let keys = &["u", "v"][..counts.len()];
        let axis = |count: &usize| {
            let degree = Node::from(count.saturating_sub(1).clamp(1, 3) as f64);
            Some(Node::table([("family", Some("bspline".into())), ("degree", Some(degree))]))
        };
        let mut root = Node::table([(
            "curve",
            Some(Node::table(keys.iter().copied().zip(counts.iter().map(axis)))),
        )]);
        reader.apply_settings(&mut root, &Choice::default())?;
        let object = root.get("curve").unwrap_or(&root);
        reader.keys(object, "the fitted shape", keys)?;
        keys.iter()
            .zip(counts)
            .map(|(key, &count)| reader.axis(reader.required(object, key, "{}")?, count))
            .collect()
    }

    fn reader<'a>(&'a self, settings: &'a [Source]) -> Reader<'a> {
        let tables = self.access.tables();
        let sources = [&self.source].into_iter().chain(settings).collect();
        Reader { lent: &self.lent, may_be_blank: self.may_be_blank, ..Reader::new(sources, tables) }
    }

    fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The files that the scene's points are in.
    pub(crate) fn listed_paths(&self) -> Vec<PathBuf> {
        tables::table_names(&self.root).map(|name| self.folder().join(name)).collect()
    }

    /// Where the file was read from, unless it is built in or was given in memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    #[cfg(any(feature = "web", all(test, feature = "viewer")))]
    pub(crate) fn text(&self) -> &str {
        &self.source.text
    }

    /// The name and the text of each table that was given with the file's bytes.
    #[cfg(any(feature = "web", all(test, feature = "viewer")))]
    pub(crate) fn given_tables(&self) -> Vec<(&str, &str)> {
        let Access::Resolved(resolved) = &self.access else { return Vec::new() };
        let Resolved(tables) = &**resolved;
        tables.iter().filter_map(|(name, text)| Some((&**name, text.as_deref().ok()?))).collect()
    }

    pub(crate) fn has_same_text(&self, other: &Self) -> bool {
        self.source.text == other.source.text
    }

    /// Things about the file that are allowed, but may surprise.
    pub fn warnings(&self) -> Vec<String> {
        let migration = format!(
            "{} is not UTF-8, so its names were read as Windows-1252; saving it writes UTF-8",
            self.source.name
        );
        let found = self.import.iter().flat_map(|import| import.warnings.clone());
        self.is_migrated.then_some(migration).into_iter().chain(found).collect()
    }
}

/// A scene may name hundreds of tables that are alike. Each warning comes once, and only the first
/// few in full.
fn counted(mut warnings: Vec<String>) -> Vec<String> {
    const MOST: usize = 2;
    let mut seen = std::collections::HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    if warnings.len() > MOST + 1 {
        let more = warnings.split_off(MOST).len();
        warnings.push(format!("the tables have {more} more warnings"));
    }
    warnings
}

impl Scene {
    /// Reads a scene from a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        SceneFile::open(path)?.scene()
    }

    /// Reads a scene from memory, as [`SceneFile::from_bytes`] does.
    ///
    /// ```
    /// # use std::io::ErrorKind;
    /// # use sinuate::Scene;
    /// let text = "[[curve]]\npoints = 'arch.csv'\nu = { family = 'nuat' }";
    /// let scene = Scene::from_bytes("arch.toml", text.as_bytes(), |name| match name {
    ///     "arch.csv" => Ok("x,y\n0,0\n1,2\n3,0".into()),
    ///     _ => Err(ErrorKind::NotFound.into()),
    /// })?;
    /// assert_eq!(scene.objects[0].shape.net().points().len(), 3);
    /// # Ok::<(), sinuate::FileError>(())
    /// ```
    pub fn from_bytes(
        name: &str,
        bytes: &[u8],
        resolve: impl FnMut(&str) -> io::Result<Vec<u8>>,
    ) -> Result<Self, FileError> {
        SceneFile::from_bytes(name, bytes, resolve)?.scene()
    }

    /// Reads a scene from TOML or JSON, and reads no file. For a text that names tables, use
    /// [`Scene::from_bytes`] or [`SceneFile::with_folder`].
    pub fn parse(text: &str) -> Result<Self, FileError> {
        SceneFile::parse("scene", text)?.scene()
    }
}
