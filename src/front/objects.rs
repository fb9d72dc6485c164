//! Changing and writing a scene that is kept in memory.

use std::collections::HashMap;
use std::path::Path;

use crate::formats::is_same_file;
use crate::{
    ExportFormat, ExportOptions, ExportReport, Family, FileError, Object, Progress, Scene,
    SceneFile, Shape,
};

/// Gives objects new shapes, adds those whose names are new, and removes those that get `None`.
pub fn put_shapes(scene: &mut Scene, shapes: Vec<(String, Option<Shape>)>) -> Result<(), String> {
    let places = scene.objects.iter().enumerate().map(|(index, it)| (it.name.clone(), index));
    let places: HashMap<_, _> = places.collect();
    for (name, shape) in shapes {
        match (places.get(&name), shape) {
            _ if name.trim().is_empty() => return Err("a name cannot be empty".into()),
            (Some(&index), Some(shape)) => {
                scene.objects[index] = scene.objects[index].with_shape(shape);
            }
            (None, Some(shape)) => scene.objects.push(Object::new(name, shape)),
            // Marked and removed later, so that the other places stay right.
            (Some(&index), None) => scene.objects[index].name.clear(),
            (None, None) => {}
        }
    }
    scene.objects.retain(|it| !it.name.is_empty());
    let used = distinct(scene.shapes().flat_map(Shape::all_axes).map(|axis| axis.family()))?;
    // A family that no axis uses any more gives its name up to one that is used.
    scene.families.retain(|old| distinct(used.iter().chain([old])).is_ok());
    Ok(())
}

/// One of each family. Files know a family by its name alone, so two of one name are an error.
pub(super) fn distinct<'a>(
    families: impl Iterator<Item = &'a Family>,
) -> Result<Vec<Family>, String> {
    let mut found: Vec<Family> = Vec::new();
    for family in families {
        match found.iter().find(|it| it.name().eq_ignore_ascii_case(family.name())) {
            None => found.push(family.clone()),
            Some(other) if other.is_like(family) => {}
            Some(_) => {
                return Err(format!(
                    "found two different families named `{}` in one scene; rename one",
                    family.name()
                ));
            }
        }
    }
    Ok(found)
}

/// [`Scene::export_to_path`] for a scene that came from a file. Only a scene may replace that file,
/// and it keeps the comments.
pub fn export(
    scene: &Scene,
    source: Option<&SceneFile>,
    path: &Path,
    options: &ExportOptions,
    progress: &Progress,
) -> Result<ExportReport, FileError> {
    let format = path.extension().and_then(|it| ExportFormat::from_extension(it.to_str()?));
    let input = source.and_then(SceneFile::path).filter(|it| is_same_file(it, path));
    if let Some(input) = input.filter(|_| format != Some(ExportFormat::Toml)) {
        return Err(FileError::of_options(format!(
            "the output would replace the input, {}",
            input.display()
        )));
    }
    match source.filter(|_| format == Some(ExportFormat::Toml)) {
        Some(file) => {
            let (scene, report) = scene.scaled_for(options, progress)?;
            file.save(&scene, path).map(|_| report)
        }
        None => scene.export_to_path(path, options, progress),
    }
}
