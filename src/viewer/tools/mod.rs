//! What the pointer does in the picture: picking, dragging and drawing, and the marks that show it.

pub(super) mod gizmo;
pub(super) mod grid;
pub(super) mod grip;
pub(super) mod loops;
pub(super) mod marks;
pub(super) mod picker;
pub(super) mod pointer;
pub(super) mod pull;
pub(super) mod sketch;
