//! Scenes and their files. Like a shape, a scene never changes: each edit returns another.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use sinuate::glam::{DAffine3, DMat4};
use sinuate::{CheckReport, Fairing, FileError, Progress, SceneFile};

use crate::axis::Family;
use crate::error::{self, invalid};
use crate::shape::Shape;
use crate::work::{briefly, interruptibly};

pub struct Document {
    pub scene: sinuate::Scene,
    /// Where it came from, so that saving keeps the comments.
    pub file: Option<Arc<SceneFile>>,
    /// For an assembly, the scene with every part in its place.
    placed: OnceLock<Option<sinuate::Scene>>,
}

impl Document {
    /// What Python sees. The unplaced parts of an assembly would pass for the model.
    pub fn placed(&self) -> &sinuate::Scene {
        let placed = self.placed.get_or_init(|| match self.scene.flattened() {
            Cow::Owned(scene) => Some(scene),
            Cow::Borrowed(_) => None,
        });
        placed.as_ref().unwrap_or(&self.scene)
    }
}

/// A [`sinuate::Instance`] with what the scene knows about it. Python gets it as a dict.
#[derive(IntoPyObject)]
struct InstanceFields {
    name: String,
    label: Option<String>,
    parent: Option<usize>,
    part: Option<usize>,
    placement: [[f64; 4]; 4],
    to_scene: [[f64; 4]; 4],
    is_hidden: bool,
    objects: Vec<String>,
}

/// A [`sinuate::Part`] with its shapes and their names. Python gets it as a dict.
#[derive(IntoPyObject)]
struct PartFields {
    name: String,
    shapes: Vec<(String, Shape)>,
    instances: Vec<usize>,
}

fn rows(placement: DAffine3) -> [[f64; 4]; 4] {
    DMat4::from(placement).transpose().to_cols_array_2d()
}

#[pyclass(frozen, module = "sinuate._native")]
pub struct Scene(pub Arc<Document>);

#[pymethods]
impl Scene {
    #[new]
    fn empty() -> Self {
        Self::new(sinuate::Scene::default(), None)
    }

    /// With `text`, the path is only its name, and tables are read only within `folder`. Returns the
    /// warnings too.
    #[staticmethod]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        text: Option<String>,
        folder: Option<PathBuf>,
        settings: Vec<String>,
        families: Vec<Family>,
    ) -> PyResult<(Self, Vec<String>)> {
        let read = move |progress: &Progress| -> Result<_, FileError> {
            let mut file = match text {
                Some(text) => SceneFile::parse(&path.to_string_lossy(), &text)?,
                None => SceneFile::open_or_gallery(&path, progress)?,
            };
            if let Some(folder) = folder {
                file = file.with_folder(folder);
            }
            let file = file.with_families(families.into_iter().map(|it| it.0));
            let (scene, warnings) = file.scene_and_warnings(&settings)?;
            Ok((Self::new(scene, Some(file.into())), warnings))
        };
        interruptibly(py, |progress| read(progress).map_err(error::of_file))
    }

    fn names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |it, _| Ok(it.placed().objects.iter().map(|it| it.name.clone()).collect()))
    }

    fn shape(&self, py: Python<'_>, index: usize) -> PyResult<Shape> {
        briefly(py, || {
            let object =
                self.0.placed().objects.get(index).ok_or_else(|| invalid("no such object"))?;
            Ok(object.shape.clone().into())
        })
    }

    fn instances(&self, py: Python<'_>) -> PyResult<Vec<InstanceFields>> {
        self.ask(py, |Document { scene, .. }, _| {
            let each = scene.instances().iter().zip(scene.placements()).zip(scene.placed_names());
            let fields = each.map(|((instance, to_scene), objects)| InstanceFields {
                name: instance.name.clone(),
                label: instance.label.clone(),
                parent: instance.parent,
                part: instance.part,
                placement: rows(instance.placement),
                to_scene: rows(to_scene),
                is_hidden: instance.is_hidden,
                objects,
            });
            Ok(fields.collect())
        })
    }

    fn parts(&self, py: Python<'_>) -> PyResult<Vec<PartFields>> {
        self.ask(py, |Document { scene, .. }, _| {
            let named = |&index: &usize| {
                let object = &scene.objects[index];
                (object.name.clone(), object.shape.clone().into())
            };
            let fields = scene.parts().into_iter().map(|part| PartFields {
                shapes: part.objects.iter().map(named).collect(),
                name: part.name,
                instances: part.instances,
            });
            Ok(fields.collect())
        })
    }

    fn only_part(&self, py: Python<'_>, name: String) -> PyResult<Self> {
        self.edited(py, move |old, _| {
            let unknown = || invalid(format!("unknown part `{name}`; `instances()` has the names"));
            old.scene.only_part(&name).ok_or_else(unknown)
        })
    }

    /// `None` removes an object.
    fn with_shapes(&self, py: Python<'_>, shapes: Vec<(String, Option<Shape>)>) -> PyResult<Self> {
        self.edited(py, |old, _| {
            let shapes = shapes
                .into_iter()
                .map(|(name, shape)| (name, shape.map(|shape| (*shape.0).clone())));
            old.placed().with_shapes(shapes).map_err(invalid)
        })
    }

    fn with_settings(
        &self,
        py: Python<'_>,
        settings: Vec<String>,
        families: Vec<Family>,
    ) -> PyResult<Self> {
        let families: Vec<_> = families.into_iter().map(|it| it.0).collect();
        self.edited(py, move |old, _| {
            old.scene
                .with_settings(&settings, &families, old.file.as_deref())
                .map_err(error::of_values)
        })
    }

    fn faired(&self, py: Python<'_>, is_local: bool) -> PyResult<Self> {
        self.edited(py, move |old, progress| {
            let mut scene = old.scene.clone();
            let fairing = if is_local { Fairing::Local } else { Fairing::PerAxis };
            scene.fair(None, fairing, progress).map_err(invalid)?;
            Ok(scene)
        })
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |it, _| Ok(it.scene.warnings()))
    }

    fn check(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |document, progress| {
            let report = CheckReport::of_scene(&document.scene, progress).map_err(invalid)?;
            Ok(report.to_json().to_string())
        })
    }

    fn analyze(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |document, progress| {
            Ok(document.scene.analysis_json(progress).map_err(invalid)?.to_string())
        })
    }

    fn to_toml(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |it, _| Ok(it.scene.to_toml()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.ask(py, move |Document { scene, file, .. }, _| {
            let saved = file.as_ref().map_or_else(|| scene.save(&path), |it| it.save(scene, &path));
            saved.map(drop).map_err(error::of_file)
        })
    }
}

impl Scene {
    fn new(scene: sinuate::Scene, file: Option<Arc<SceneFile>>) -> Self {
        Self(Document { scene, file, placed: OnceLock::new() }.into())
    }

    pub fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Document, &Progress) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let document = self.0.clone();
        interruptibly(py, move |progress| work(&document, progress))
    }

    fn edited(
        &self,
        py: Python<'_>,
        edit: impl FnOnce(&Document, &Progress) -> PyResult<sinuate::Scene> + Send + 'static,
    ) -> PyResult<Self> {
        self.ask(py, |old, progress| Ok(Self::new(edit(old, progress)?, old.file.clone())))
    }
}
