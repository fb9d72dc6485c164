//! Telling what a file is, from its name and its first lines. Every command reads files through this.

use std::path::Path;

use super::cad::iges;
use super::import::{EXTENSIONS, gotools, patches};
use super::table::geomdl;
use super::text::Text;
use super::{FileError, FileErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    /// Ours, or geomdl's JSON.
    Scene,
    Step,
    Iges,
    Obj,
    GoTools,
    Bpt,
    IndexedPatches,
    GeomdlGrid,
    Table,
    /// Whichever reader was asked will say what is wrong with it.
    Unknown,
}

const STEP_EXTENSIONS: [&str; 4] = ["step", "stp", "stpz", "p21"];
const IGES_EXTENSIONS: [&str; 2] = ["iges", "igs"];

/// Formats that are not read: a name, the extensions, and how a file of it may start.
const FOREIGN: [(&str, &[&str], &[&str]); 12] = [
    ("an STL mesh", &["stl"], &[]),
    ("a PLY mesh", &["ply"], &["ply\n", "ply\r"]),
    ("an OFF mesh", &["off"], &["OFF\n", "OFF\r"]),
    ("glTF", &["gltf", "glb"], &[]),
    ("a Rhino model", &["3dm"], &["3D Geometry File Format"]),
    ("a Blender file", &["blend"], &["BLENDER"]),
    ("a DXF drawing", &["dxf"], &["0\nSECTION", "0\r\nSECTION"]),
    ("an SVG drawing", &["svg"], &["<svg"]),
    ("XML", &["xml", "x3d"], &["<?xml"]),
    ("YAML", &["yaml", "yml"], &["%YAML", "shape:\n", "shape:\r"]),
    ("a spreadsheet; save it as CSV", &["xlsx", "xls", "ods"], &[]),
    ("a NumPy or MATLAB array; save it as CSV", &["npy", "npz", "mat"], &[]),
];

/// In small letters, and without its dot.
pub(super) fn extension(name: &str) -> String {
    Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether a file's name alone says that it is a scene.
pub(crate) fn is_named_as_scene(name: &str) -> bool {
    ["toml", "json"].contains(&&*extension(name))
}

/// Whether a file's name says that it is STEP or IGES.
pub(super) fn is_named_as_cad(name: &str) -> bool {
    let extension = extension(name);
    STEP_EXTENSIONS.contains(&&*extension) || IGES_EXTENSIONS.contains(&&*extension)
}

/// Whether a text starts as ISO 10303-21 does, perhaps after comments.
fn starts_step(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some((_, after)) = rest.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        rest = after.trim_start();
    }
    rest.starts_with("ISO-10303-21")
}

/// Refuses a format that is known, but not read. `start` may be empty.
pub(super) fn refuse_foreign(name: &str, start: &str) -> Result<(), FileError> {
    let (extension, start) = (extension(name), start.trim_start());
    let by_content = FOREIGN.iter().find(|it| it.2.iter().any(|sign| start.starts_with(sign)));
    match by_content.or_else(|| FOREIGN.iter().find(|it| it.1.contains(&&*extension))) {
        None => Ok(()),
        Some((kind, ..)) => {
            let known = EXTENSIONS.join(", .");
            let message = format!("cannot read {name}, which is {kind}; expected one of .{known}");
            Err(FileError::new(message).of_kind(FileErrorKind::Unsupported))
        }
    }
}

impl Format {
    pub fn of(text: Text<'_>) -> Result<Self, FileError> {
        /// Lines that are looked at. Comments and a title may come before the data.
        const TOP: usize = 200;

        let extension = extension(text.name);
        if is_named_as_scene(text.name) {
            return Ok(Self::Scene);
        }
        if starts_step(text.whole) {
            return Ok(Self::Step);
        }
        if text.lines().next().is_some_and(iges::is_start) {
            return Ok(Self::Iges);
        }
        let lines = text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
        let top: Vec<_> = lines.take(TOP).collect();
        let [first, second, third] = [0, 1, 2].map(|index| top.get(index).copied().unwrap_or(""));
        if !["csv", "tsv"].contains(&&*extension) && top.iter().any(|line| starts_scene(line)) {
            return Ok(Self::Scene);
        }
        refuse_foreign(text.name, text.whole)?;
        let after_count = first.parse::<u64>().map_or(0, |_| patches::words(second).count());
        Ok(match &*extension {
            known if STEP_EXTENSIONS.contains(&known) => Self::Step,
            known if IGES_EXTENSIONS.contains(&known) => Self::Iges,
            "obj" => Self::Obj,
            "g2" => Self::GoTools,
            "cpt" | "cptw" => Self::GeomdlGrid,
            _ if geomdl::is_row(first) => Self::GeomdlGrid,
            "csv" | "tsv" => Self::Table,
            _ if after_count == 16 => Self::IndexedPatches,
            "bpt" => Self::Bpt,
            _ if gotools::is_start(first, second) => Self::GoTools,
            _ if text.lines().any(|line| line.starts_with("cstype ")) => Self::Obj,
            _ if after_count == 2 && patches::words(third).count() == 3 => Self::Bpt,
            "txt" | "dat" | "xyz" => Self::Table,
            _ if super::table::has_rows(text) => Self::Table,
            _ => Self::Unknown,
        })
    }

    /// What to call it after "is".
    pub fn name(self) -> &'static str {
        match self {
            Self::Scene => "a scene",
            Self::Step => "STEP",
            Self::Iges => "IGES",
            Self::Obj => "Wavefront OBJ",
            Self::GoTools => "a GoTools file",
            Self::Bpt | Self::IndexedPatches => "a list of Bézier patches",
            Self::GeomdlGrid | Self::Table | Self::Unknown => "a table",
        }
    }
}

/// Whether a line opens a JSON object, or is a key or header that only a scene has.
fn starts_scene(line: &str) -> bool {
    const KEYS: [&str; 6] = ["curve", "surface", "family", "camera", "display", "light"];
    if let Some(rest) = line.strip_prefix('{') {
        return !rest
            .trim_start()
            .starts_with(|it: char| it.is_ascii_digit() || "{-+.".contains(it));
    }
    let name = line.trim_start_matches(['[', ' ', '"', '\'']);
    let rest = KEYS.iter().find_map(|key| name.strip_prefix(key));
    rest.map(|rest| rest.trim_start_matches([' ', '\t', '"', '\''])).is_some_and(|rest| {
        if line.starts_with('[') {
            return rest.starts_with([']', '.']);
        }
        let value = rest.strip_prefix('=').map(str::trim_start);
        value.is_some_and(|it| it.starts_with(['[', '{']))
            || (rest.starts_with('.') && rest.contains('='))
    })
}
