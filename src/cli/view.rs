//! `sinuate view`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::failure::{Failure, Outcome};
use super::input::Selection;
use super::render::Look;
use super::{output, values};
use crate::SceneFile;
use crate::viewer::{self, Document, Loading, Start};

/// A file that takes longer to read gets a window with its progress.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Args)]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene. One that does not exist can be created
    #[arg(default_value = "vase", hide_default_value = true)]
    scene: PathBuf,
    /// The size of the window, in points
    #[arg(long, value_name = "WxH", default_value = "1280x800", value_parser = values::picture_size)]
    size: [u32; 2],
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    look: Look,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let settings = [self.selection.settings.clone(), self.look.settings()].concat();
        let choice = self.selection.choice();
        if self.is_to_be_created() {
            let file = SceneFile::empty(&self.scene.to_string_lossy())
                .with_families(self.selection.lenders.families()?);
            let start = Start::Create(self.scene.clone());
            return viewer::run(Document::new(file, &settings, None)?, start, self.size).map_err(
                |error| {
                    Failure::refused(format!(
                        "{} does not exist yet: {error}",
                        self.scene.display()
                    ))
                },
            );
        }
        let document = if Loading::suits(&self.scene) {
            let lent = self.selection.lenders.families()?;
            let mut loading = Loading::start(self.scene.clone(), lent, settings, choice);
            let Some(outcome) = loading.wait(PATIENCE) else {
                let stand_in = Document::new(SceneFile::empty(""), &[], None)?;
                return viewer::run(stand_in, Start::Load(loading), self.size)
                    .map_err(Failure::refused);
            };
            outcome.inspect(|it| output::warn(it.file().warnings()))?
        } else {
            Document::new(self.selection.open(&self.scene)?.or_blank(), &settings, choice)?
        };
        self.selection.chosen(document.scene())?;
        output::warn(document.scene().warnings());
        viewer::run(document, Start::Show, self.size).map_err(Failure::refused)
    }

    fn is_to_be_created(&self) -> bool {
        let is_scene = self.scene.extension().is_some()
            && values::check_scene_name(&self.scene, Path::new("")).is_ok();
        let has_folder = self.scene.parent().is_some_and(|it| it == "" || it.is_dir());
        is_scene
            && has_folder
            && !self.scene.exists()
            && SceneFile::from_gallery(&self.scene.to_string_lossy()).is_none()
    }
}
