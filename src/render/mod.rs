//! Draws scenes: into any wgpu render pass, or as finished pictures.

mod budget;
mod calls;
mod canvas;
mod edges;
mod error;
mod grids;
mod label;
mod layout;
mod legend;
mod overlay;
mod painter;
mod pipelines;
mod renderer;
mod rims;
mod sampling;
mod scale;
mod sheet;
mod shot;
#[cfg(feature = "cli")]
mod sliders;
mod software;
mod spread;
mod stage;
mod studio;
mod survey;
mod view;
mod visible;

pub use error::PictureError;
pub use painter::Painter;
pub use pipelines::TargetFormat;
pub use renderer::Renderer;
pub use shot::Shot;
pub use view::View;

#[cfg(feature = "interface")]
pub(crate) use {
    canvas::Canvas,
    legend::Legend,
    renderer::{Extras, Highlight},
    sampling::Quality,
    scale::{Scale, with_true_curvature},
    software::Software,
    stage::Stage,
    survey::Survey,
};
#[cfg(feature = "cli")]
pub(crate) use {
    pipelines::shader_sources,
    sliders::{Slider, SliderPanel},
};
