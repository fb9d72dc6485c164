//! Choosing a file: in the system's dialog, or in one inside the window that needs nothing of the desktop.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{ScrollArea, TextEdit, Ui};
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

pub(in crate::viewer) struct Browser {
    pub purpose: Purpose,
    folder: PathBuf,
    /// Folders end in a slash, and come first.
    entries: Vec<String>,
    name: String,
    problem: Option<String>,
    /// The file that the user has been asked about replacing.
    to_replace: Option<PathBuf>,
    wants_focus: bool,
    pub form: Form,
    /// Whether the system's dialog takes the place of the list of files.
    uses_chooser: bool,
    chooser: Option<Chooser>,
}

impl Browser {
    pub fn new(
        purpose: Purpose,
        document: Option<&Path>,
        name: &str,
        form: Form,
        uses_chooser: bool,
    ) -> Self {
        let name = match Path::new(name) {
            _ if purpose == Purpose::Open => String::new(),
            own if purpose == Purpose::SaveAs && purpose.suits(own) => name.into(),
            own => own.with_extension(purpose.extensions()[0]).display().to_string(),
        };
        let (folder, entries) = (PathBuf::new(), Vec::new());
        let mut browser = Self {
            purpose,
            folder,
            entries,
            name,
            problem: None,
            to_replace: None,
            wants_focus: true,
            form,
            // A page needs only a name for a download.
            uses_chooser: uses_chooser && (!IS_WEB || purpose == Purpose::Open),
            chooser: None,
        };
        let own_folder =
            document.and_then(|path| Some(path.canonicalize().ok()?.parent()?.to_owned()));
        if !IS_WEB {
            browser.enter(&own_folder.unwrap_or_else(|| ".".into()));
        }
        browser
    }

    /// Starts from the folder and the name that were last given for this purpose.
    pub fn recall(&mut self, choices: &Choices) {
        let Some(last) = choices.destinations.iter().find(|last| last.purpose == self.purpose)
        else {
            return;
        };
        self.name.clone_from(&last.name);
        if Path::new(&last.folder).is_dir() {
            self.enter(Path::new(&last.folder));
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

    fn enter(&mut self, folder: &Path) {
        let listing = folder.canonicalize().and_then(|folder| Ok((fs::read_dir(&folder)?, folder)));
        let (listing, folder) = match listing {
            Ok(found) => found,
            Err(error) => return self.problem = Some(format!("{}: {error}", folder.display())),
        };
        let names = listing.flatten().filter_map(|entry| {
            let name =
                entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
            if entry.path().is_dir() {
                Some(name + "/")
            } else {
                self.purpose.suits(&entry.path()).then_some(name)
            }
        });
        self.entries = names.chain(folder.parent().map(|_| "../".into())).collect();
        self.entries.sort_by_key(|name| (name != "../", !name.ends_with('/'), name.to_lowercase()));
        (self.folder, self.problem, self.to_replace) = (folder, None, None);
    }

    /// `Some` once the user is done, with the path unless they cancelled.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Option<PathBuf>> {
        ui.set_width(theme::dialog_width(ui, 500.0));
        ui.heading(self.purpose.title());
        if self.uses_chooser && (self.chooser.is_some() || matches!(self.form, Form::None)) {
            return self.follow_chooser(ui);
        }
        ui.add(
            egui::Label::new(egui::RichText::new(self.folder.display().to_string()).weak())
                .truncate(),
        );
        let is_chosen = !self.uses_chooser && !IS_WEB && self.listing(ui);

        let id = ui.scope_id().with("name");
        // A dialog is first laid out unseen, and nothing in it can have the focus then.
        if ui.is_visible() && std::mem::take(&mut self.wants_focus) {
            fields::focus_and_select(ui.ctx(), id, &self.name);
        }
        let field = TextEdit::singleline(&mut self.name).id(id).hint_text("Name or path");
        if fields::text(ui, field.desired_width(f32::INFINITY), "The name of the file").changed() {
            (self.problem, self.to_replace) = (None, None);
        }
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
        match buttons(ui, &[verb, "Cancel"]).or(is_chosen.then_some(0))? {
            0 if self.uses_chooser => self.follow_chooser(ui),
            0 => self.accept().map(Some),
            _ => Some(None),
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
        let choice = choice
            .or(ui.button("Use the built-in dialog").clicked().then_some(Choice::Unavailable))?;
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

    /// Returns whether a file was double-clicked.
    fn listing(&mut self, ui: &mut Ui) -> bool {
        let height = (ui.ctx().content_rect().height() - 330.0).clamp(60.0, 260.0);
        let (mut clicked, mut is_chosen) = (None, false);
        egui::Frame::canvas(ui.style()).inner_margin(4).show(ui, |ui| {
            let area = ScrollArea::vertical()
                .auto_shrink(false)
                .min_scrolled_height(height)
                .max_height(height);
            area.show_rows(ui, 20.0, self.entries.len(), |ui, rows| {
                ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
                    for entry in &self.entries[rows] {
                        let row = ui.selectable_label(*entry == self.name, entry);
                        is_chosen |= row.double_clicked() && *entry == self.name;
                        clicked = clicked.take().or(row.clicked().then(|| entry.clone()));
                    }
                });
            });
        });
        match clicked {
            Some(folder) if folder.ends_with('/') => self.enter(&self.folder.join(folder)),
            Some(name) if name != self.name => {
                (self.name, self.problem, self.to_replace) = (name, None, None);
            }
            _ => {}
        }
        is_chosen
    }

    fn accept(&mut self) -> Option<PathBuf> {
        self.wants_focus = true;
        let typed = self.name.trim();
        let at_home =
            typed.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        let mut path = at_home.unwrap_or_else(|| self.folder.join(typed));
        if path.is_dir() {
            self.name.clear();
            self.enter(&path);
            return None;
        }
        if self.purpose == Purpose::Open {
            return Some(path);
        }
        if !self.purpose.suits(&path) {
            path.add_extension(self.purpose.extensions()[0]);
        }
        if path.exists() && self.to_replace.as_ref() != Some(&path) {
            self.problem = Some(format!("{} exists already.", path.file_name()?.display()));
            self.to_replace = Some(path);
            return None;
        }
        Some(path)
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
