//! A scene in the fragment of a URL: `#scene=`, and then JSON that is deflated and in base64url.
//!
//! Anyone can send a link, so it is read within limits and can name no file.

use std::io::{self, Read, Write};
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde_json::{Value, json};

use super::Document;
use super::figure::Slider;
use crate::{FileError, SceneFile};

/// Browsers take links of 2 MB at most, and scenes shrink to about a quarter.
const MOST_BYTES: u64 = 16 << 20;
/// More would leave no room for the picture.
pub(super) const MOST_SLIDERS: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Link {
    pub name: String,
    /// The text of a scene file.
    pub scene: String,
    /// The object whose sliders are shown.
    pub object: Option<String>,
    /// With these, the page shows nothing but them and the picture.
    pub sliders: Option<Vec<Slider>>,
}

impl Link {
    pub fn fragment(&self) -> String {
        let sliders =
            self.sliders.as_ref().map(|all| all.iter().map(Slider::to_string).collect::<Vec<_>>());
        let text = json!({ "name": self.name, "scene": self.scene, "object": self.object, "sliders": sliders });
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
        let bytes = encoder.write_all(text.to_string().as_bytes()).and_then(|()| encoder.finish());
        format!("#scene={}", BASE64_URL_SAFE_NO_PAD.encode(bytes.unwrap_or_default()))
    }

    /// Opens `#scene=…`, or a name from the gallery such as `#torus`.
    #[cfg_attr(
        not(any(test, feature = "web")),
        expect(dead_code, reason = "only a page opens links")
    )]
    pub fn open(fragment: &str) -> Result<(Document, Option<Vec<Slider>>), FileError> {
        let fragment = fragment.trim_start_matches('#');
        let Some(encoded) = fragment.strip_prefix("scene=") else {
            let file = SceneFile::from_gallery(if fragment.is_empty() { "vase" } else { fragment });
            let file = file.ok_or_else(|| {
                FileError::new("the link holds no scene, and names none of the gallery")
            })?;
            return Ok((Document::new(file, &[], None)?, None));
        };
        let Self { name, scene, object, sliders } = Self::decode(encoded)?;
        let no_files = |_: &str| Err(io::Error::other("a link cannot name files"));
        let file = SceneFile::from_bytes(&name, scene.as_bytes(), no_files)?;
        Ok((Document::new(file, &[], object.as_deref())?, sliders))
    }

    fn decode(encoded: &str) -> Result<Self, FileError> {
        let broken =
            || FileError::new("the link is damaged; it may have been cut short on its way");
        let (bytes, mut text) =
            (BASE64_URL_SAFE_NO_PAD.decode(encoded).map_err(|_| broken())?, Vec::new());
        DeflateDecoder::new(&bytes[..])
            .take(MOST_BYTES + 1)
            .read_to_end(&mut text)
            .map_err(|_| broken())?;
        if text.len() as u64 > MOST_BYTES {
            return Err(FileError::new(format!(
                "the link holds more than {} MiB, which is the limit",
                MOST_BYTES >> 20
            )));
        }
        let fields: Value = serde_json::from_slice(&text).map_err(|_| broken())?;
        let slider = |it: &Value| Slider::parse(it.as_str()?);
        // The name must not make the text pass for another format, or a download go elsewhere.
        let name: String = fields["name"].as_str().unwrap_or_default().chars().take(100).collect();
        let stem = Path::new(&name).file_stem().unwrap_or("scene".as_ref()).to_string_lossy();
        Ok(Self {
            name: format!("{stem}.toml"),
            scene: fields["scene"].as_str().ok_or_else(broken)?.into(),
            object: fields["object"].as_str().map(String::from),
            sliders: fields["sliders"]
                .as_array()
                .map(|all| all.iter().take(MOST_SLIDERS).filter_map(slider).collect()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn link(name: &str, scene: &str) -> Link {
        Link { name: name.into(), scene: scene.into(), object: None, sliders: None }
    }

    #[test]
    fn a_link_gives_back_its_scene_and_its_sliders() {
        let scene = SceneFile::from_gallery("lampshade").unwrap().scene().unwrap();
        let sliders = ["u.alpha", "1.v.mu"].map(Slider::parse).into_iter().collect::<Option<_>>();
        assert!(sliders.is_some());
        let fragment =
            Link { sliders: sliders.clone(), ..link("../a <b>.step", &scene.to_toml()) }.fragment();
        let (document, found) = Link::open(&fragment).unwrap();
        assert_eq!(
            (document.scene(), found, document.name()),
            (&scene, sliders, "a <b>.toml".into())
        );
    }

    #[test]
    fn a_bad_link_is_refused_with_its_cause() {
        let table = link("a", "[[curve]]\npoints = 'Cargo.toml'\nu.family = 'nuat'").fragment();
        for (fragment, cause) in [
            (&*link("a", &" ".repeat(MOST_BYTES as usize)).fragment(), "more than 16 MiB"),
            (&table, "cannot name files"),
            (&table[..table.len() - 12], "cut short"),
            ("#scene=<script>", "damaged"),
            ("#teapot", "names none of the gallery"),
        ] {
            let message = Link::open(fragment).err().unwrap().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
