//! Takes typed values out of the tree, and says where and why when it cannot.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use glam::DVec3;

use super::tables::Tables;
use super::tree::{Entry, Kind, Node, Source, Span};
use crate::basis::{Family, MAX_MAGNITUDE, is_usable};
use crate::formats::{FileError, FileErrorKind};
use crate::scene::{Color, Keyword, Scene};
use crate::suggest::expected_one_of;
use crate::suggest::nearest;

pub(in crate::formats) type Result<T> = std::result::Result<T, FileError>;

/// The version of the format that this program reads and writes.
pub(in crate::formats) const VERSION: f64 = 1.0;

pub(in crate::formats) struct Reader<'a> {
    /// The file, then each setting.
    pub sources: Vec<&'a Source>,
    /// Those that the file defines, each with its table.
    pub families: Vec<(Family, Node)>,
    /// Those of another file, which its axes may use too.
    pub lent: &'a [Family],
    /// Where the files that it names are.
    pub tables: Tables<'a>,
    pub warnings: RefCell<Vec<String>>,
    pub purpose: ReadFor,
    pub may_be_blank: bool,
}

/// What a scene is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReadFor {
    Use,
    /// Lets through families whose weights do not sum to 1, and families without any object.
    Check,
}

impl<'a> Reader<'a> {
    pub fn new(sources: Vec<&'a Source>, tables: Tables<'a>) -> Self {
        Self {
            sources,
            families: Vec::new(),
            lent: &[],
            tables,
            warnings: RefCell::default(),
            purpose: ReadFor::Use,
            may_be_blank: false,
        }
    }

    /// Comes first, since a newer file may well hold keys that are unknown here.
    pub fn check_version(&self, root: &Node) -> Result<()> {
        if let Some(version) = root.get("version")
            && self.number(version)? != VERSION
        {
            let error = self.unexpected(version, "version 1; a newer sinuate may read this file");
            return Err(error.of_kind(FileErrorKind::Unsupported));
        }
        Ok(())
    }

    pub fn scene(&self, root: &Node) -> Result<Scene> {
        self.keys(
            root,
            "a scene",
            &[
                "version", "unit", "family", "surface", "curve", "assembly", "camera", "display",
                "light",
            ],
        )?;
        let mut scene = Scene {
            objects: self.objects(root)?,
            unit: self.optional(root, "unit", Self::keyword)?,
            assembly: self.optional(root, "assembly", Self::assembly)?.unwrap_or_default(),
            families: self.families.iter().map(|(family, _)| family.clone()).collect(),
            ..Scene::default()
        };
        scene.unit = scene.known_unit();
        scene.set_missing(scene.missing().to_vec());
        self.look(root, &mut scene)?;
        self.check_parts(&scene, root.get("assembly").unwrap_or(root))?;
        scene.share_placements();
        Ok(scene)
    }

    /// Gives a scene the camera and the look of a tree.
    pub fn look(&self, root: &Node, scene: &mut Scene) -> Result<()> {
        scene.camera = self.optional(root, "camera", Self::camera)?.unwrap_or_default();
        scene.display = self.optional(root, "display", Self::display)?.unwrap_or_default();
        scene.light = self.optional(root, "light", Self::light)?.unwrap_or_default();
        Ok(())
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> FileError {
        let source = self.sources[span.source as usize];
        if source.text.is_empty() {
            return FileError::new(format!("{}: {}", source.name, message.into()));
        }
        FileError::at(&source.name, &source.text, span.bytes(), message)
    }

    pub fn unexpected(&self, node: &Node, expected: &str) -> FileError {
        self.error(node.span, format!("found {}, expected {expected}", node.describe()))
    }

    /// Checks that a node is a table with no other keys than these.
    pub fn keys(&self, table: &Node, what: &str, known: &[&str]) -> Result<()> {
        if !matches!(table.kind, Kind::Table(_)) {
            return Err(self.unexpected(table, &format!("a table for {what}")));
        }
        match table.entries().iter().find(|entry| !known.contains(&entry.key.as_str())) {
            None => Ok(()),
            Some(entry) => Err(self.unknown(
                entry.key_span,
                &format!("key `{}` in {what}", entry.key),
                &entry.key,
                known.iter().copied(),
            )),
        }
    }

    pub fn unknown<'c>(
        &self,
        span: Span,
        what: &str,
        found: &str,
        choices: impl IntoIterator<Item = &'c str>,
    ) -> FileError {
        self.error(span, format!("unknown {what}; {}", expected_one_of(found, choices)))
    }

    pub fn required<'n>(&self, table: &'n Node, key: &str, example: &str) -> Result<&'n Node> {
        let is_slip = |entry: &&Entry| nearest(&entry.key, &[key]).is_some();
        let missing = || match table.entries().iter().find(is_slip) {
            Some(slip) => self
                .error(slip.key_span, format!("unknown key `{}`; did you mean `{key}`?", slip.key)),
            None => self.error(
                table.span,
                format!("found no `{key}`, expected one such as {key} = {example}"),
            ),
        };
        table.get(key).ok_or_else(missing)
    }

    pub fn optional<'n, T>(
        &self,
        table: &'n Node,
        key: &str,
        read: impl FnOnce(&Self, &'n Node) -> Result<T>,
    ) -> Result<Option<T>> {
        table.get(key).map(|node| read(self, node)).transpose()
    }

    pub fn number(&self, node: &Node) -> Result<f64> {
        match node.kind {
            Kind::Number(number) if is_usable(number) => Ok(number),
            Kind::Number(found) => Err(self.error(
                node.span,
                format!("found {found:?}, expected a finite number within ±{MAX_MAGNITUDE:e}"),
            )),
            _ => Err(self.unexpected(node, "a number")),
        }
    }

    /// An optional number that must lie in a range.
    pub fn bounded(
        &self,
        table: &Node,
        key: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>> {
        self.optional(table, key, |_, node| match self.number(node)? {
            number if range.contains(&number) => Ok(number),
            _ => Err(self.unexpected(
                node,
                &format!("`{key}` from {:?} to {:?}", range.start(), range.end()),
            )),
        })
    }

    pub fn count(&self, node: &Node) -> Result<usize> {
        match self.number(node)? {
            number if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
            _ => Err(self.unexpected(node, "a whole number that is not negative")),
        }
    }

    pub fn flag(&self, node: &Node) -> Result<bool> {
        if let Kind::Flag(flag) = node.kind {
            Ok(flag)
        } else {
            Err(self.unexpected(node, "`true` or `false`"))
        }
    }

    pub fn text<'n>(&self, node: &'n Node) -> Result<&'n str> {
        node.as_text().ok_or_else(|| self.unexpected(node, "text in quotes"))
    }

    pub fn keyword<T: Keyword>(&self, node: &Node) -> Result<T> {
        let word = self.text(node)?;
        T::from_word(word.trim())
            .ok_or_else(|| self.unknown(node.span, &format!("value `{word}`"), word, T::words()))
    }

    pub fn list<'n>(&self, node: &'n Node, of: &str) -> Result<&'n [Node]> {
        match &node.kind {
            Kind::List(items) => Ok(items),
            _ => Err(self.unexpected(node, &format!("a list of {of}"))),
        }
    }

    pub fn numbers(&self, node: &Node) -> Result<Vec<f64>> {
        self.list(node, "numbers")?.iter().map(|item| self.number(item)).collect()
    }

    pub fn point(&self, node: &Node) -> Result<DVec3> {
        match node.items() {
            [x, y] => Ok(DVec3::new(self.number(x)?, self.number(y)?, 0.0)),
            [x, y, z] => Ok(DVec3::new(self.number(x)?, self.number(y)?, self.number(z)?)),
            [_, _, _, _] => Err(self
                .unexpected(node, "a point of two or three coordinates; weights go in `weights`")),
            _ => Err(self.unexpected(node, "a point of two or three coordinates")),
        }
    }

    pub fn color(&self, node: &Node) -> Result<Color> {
        node.as_text()
            .and_then(Color::parse)
            .ok_or_else(|| self.unexpected(node, "a colour such as \"#5b9bd5\""))
    }
}
