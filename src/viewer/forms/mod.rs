//! The options that the dialogs for an export and for a film have below the file's name.

mod export;
mod film;

pub(super) use export::ExportForm;
pub(super) use film::FilmForm;
