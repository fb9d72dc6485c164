//! A page's copy of its whole state, which the browser keeps over a reload.
//!
//! The copy has three parts, so that a turn of the camera does not store a large file again.

use std::collections::BTreeMap;
use std::io::ErrorKind;

use serde::{Deserialize, Serialize};

use super::workspace::{Ledger, Resumption, Workspace};
use crate::viewer::Document;
use crate::viewer::app::App;
use crate::{FileError, SceneFile};

/// The parts of a copy. As an update, it lacks those that have not changed.
#[derive(Clone, Default)]
pub(in crate::viewer) struct TabCopy {
    /// A [`Heading`] on one line, and then the text of the file that was opened or saved last.
    pub file: Option<Vec<u8>>,
    /// The text of the edited scene. It is empty if the scene is as its file has it.
    pub edits: Option<Vec<u8>>,
    pub workspace: Option<Vec<u8>>,
}

#[derive(Serialize, Deserialize)]
struct Heading {
    name: String,
    /// The text of each table that came with the file, by its name there.
    tables: BTreeMap<String, String>,
}

impl TabCopy {
    /// The parts that have changed since the ledger was last asked. A figure has no work to keep.
    pub fn update(ledger: &mut Ledger, app: &App) -> Option<Self> {
        let (document, due) =
            (&app.editor.document, ledger.take_due(app).filter(|_| app.figure.is_none())?);
        let edits =
            || if document.is_edited() { document.scene().to_toml().into() } else { Vec::new() };
        Some(Self {
            file: due.has_new_file.then(|| file_part(document.file())),
            edits: due.has_new_scene.then(edits),
            workspace: Some(due.workspace.to_json()),
        })
    }

    pub fn open(&self) -> Result<Resumption, FileError> {
        let damaged = || FileError::new("the copy that this tab kept is damaged");
        let mut lines = self.file.as_deref().unwrap_or_default().splitn(2, |&byte| byte == b'\n');
        let (heading, text) = lines.next().zip(lines.next()).ok_or_else(damaged)?;
        let Heading { name, tables } = serde_json::from_slice(heading).map_err(|_| damaged())?;
        let table = |name: &str| Ok(tables.get(name).ok_or(ErrorKind::NotFound)?.clone().into());
        let document =
            Document::new(SceneFile::from_bytes(&name, text, table)?.or_blank(), &[], None)?;
        let edits = (self.edits.as_deref().filter(|edits| !edits.is_empty()))
            .map(|edits| SceneFile::from_bytes("edits.toml", edits, table)?.scene())
            .transpose()?;
        Ok(Resumption {
            document,
            edits,
            workspace: self.workspace.as_deref().and_then(Workspace::from_json),
        })
    }
}

fn file_part(file: &SceneFile) -> Vec<u8> {
    let tables = file.given_tables().into_iter().map(|(name, text)| (name.into(), text.into()));
    let heading = Heading { name: file.name().into(), tables: tables.collect() };
    [&serde_json::to_vec(&heading).unwrap_or_default(), &b"\n"[..], file.text().as_bytes()].concat()
}
