//! The options in the dialogs for an export, a film and a link.

mod export;
mod film;
mod share;

pub(super) use export::ExportForm;
pub(super) use film::FilmForm;
pub(super) use share::{ShareForm, Sharing};
