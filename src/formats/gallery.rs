//! The scenes that are built into the program.

use std::io;
use std::path::Path;

use super::{FileError, FileErrorKind, SceneFile};
use crate::progress::Progress;
use crate::suggest::expected_one_of;

struct Entry {
    name: &'static str,
    text: &'static str,
    /// What to try with the scene in the viewer.
    #[cfg_attr(not(feature = "interface"), expect(dead_code, reason = "only the viewer shows it"))]
    hint: &'static str,
}

macro_rules! scenes {
    ($($name:literal: $hint:literal),* $(,)?) => {
        &[$(Entry { name: $name, text: include_str!(concat!("../../scenes/", $name, ".toml")), hint: $hint }),*]
    };
}

const GALLERY: &[Entry] = scenes![
    "vase": "Drag λ to fill out the profile, and α and β to sharpen the flutes.",
    "torus": "Take λ to −1, and the exact circles become squares.",
    "sphere": "It is exact at λ = 0. Lower λ to see it turn angular.",
    "hull": "Move α and β along v to change the turn of the bilge.",
    "shell": "Choose Zebra under Look to judge how smooth it is.",
    "chair": "Click the arrow beside a slider to tighten one part alone.",
    "gem": "Raise λ to melt the facets.",
    "ripples": "The bumps are all alike. Only α and β make the waves grow.",
    "trefoil": "Move λ along v to take the tube from round to square.",
    "goblet": "Reshape the profile, or open the turn with its angle.",
    "lampshade": "Move α and β, and watch the holes follow the surface.",
    "leaf": "Curl it with λ. The outline and the holes stay on it.",
    "open-curves": "A greater λ draws a curve nearer to its polygon.",
    "closed-curves": "Click a curve to get its sliders, and compare three families.",
    "loop": "Lower α and β to shrink the loop to a cusp.",
    "tension": "Raise the tension until the curve hugs its polygon.",
    "formula-lambda": "Type another formula for λ(t) to reshape the lobes.",
    "formula-bezier": "Choose “Edit the formulas” to change the basis itself.",
    "formula-spline": "Its basis is typed as formulas. Take a to π/2 for a round section.",
];

impl SceneFile {
    /// The names of the built-in scenes.
    pub fn gallery() -> impl Iterator<Item = &'static str> + Clone {
        GALLERY.iter().map(|entry| entry.name)
    }

    /// The name of each built-in scene, and a line on what to try with it.
    #[cfg(feature = "interface")]
    pub(crate) fn gallery_with_hints() -> impl Iterator<Item = (&'static str, &'static str)> {
        GALLERY.iter().map(|entry| (entry.name, entry.hint))
    }

    /// Opens a file or, if there is none of that name, a built-in scene, as the commands do. A large CAD
    /// file reports to the handle, and stops when that is cancelled.
    pub fn open_or_gallery(path: impl AsRef<Path>, progress: &Progress) -> Result<Self, FileError> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        if !path.is_file()
            && let Some(file) = Self::from_gallery(&name)
        {
            return Ok(file);
        }
        if !path.exists() && !name.contains(['.', '/', '\\']) {
            let expected = expected_one_of(&name, Self::gallery());
            let message = format!("`{name}` is no file and no built-in scene; {expected}");
            let cause = io::Error::from(io::ErrorKind::NotFound);
            return Err(FileError::new(message).of_kind(FileErrorKind::Io).caused_by(cause));
        }
        Self::open_watched(path, progress)
    }

    /// The built-in scene of this name.
    pub fn from_gallery(name: &str) -> Option<Self> {
        let Entry { text, .. } = GALLERY.iter().find(|entry| entry.name == name)?;
        // These name no tables themselves, so any name comes from the caller's own settings.
        Some(Self::parse(name, text).ok()?.with_any_table_from(Path::new("")))
    }
}
