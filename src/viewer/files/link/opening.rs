//! Reading a link, which only a page does.

use std::io::{self, Read};
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use flate2::read::DeflateDecoder;
use serde_json::Value;

use super::{Link, MOST_SLIDERS};
use crate::viewer::Document;
use crate::viewer::app::App;
use crate::viewer::document::figure::{Figure, Slider};
use crate::{FileError, SceneFile};

/// A link that states no aspect is taken to be made in the default window, whose picture is square.
const USUAL_ASPECT: f64 = 1.0;
/// A longer name of a file is cut.
const LONGEST_NAME: usize = 100;

impl App {
    /// Opens `#scene=…`, or a name from the gallery such as `#torus`.
    pub fn open_link(&mut self, fragment: &str, most_bytes: usize) -> Result<(), FileError> {
        let fragment = fragment.trim_start_matches('#');
        let Some(encoded) = fragment.strip_prefix("scene=") else {
            let file = SceneFile::from_gallery(if fragment.is_empty() { "vase" } else { fragment })
                .ok_or_else(|| {
                    FileError::new("the link holds no scene, and names none of the gallery")
                })?;
            self.open(Document::new(file, &[], None)?);
            return Ok(());
        };
        let Link { name, scene, object, together, aspect, sliders } =
            Link::decode(encoded, most_bytes)?;
        // The name must not make the text pass for another format, or a download go elsewhere.
        let name: String = name.unwrap_or_default().chars().take(LONGEST_NAME).collect();
        let name =
            format!("{}.toml", Path::new(&name).file_stem().unwrap_or("scene".as_ref()).display());
        let no_files = |_: &str| Err(io::Error::other("a link cannot name files"));
        let file = SceneFile::from_bytes(&name, scene.as_bytes(), no_files)?;
        self.open(Document::new(file, &[], object.as_deref())?);
        self.editor.is_picked = false;
        self.editor.habits.edits_all = together.unwrap_or(self.editor.habits.edits_all);
        self.picture.made_for = Some(aspect.unwrap_or(USUAL_ASPECT));
        self.figure =
            sliders.map(|sliders| Figure { sliders, scene: self.editor.document.scene().clone() });
        Ok(())
    }
}

impl Link {
    pub fn decode(encoded: &str, most_bytes: usize) -> Result<Self, FileError> {
        let broken =
            || FileError::new("the link is damaged; it may have been cut short on its way");
        let (bytes, mut text) =
            (BASE64_URL_SAFE_NO_PAD.decode(encoded).map_err(|_| broken())?, Vec::new());
        DeflateDecoder::new(&bytes[..])
            .take(most_bytes as u64 + 1)
            .read_to_end(&mut text)
            .map_err(|_| broken())?;
        if text.len() > most_bytes {
            let limit = most_bytes >> 20;
            return Err(FileError::new(format!(
                "the link holds more than {limit} MiB, which is the limit"
            )));
        }
        let fields: Value = serde_json::from_slice(&text).map_err(|_| broken())?;
        let text_of = |key: &str| fields[key].as_str().map(String::from);
        let slider = |text: &Value| Slider::parse(text.as_str()?);
        Ok(Self {
            name: text_of("name"),
            scene: text_of("scene").ok_or_else(broken)?,
            object: text_of("object"),
            together: fields["together"].as_bool(),
            aspect: fields["aspect"].as_f64(),
            sliders: (fields["sliders"].as_array())
                .map(|all| all.iter().take(MOST_SLIDERS).filter_map(slider).collect()),
        })
    }
}
