//! A scene in the fragment of a URL: `#scene=`, and then JSON that is deflated and in base64url.
//!
//! Anyone can send a link, so it is read within limits and can name no file.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use serde_json::json;

use crate::viewer::document::figure::Slider;

/// A link may unpack to this many bytes. Scenes shrink to about a quarter, so that is ample for the
/// longest address.
pub(in crate::viewer) const MOST_BYTES: usize = 16 << 20;
/// A saved page holds its own program, so it can be trusted as far as any file that is opened.
pub(in crate::viewer) const MOST_BYTES_IN_PAGE: usize = 256 << 20;
/// More would leave no room for the picture.
pub(in crate::viewer) const MOST_SLIDERS: usize = 32;

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::viewer) struct Link {
    /// The name of the scene's file.
    pub name: Option<String>,
    /// The text of a scene file.
    pub scene: String,
    /// The object whose sliders are shown.
    pub object: Option<String>,
    /// Whether a slider moves all objects of the same family. Without it, the viewer decides.
    pub together: Option<bool>,
    /// The width over the height of the picture that the scene's camera was chosen for.
    pub aspect: Option<f64>,
    /// The sliders of a figure, which shows nothing but them and the picture.
    pub sliders: Option<Vec<Slider>>,
}

impl Link {
    fn json(&self) -> String {
        let Self { name, scene, object, together, aspect, sliders } = self;
        let sliders =
            sliders.as_ref().map(|all| all.iter().map(Slider::to_string).collect::<Vec<_>>());
        json!({
            "name": name, "scene": scene, "object": object,
            "together": together, "aspect": aspect, "sliders": sliders,
        })
        .to_string()
    }

    /// The size that the limits apply to.
    pub fn unpacked_bytes(&self) -> usize {
        self.json().len()
    }

    pub fn fragment(&self) -> String {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
        let bytes = encoder.write_all(self.json().as_bytes()).and_then(|()| encoder.finish());
        format!("#scene={}", BASE64_URL_SAFE_NO_PAD.encode(bytes.unwrap_or_default()))
    }
}

#[cfg(any(test, feature = "web"))]
mod opening;
