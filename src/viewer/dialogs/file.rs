//! Choosing a file, and the options that go with it. The system's dialog chooses the file. Where there
//! is none, the user types a path.

use std::path::{Path, PathBuf};

use egui::{TextEdit, Ui};
use serde::{Deserialize, Serialize};

use crate::ExportFormat;
use crate::viewer::dialogs::Choices;
use crate::viewer::dialogs::buttons;
use crate::viewer::dialogs::{ExportForm, FilmForm};
use crate::viewer::panels::fields;
use crate::viewer::platform::{Choice, Chooser, IS_WEB};
use crate::viewer::theme;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::viewer) enum Purpose {
    Open,
    SaveAs,
    Export,
    Screenshot,
    Record,
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::SaveAs => "Save as",
            Self::Export => "Export",
            Self::Screenshot => "Screenshot",
            Self::Record => "Record a film",
        }
    }

    /// The extensions of the files that suit. The first is added to a name without one.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Open => &crate::formats::import::EXTENSIONS,
            Self::SaveAs => &["toml", "json"],
            Self::Export => &["glb", "3mf", "stl", "obj", "ply", "step", "stp", "json"],
            Self::Screenshot => &["png"],
            Self::Record => &["gif", "png", "apng"],
        }
    }

    fn suits(self, path: &Path) -> bool {
        path.extension().is_some_and(|found| {
            self.extensions().iter().any(|known| found.eq_ignore_ascii_case(known))
        })
    }
}

/// The options that go with a file's name.
pub(in crate::viewer) enum Form {
    None,
    Export(ExportForm),
    Film(Box<FilmForm>),
}

/// Where the last file of a kind was to go.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Destination {
    purpose: Purpose,
    folder: String,
    name: String,
}

pub(in crate::viewer) struct FileDialog {
    pub purpose: Purpose,
    pub form: Form,
    /// The folder that a relative path starts from. A page has none.
    folder: PathBuf,
    /// The text of the path field.
    name: String,
    problem: Option<String>,
    /// The file that the user has been asked about replacing.
    to_replace: Option<PathBuf>,
    wants_focus: bool,
    /// Whether the system's dialog has the last word on the path.
    uses_chooser: bool,
    chooser: Option<Chooser>,
}

impl FileDialog {
    /// Starts in the folder of the open `document`, and offers `name` with a suitable extension.
    pub fn new(
        purpose: Purpose,
        document: Option<&Path>,
        name: &str,
        form: Form,
        has_chooser: bool,
    ) -> Self {
        let name = match Path::new(name) {
            _ if purpose == Purpose::Open => String::new(),
            own if purpose == Purpose::SaveAs && purpose.suits(own) => name.into(),
            own => own.with_extension(purpose.extensions()[0]).display().to_string(),
        };
        let own_folder =
            document.and_then(|path| Some(path.canonicalize().ok()?.parent()?.to_owned()));
        Self {
            purpose,
            form,
            folder: own_folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default(),
            name,
            problem: None,
            to_replace: None,
            wants_focus: true,
            // A page needs only a name for a download.
            uses_chooser: has_chooser && (!IS_WEB || purpose == Purpose::Open),
            chooser: None,
        }
    }

    /// Starts from the folder and the name that were last given for this purpose.
    pub fn recall(&mut self, choices: &Choices) {
        let Some(last) = choices.destinations.iter().find(|last| last.purpose == self.purpose)
        else {
            return;
        };
        self.name.clone_from(&last.name);
        if Path::new(&last.folder).is_dir() {
            self.folder = last.folder.clone().into();
        }
    }

    pub fn note_choices(&self, choices: &mut Choices) {
        match &self.form {
            Form::None => {}
            Form::Export(form) => choices.export.clone_from(&form.choices),
            Form::Film(form) => choices.film = form.choices,
        }
        if !matches!(self.purpose, Purpose::Open | Purpose::SaveAs) && !self.name.trim().is_empty()
        {
            let (folder, name) = (self.folder.display().to_string(), self.name.clone());
            choices.destinations.retain(|last| last.purpose != self.purpose);
            choices.destinations.push(Destination { purpose: self.purpose, folder, name });
        }
    }

    /// `Some` once the user is done, with the path unless they cancelled.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Option<PathBuf>> {
        ui.set_width(theme::dialog_width(ui, 500.0));
        ui.heading(self.purpose.title());
        if self.uses_chooser && (self.chooser.is_some() || matches!(self.form, Form::None)) {
            return self.follow_chooser(ui);
        }
        self.path_field(ui);
        match &mut self.form {
            Form::None => {}
            Form::Export(form) => {
                let extension =
                    Path::new(&self.name).extension().unwrap_or_default().to_string_lossy();
                form.show(
                    ui,
                    ExportFormat::from_extension(&extension).unwrap_or(ExportFormat::Glb),
                );
            }
            Form::Film(form) => form.show(ui),
        }
        match &self.problem {
            Some(problem) => drop(ui.colored_label(theme::ERROR, problem)),
            None if self.purpose == Purpose::Open => {
                drop(ui.weak(format!(".{}", self.purpose.extensions().join("  ."))));
            }
            None => self.extension_choice(ui),
        }
        let verb = match self.purpose {
            Purpose::Open => "Open",
            _ if self.to_replace.is_some() => "Replace",
            _ if self.uses_chooser => "Save…",
            _ => "Save",
        };
        match buttons(ui, &[verb, "Cancel"])? {
            0 if self.uses_chooser => self.follow_chooser(ui),
            0 => self.accept().map(Some),
            _ => Some(None),
        }
    }

    fn path_field(&mut self, ui: &mut Ui) {
        let folder = egui::RichText::new(self.folder.display().to_string()).weak();
        ui.add(egui::Label::new(folder).truncate());

        let id = ui.scope_id().with("name");
        // A dialog is first laid out unseen, and nothing in it can have the focus then.
        if ui.is_visible() && std::mem::take(&mut self.wants_focus) {
            fields::focus_and_select(ui.ctx(), id, &self.name);
        }
        let field = TextEdit::singleline(&mut self.name).id(id).hint_text("Name or path");
        if fields::text(ui, field.desired_width(f32::INFINITY), "The name of the file").changed() {
            (self.problem, self.to_replace) = (None, None);
        }
    }

    fn extension_choice(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            for extension in self.purpose.extensions() {
                let is_own = Path::new(&self.name)
                    .extension()
                    .is_some_and(|own| own.eq_ignore_ascii_case(extension));
                if ui
                    .selectable_label(is_own, format!(".{extension}"))
                    .on_hover_text(format_help(extension))
                    .clicked()
                {
                    self.name =
                        Path::new(&self.name).with_extension(extension).display().to_string();
                }
            }
        });
    }

    /// Opens the system's dialog if it is not open yet, and returns as [`Self::show`] does.
    fn follow_chooser(&mut self, ui: &mut Ui) -> Option<Option<PathBuf>> {
        let open = || Chooser::open(self.purpose, &self.folder, &self.name, ui.ctx());
        let choice = self.chooser.get_or_insert_with(open).choice();
        ui.label("Choose the file in the dialog that has opened.");
        let choice =
            choice.or(ui.button("Type a path instead").clicked().then_some(Choice::Unavailable))?;
        (self.chooser, self.uses_chooser) = (None, false);
        ui.ctx().request_repaint();
        match choice {
            Choice::Cancelled => Some(None),
            Choice::Unavailable => None,
            Choice::File(path) if self.purpose == Purpose::Open || self.purpose.suits(&path) => {
                self.folder = path.parent().unwrap_or(&self.folder).into();
                self.name = path.file_name().unwrap_or_default().display().to_string();
                Some(Some(path))
            }
            // With an extension added it is another file, which the system has not asked about.
            Choice::File(path) => {
                self.name = path.display().to_string();
                self.accept().map(Some)
            }
        }
    }

    /// The path in the field, unless the user must first correct it or agree to replace its file.
    fn accept(&mut self) -> Option<PathBuf> {
        self.wants_focus = true;
        let typed = self.name.trim();
        let at_home =
            typed.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        let mut path = at_home.unwrap_or_else(|| self.folder.join(typed));
        if typed.is_empty() {
            return self.refuse("Type the name of a file.".into());
        }
        if path.is_dir() {
            return self.refuse(format!("{typed} is a folder. Add the name of a file."));
        }
        if self.purpose == Purpose::Open {
            // The dialog stays open after a slip, so that a long path need not be typed again.
            return if path.exists() {
                Some(path)
            } else {
                self.refuse(format!("There is no file {typed}."))
            };
        }
        if !IS_WEB && let Some(folder) = path.parent().filter(|folder| !folder.is_dir()) {
            return self.refuse(format!("There is no folder {}.", folder.display()));
        }
        if !self.purpose.suits(&path) {
            path.add_extension(self.purpose.extensions()[0]);
        }
        if path.exists() && self.to_replace.as_ref() != Some(&path) {
            let question = format!("{} exists already.", path.file_name()?.display());
            self.to_replace = Some(path);
            return self.refuse(question);
        }
        Some(path)
    }

    fn refuse(&mut self, problem: String) -> Option<PathBuf> {
        self.problem = Some(problem);
        None
    }
}

/// What a format that the viewer writes is good for.
fn format_help(extension: &str) -> &'static str {
    match extension {
        "toml" => "A scene, in text that is easy to edit",
        "json" => "JSON: a scene when saving, and geomdl's NURBS when exporting",
        "glb" => "glTF: a coloured mesh, for the web and for game engines",
        "3mf" | "stl" => "A mesh for a 3D printer",
        "obj" | "ply" => "A mesh that most 3D programs read",
        "step" | "stp" => "Smooth surfaces for CAD programs",
        "gif" => "A film that plays everywhere, in 256 colours",
        _ => "PNG, in full colour",
    }
}
