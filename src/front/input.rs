//! Reading scenes, settings and axes.

use std::io::ErrorKind;
use std::path::Path;

use super::objects::distinct;
use crate::formats::ReadFor;
use crate::suggest::expected_one_of;
use crate::{AxisSpec, Family, FileError, FileErrorKind, Progress, Scene, SceneFile, Shape};

/// Opens a file or, if there is none of that name, a scene of the gallery.
pub fn open(path: &Path, progress: &Progress) -> Result<SceneFile, FileError> {
    let name = path.to_string_lossy();
    if !path.is_file() {
        if let Some(file) = SceneFile::from_gallery(&name) {
            return Ok(file);
        }
        if !path.exists() && !name.contains(['.', '/', '\\']) {
            let expected = expected_one_of(&name, SceneFile::gallery());
            let error =
                FileError::new(format!("`{name}` is no file and no built-in scene; {expected}"));
            return Err(error
                .of_kind(FileErrorKind::Io)
                .caused_by(std::io::Error::from(ErrorKind::NotFound)));
        }
    }
    SceneFile::open_watched(path, progress)
}

/// A file's scene after some settings, with every warning about the two.
pub fn read(file: &SceneFile, settings: &[String]) -> Result<(Scene, Vec<String>), FileError> {
    let (scene, of_tables) = file.read(settings, None, ReadFor::Use)?;
    let warnings = [file.warnings(), of_tables, scene.warnings()].concat();
    Ok((scene, warnings))
}

/// A scene after settings such as `u.lambda=0.5`, which may name these families too. They may name
/// tables only if the file that the scene came from may.
pub fn with_settings(
    scene: &Scene,
    origin: Option<&SceneFile>,
    settings: &[String],
    families: &[Family],
) -> Result<Scene, FileError> {
    let used = scene.shapes().flat_map(Shape::all_axes).map(|axis| axis.family());
    let used = used.filter(|it| it.definition().is_some());
    let known =
        distinct(families.iter().chain(used).chain(&scene.families)).map_err(FileError::new)?;
    let mut file = SceneFile::holding(scene.clone()).with_families(known);
    if let Some(origin) = origin {
        file = file.with_access_of(origin);
    }
    let mut changed = file.scene_with(settings, None)?;
    changed.families.clone_from(&scene.families);
    Ok(changed)
}

/// Reads an axis from an inline table of TOML, which may name this family too.
pub fn axis(table: &str, family: Option<Family>) -> Result<AxisSpec, FileError> {
    let file = SceneFile::holding(Scene::default()).with_families(family);
    // The count of points only chooses the family that the table then replaces.
    Ok(file.axes_for(&[format!("u={table}")], &[0])?.remove(0))
}
