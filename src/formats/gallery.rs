//! The scenes that are built into the program.

use std::path::Path;

use super::SceneFile;

macro_rules! scenes {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenes/", $name, ".toml")))),*]
    };
}

const GALLERY: &[(&str, &str)] = scenes![
    "vase",
    "torus",
    "sphere",
    "hull",
    "shell",
    "chair",
    "gem",
    "ripples",
    "trefoil",
    "goblet",
    "lampshade",
    "leaf",
    "open-curves",
    "closed-curves",
    "loop",
    "tension",
    "formula-lambda",
    "formula-bezier",
    "formula-spline",
];

impl SceneFile {
    /// The names of the built-in scenes.
    pub fn gallery() -> impl Iterator<Item = &'static str> + Clone {
        GALLERY.iter().map(|&(name, _)| name)
    }

    /// The built-in scene of this name.
    pub fn from_gallery(name: &str) -> Option<Self> {
        let (name, text) = GALLERY.iter().find(|(known, _)| *known == name)?;
        // These name no tables themselves, so any name comes from the caller's own settings.
        Some(Self::parse(name, text).ok()?.with_any_table_from(Path::new("")))
    }
}
