//! The language of scene files, for scenes and axes that are in no file.

use std::path::Path;

use super::SceneFile;
use super::tables::Access;
use super::tree::{Node, Source};
use crate::basis::{AxisSpec, Family};
use crate::formats::FileError;
use crate::formats::import::Import;
use crate::geometry::Shape;
use crate::scene::{Scene, distinct_families};

impl Scene {
    /// A copy after settings such as `u.lambda=0.5`. They may name the scene's own families, and these
    /// `families` too. They may name tables only if the file `origin`, which the scene came from, may.
    ///
    /// ```
    /// # use sinuate::SceneFile;
    /// let torus = SceneFile::from_gallery("torus").unwrap().scene()?;
    /// let square = torus.with_settings(&["u.lambda=-1".into()], &[], None)?;
    /// assert_eq!(square.objects[0].shape.u().values("lambda").unwrap()[0], -1.0);
    /// # Ok::<(), sinuate::FileError>(())
    /// ```
    pub fn with_settings(
        &self,
        settings: &[String],
        families: &[Family],
        origin: Option<&SceneFile>,
    ) -> Result<Self, FileError> {
        let used = self.shapes().flat_map(Shape::all_axes).map(|axis| axis.family());
        let typed = used.filter(|family| family.definition().is_some());
        let known = distinct_families(families.iter().chain(typed).chain(&self.families))
            .map_err(|error| FileError::new(error.to_string()).caused_by(error))?;
        let mut file = SceneFile::holding(self.clone()).with_families(known);
        file.access = match origin.map(|origin| &origin.access) {
            None => Access::Nothing,
            // The settings come later than the file, and so name tables as the caller would.
            Some(Access::From(_)) => Access::From(Path::new("").into()),
            Some(access) => access.clone(),
        };
        Ok(Self { families: self.families.clone(), ..file.scene_with(settings, None)? })
    }
}

impl AxisSpec {
    /// Reads an axis as a scene states it, from an inline table of TOML. The table may name a built-in
    /// family, or one of `families`.
    ///
    /// ```
    /// # use sinuate::{AxisSpec, Ends};
    /// let axis = AxisSpec::parse("{ family = 'qct', ends = 'closed' }", [])?;
    /// assert_eq!(axis.ends, Ends::Closed);
    /// # Ok::<(), sinuate::FileError>(())
    /// ```
    pub fn parse(
        table: &str,
        families: impl IntoIterator<Item = Family>,
    ) -> Result<Self, FileError> {
        let file = SceneFile::holding(Scene::default()).with_families(families);
        // The count of points only chooses the family that the table then replaces.
        Ok(file.axes_for(&[format!("u={table}")], &[0])?.remove(0))
    }
}

impl SceneFile {
    /// A file without text that stands for a scene, so that settings can change it.
    pub(crate) fn holding(scene: Scene) -> Self {
        let (source, mut import) =
            (Source { name: "scene".into(), text: String::new() }, Import::default());
        import.scene = scene;
        Self { may_be_blank: true, ..Self::new(source, Node::table([]), Some(import)) }
    }
}
