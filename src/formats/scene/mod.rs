//! Scene files, in TOML or JSON. `docs/scenes.md` describes the format.
//!
//! Both syntaxes parse to one tree whose nodes know where they stand in the text. Settings
//! from the command line change that tree, so they get the checks and messages that files do.

mod axis;
mod family;
mod look;
mod object;
mod patch;
mod print;
mod reader;
mod save;
mod setting;
mod syntax;
mod tree;
mod writer;

use std::path::{Path, PathBuf};

use self::reader::Reader;
use self::syntax::Syntax;
use self::tree::{Node, Source};
use super::FileError;
use super::text::{self, Encoding};
use crate::scene::Scene;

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
    encoding: Encoding,
    root: Node,
}

impl SceneFile {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let (text, encoding) = text::read(path)?;
        let file = Self::from_source(Source { name: path.display().to_string(), text })?;
        Ok(Self { path: Some(path.into()), encoding, ..file })
    }

    /// Reads TOML or JSON. Errors call the text by `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, FileError> {
        Self::from_source(Source { name: name.into(), text: text.into() })
    }

    fn from_source(source: Source) -> Result<Self, FileError> {
        let root = Syntax::of(&source.text).parse(&source)?;
        Ok(Self { source, path: None, encoding: Encoding::default(), root })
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
        self.read(settings, object, true)
    }

    /// Without `checks_sums`, families whose weights do not sum to 1 are let through.
    pub(crate) fn read(
        &self,
        settings: &[String],
        object: Option<&str>,
        checks_sums: bool,
    ) -> Result<Scene, FileError> {
        let sources: Vec<_> = settings
            .iter()
            .map(|text| Source { name: "--set".into(), text: text.clone() })
            .collect();
        let mut reader = Reader::new([&self.source].into_iter().chain(&sources).collect());
        reader.check_version(&self.root)?;
        reader.learn_families(&self.root, checks_sums)?;
        if settings.is_empty() {
            return reader.scene(&self.root);
        }
        let mut root = self.root.clone();
        reader.apply_settings(&mut root, object)?;
        reader.scene(&root)
    }

    /// Where the file was read from, unless it is built in or was given as text.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    pub(crate) fn has_same_text(&self, other: &Self) -> bool {
        self.source.text == other.source.text
    }

    /// Things about the file that are allowed, but may surprise.
    pub fn warnings(&self) -> Vec<String> {
        let guess =
            format!("{} is not UTF-8; its names were read as Windows-1252", self.source.name);
        self.encoding.is_guess().then_some(guess).into_iter().collect()
    }
}

impl Scene {
    /// Reads a scene from a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        SceneFile::open(path)?.scene()
    }

    /// Reads a scene from TOML or JSON.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        SceneFile::parse("scene", text)?.scene()
    }
}
