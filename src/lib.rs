//! Spline curves and surfaces with shape parameters, tessellated and drawn on the GPU.
//!
//! Shape parameters change a shape without moving its control points. Knots and parameters go
//! into storage buffers, compute shaders evaluate dense grids, and a render pass shades them.
//! A plain f64 evaluator, [`Surface::evaluate`], is the reference for it all.
//!
//! | To | Use |
//! |---|---|
//! | build a shape | [`Family`], [`AxisSpec`], [`Curve`], [`Surface`] |
//! | start from a stock shape, or make a surface from curves | [`Primitive`], [`Construction`] |
//! | change its knots, degree or family | [`Shape::edited`], [`Shape::split`], [`Surface::matched`] |
//! | cut holes in it | [`Trims`] |
//! | read one from a file, or from memory | [`Scene::open`], [`Scene::from_bytes`], [`SceneFile`] |
//! | walk the tree of a STEP or IGES assembly | [`Scene::instances`], [`Scene::parts`], [`Scene::only_part`], [`Scene::flattened`] |
//! | get numbers | [`Surface::evaluate`], or [`Evaluator`] on a [`Grid`] |
//! | get vertex buffers | [`Gpu`] and [`Mesh`], or [`CpuMesh`]; [`Grid::within`] for a tolerance |
//! | get indexed triangles, with no GPU | [`Triangles::of_scene`] |
//! | draw | [`Renderer`] in your own pass, or [`Painter`] for a finished picture |
//! | type in a basis | [`Definition`], [`Formula`], [`AxisReport`], [`CheckReport`] |
//! | model | [`Fitted`], [`Shape::constrain_by_shape`], [`Shape::constrain_by_points`], [`Revolution`] |
//! | analyse | [`CurveReport`], [`SurfaceReport`], [`Scene::analysis_json`], [`Sensitivity`], [`Figure`] |
//! | write files | [`Scene::export_to_path`], [`Scene::export_to`], [`Shape::to_nurbs`], [`SceneFile::save`] |
//! | watch or stop long work | [`Progress`] |
//!
//! # On your own device
//!
//! ```
//! use sinuate::{
//!     AxisSpec, Direction, Family, Gpu, Grid, Mesh, Object, Renderer, Scene, Surface,
//!     TargetFormat, View, wgpu,
//! };
//! # let descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
//! # let instance = wgpu::Instance::new(descriptor.with_env());
//! # let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
//! # let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
//! # let attachment = |format| device.create_texture(&wgpu::TextureDescriptor {
//! #     label: None,
//! #     size: wgpu::Extent3d { width: 640, height: 480, depth_or_array_layers: 1 },
//! #     mip_level_count: 1,
//! #     sample_count: 1,
//! #     dimension: wgpu::TextureDimension::D2,
//! #     format,
//! #     usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
//! #     view_formats: &[],
//! # }).create_view(&Default::default());
//! # let (color, depth) = (wgpu::TextureFormat::Rgba8UnormSrgb, wgpu::TextureFormat::Depth32Float);
//! # let (color_view, depth_view) = (attachment(color), attachment(depth));
//! # let pass_descriptor = wgpu::RenderPassDescriptor {
//! #     color_attachments: &[Some(wgpu::RenderPassColorAttachment {
//! #         view: &color_view, depth_slice: None, resolve_target: None, ops: Default::default(),
//! #     })],
//! #     depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
//! #         view: &depth_view,
//! #         depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), ..Default::default() }),
//! #         stencil_ops: None,
//! #     }),
//! #     ..Default::default()
//! # };
//!
//! let qct = AxisSpec::new(Family::named("qct").unwrap());
//! let net = (0..5).map(|i| (0..5).map(move |j| [i, j, i * j % 2].map(f64::from)));
//! let mut scene = Scene::new([Object::new("waves", Surface::new(net, qct.clone(), qct.clone())?)]);
//! let grid = Grid::on_knots(&scene.objects[0].shape, 128);
//!
//! let gpu = Gpu::from_device(&device, &queue);
//! let mut mesh = Mesh::new(&gpu);
//! let mut renderer = Renderer::new(&gpu, TargetFormat { color, depth, samples: 1 });
//! let view = View::of(&scene, [640, 480]);
//!
//! for alpha in [-1.0, 0.0, 1.0] {
//!     // After the first frame, this uploads a few bytes and reruns the compute passes.
//!     scene.objects[0].shape.set_axis(Direction::U, qct.clone().with("alpha", alpha))?;
//!     mesh.update([(&scene.objects[0].shape, &grid)])?;
//!     renderer.prepare(&scene, &mesh, &view)?;
//!
//!     let mut encoder = device.create_command_encoder(&Default::default());
//!     renderer.paint(&mut encoder.begin_render_pass(&pass_descriptor));
//!     queue.submit([encoder.finish()]);
//! }
//! assert_eq!(gpu.activity().read_backs, 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! `cli` builds the `sinuate` program and `viewer` adds its window. Both are on by default;
//! a library user wants `default-features = false`. `web` is the viewer as a page, for `scripts/web`.

// The build with every feature finds code that is truly dead.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "the front ends use it"))]

mod analysis;
mod basis;
mod geometry;
mod gpu;

mod modelling;
mod numeric;
mod progress;
mod scene;
mod suggest;
mod tessellate;
mod xml;

mod formats;
mod plot;
mod render;
mod report;

// It exports only the entry points of the program, which the Python package's command calls too.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(any(feature = "cli", feature = "interface"))]
mod conformance;
#[cfg(feature = "interface")]
mod viewer;

pub use analysis::{
    AxisReport, Border, Convexity, CurveReport, Evidence, Finding, Join, Joint, SpanFeatures,
    SurfaceReport,
};
pub use basis::{
    Axis, AxisError, AxisSpec, Chaining, Definition, DefinitionError, Ends, Family, Formula,
    FormulaError, Interval, Location, OutsideDomain, Parameter, Scope, SensitivityError, Value,
};
pub use formats::{
    ExportFormat, ExportOptions, ExportReport, FileError, FileErrorKind, Film, PointTable, Scaling,
    SceneFile,
};
pub use geometry::{
    Bounds, ConstructionError, Curvature, Curve, CurvePoint, Direction, LoopName, Net, Revolution,
    Sensitivity, Shape, ShapeError, Surface, SurfacePoint, TrimError, TrimFault, TrimLoop, Trims,
    visit_grid,
};
pub use gpu::{Activity, Gpu, GpuError, GpuErrorKind, Kernel};
pub use modelling::{
    Constrained, ConstraintError, Construction, Edit, EditError, Edited, FitAxis, FitError, Fitted,
    Nurbs, NurbsError, PolynomialError, Reach, Side, Spacing, Target,
};
pub use plot::{Figure, FigureError};
pub use progress::{Cancelled, Progress};
pub use render::{Painter, PictureError, Renderer, Shot, TargetFormat, View};
pub use report::{CheckError, CheckReport, CheckedAxis};
pub use scene::{
    Camera, Color, Display, Fairing, Instance, Light, Mode, NameError, Object, Part, Primitive,
    Projection, Scene, Section, Transform, Unit, Up, Viewpoint,
};
pub use tessellate::{
    Bodies, CpuMesh, Deviation, DrawBatch, Evaluator, FaceId, Grid, GridError, GridPoint, Mesh,
    MeshEdit, TessellationError, Tolerance, TooFine, TriangleError, TriangleOptions, Triangles,
    Vertex,
};
pub use {glam, image, rayon, serde_json, wgpu};
