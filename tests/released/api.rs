//! Names every public item of commit 3eaea3d. Written by `scripts/record-release`.
//!
//! Nothing here runs. It stops compiling when a signature, a field, a variant or a trait goes
//! or changes, or when a type that programs may match exhaustively grows.

#![allow(dead_code, clippy::all, clippy::needless_pass_by_value, clippy::too_many_lines)]

use sinuate::{
    Activity, Axis, AxisError, AxisReport, AxisSpec, Bounds, Camera, Chaining, Color, Constrained,
    ConstraintError, Convexity, CpuMesh, Curvature, Curve, CurvePoint, CurveReport, Definition,
    DefinitionError, Direction, Display, Ends, Errors, Evaluator, Evidence, ExportOptions,
    ExportReport, Family, Figure, FigureError, FileError, Finding, FitAxis, FitError, Fitted,
    Formula, FormulaError, Gpu, GpuError, Grid, GridPoint, Joint, Kernel, Light, Location, Mesh,
    MeshPart, Mode, Net, Nurbs, NurbsError, Object, OutsideDomain, Painter, Parameter, PointTable,
    Projection, Reach, Renderer, Revolution, Scene, SceneFile, Scope, Shape, ShapeError, Spacing,
    SpanFeatures, Surface, SurfacePoint, SurfaceReport, Target, TargetFormat, Tolerance, TooFine,
    Unit, Up, Value, Vertex, View, Viewpoint, glam, image, save_png, wgpu,
};

const _: () = {
    let _ = |it: Activity| match it {
        Activity {
            buffers,
            pipelines,
            dispatches,
            vertices,
            draws,
            uploaded_bytes,
            read_backs,
            ..
        } => {
            let _: u64 = buffers;
            let _: u64 = pipelines;
            let _: u64 = dispatches;
            let _: u64 = vertices;
            let _: u64 = draws;
            let _: u64 = uploaded_bytes;
            let _: u64 = read_backs;
        }
    };
    fn _traits()
    where
        Activity: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Axis: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    const _: usize = Axis::MAX_ORDER;
    let _: fn(AxisSpec, usize) -> Result<Axis, AxisError> = Axis::new;
    let _: for<'it> fn(&'it Axis) -> &'it AxisSpec = Axis::spec;
    let _: for<'it> fn(&'it Axis) -> &'it Family = Axis::family;
    let _: fn(&Axis) -> bool = Axis::is_closed;
    let _: fn(&Axis) -> usize = Axis::point_count;
    let _: for<'it> fn(&'it Axis) -> &'it [f64] = Axis::knots;
    let _: fn(&Axis) -> [f64; 2] = Axis::domain;
    let _: fn(&Axis) -> usize = Axis::span_count;
    fn _spans(it: &Axis) -> impl DoubleEndedIterator<Item = usize> + Clone {
        Axis::spans(it)
    }
    let _: for<'it> fn(&'it Axis, &str) -> Option<&'it [f64]> = Axis::values;
    fn _parameters<'it>(it: &'it Axis) -> impl Iterator<Item = &'it Parameter> + Clone {
        Axis::parameters(it)
    }
    let _: fn(&Axis, &str) -> Option<[f64; 2]> = Axis::hull_range;
    let _: fn(&Axis, f64) -> Result<Location, OutsideDomain> = Axis::locate;
    let _: fn(&Axis, usize, f64) -> Option<Location> = Axis::location;
    let _: fn(&Axis, Location) -> f64 = Axis::parameter_at;
    fn _even_parameters(it: &Axis, count: usize) -> impl Iterator<Item = f64> + use<> {
        Axis::even_parameters(it, count)
    }
    let _: fn(&Axis, Location, usize) -> Vec<(usize, f64)> = Axis::weights;
    let _: fn(&Axis) -> bool = Axis::uses_formulas;
};

const _: () = {
    let _ = |it: AxisError| match it {
        AxisError::Degree { found } => {
            let _: usize = found;
        }
        AxisError::TooFewPoints { found, least, what } => {
            let _: usize = found;
            let _: usize = least;
            let _: String = what;
        }
        AxisError::KnotCount { found, expected, rule } => {
            let _: usize = found;
            let _: usize = expected;
            let _: String = rule;
        }
        AxisError::DecreasingKnot { index, found, previous } => {
            let _: usize = index;
            let _: f64 = found;
            let _: f64 = previous;
        }
        AxisError::EmptyDomain { at } => {
            let _: f64 = at;
        }
        AxisError::NotFinite { key, index, found } => {
            let _: String = key;
            let _: usize = index;
            let _: f64 = found;
        }
        AxisError::UnknownParameter { family, name } => {
            let _: String = family;
            let _: String = name;
        }
        AxisError::ParameterCount { name, found, expected, scope } => {
            let _: String = name;
            let _: usize = found;
            let _: usize = expected;
            let _: Scope = scope;
        }
        AxisError::Singular { name, index, found, expected } => {
            let _: String = name;
            let _: usize = index;
            let _: f64 = found;
            let _: String = expected;
        }
        AxisError::TakesNoKnots { family } => {
            let _: String = family;
        }
        AxisError::Clamped { name } => {
            let _: String = name;
        }
        AxisError::PointCount { family, found, near } => {
            let _: String = family;
            let _: usize = found;
            let _: [usize; 2] = near;
        }
        AxisError::Varying { name, index } => {
            let _: String = name;
            let _: usize = index;
        }
        AxisError::FormulaCount { name } => {
            let _: String = name;
        }
        AxisError::Formula { name, index, error } => {
            let _: String = name;
            let _: usize = index;
            let _: FormulaError = error;
        }
        AxisError::Function { index, error } => {
            let _: usize = index;
            let _: FormulaError = error;
        }
        AxisError::Sum { found, t, with } => {
            let _: f64 = found;
            let _: f64 = t;
            let _: String = with;
        }
        _ => {}
    };
    fn _traits()
    where
        AxisError: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: AxisReport| match it {
        AxisReport {
            partition_of_unity,
            unity_fails_with,
            non_negative,
            symmetric,
            interpolates_ends,
            joints,
            ranges,
            ..
        } => {
            let _: Finding = partition_of_unity;
            let _: Option<(String, f64)> = unity_fails_with;
            let _: Finding = non_negative;
            let _: Finding = symmetric;
            let _: Option<Finding> = interpolates_ends;
            let _: Vec<Joint> = joints;
            let _: Vec<(String, Option<[f64; 2]>)> = ranges;
        }
    };
    fn _traits()
    where
        AxisReport: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&Axis) -> AxisReport = AxisReport::of;
};

const _: () = {
    let _ = |it: AxisSpec| match it {
        AxisSpec { family, ends, knots, parameters, .. } => {
            let _: Family = family;
            let _: Ends = ends;
            let _: Option<Vec<f64>> = knots;
            let _: std::collections::BTreeMap<String, Value> = parameters;
        }
    };
    fn _traits()
    where
        AxisSpec: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    let _: fn(Family) -> AxisSpec = AxisSpec::new;
    let _: fn(AxisSpec, Ends) -> AxisSpec = AxisSpec::with_ends;
    fn _with_knots(it: AxisSpec, knots: impl Into<Vec<f64>>) -> AxisSpec {
        AxisSpec::with_knots(it, knots)
    }
    fn _with(it: AxisSpec, name: &str, value: impl Into<Value>) -> AxisSpec {
        AxisSpec::with(it, name, value)
    }
};

const _: () = {
    let _ = |it: Bounds| match it {
        Bounds { min, max } => {
            let _: glam::DVec3 = min;
            let _: glam::DVec3 = max;
        }
    };
    fn _traits()
    where
        Bounds: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    fn _around(points: impl IntoIterator<Item = glam::DVec3>) -> Bounds {
        Bounds::around(points)
    }
    let _: fn(Bounds) -> glam::DVec3 = Bounds::center;
    let _: fn(Bounds) -> f64 = Bounds::diagonal;
};

const _: () = {
    let _ = |it: Camera| match it {
        Camera { azimuth, elevation, projection, target, distance, zoom, fov, up, .. } => {
            let _: Option<f64> = azimuth;
            let _: Option<f64> = elevation;
            let _: Option<Projection> = projection;
            let _: Option<glam::DVec3> = target;
            let _: Option<f64> = distance;
            let _: f64 = zoom;
            let _: f64 = fov;
            let _: Up = up;
        }
    };
    fn _traits()
    where
        Camera: Clone
            + Default
            + From<Viewpoint>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Chaining| match it {
        Chaining::Bezier => {}
        Chaining::Spline => {}
        _ => {}
    };
    fn _traits()
    where
        Chaining: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Color| match it {
        Color(_0) => {
            let _: [u8; 4] = _0;
        }
    };
    fn _traits()
    where
        Color: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    const _: Color = Color::WHITE;
    const _: Color = Color::TRANSPARENT;
    const fn _rgb(hex: u32) -> Color {
        Color::rgb(hex)
    }
};

const _: () = {
    let _ = |it: Constrained| match it {
        Constrained { shape, at, positions, .. } => {
            let _: Shape = shape;
            let _: Vec<glam::DVec2> = at;
            let _: Vec<glam::DVec3> = positions;
        }
    };
    fn _traits()
    where
        Constrained: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
};

const _: () = {
    let _ = |it: ConstraintError| match it {
        ConstraintError::Unreachable { index, nearest } => {
            let _: usize = index;
            let _: Box<Constrained> = nearest;
        }
        ConstraintError::NoParameters => {}
        ConstraintError::Tangent => {}
        ConstraintError::Circular => {}
        ConstraintError::NoSuchPoint { found, count } => {
            let _: usize = found;
            let _: usize = count;
        }
        ConstraintError::OutsideDomain(_0) => {
            let _: OutsideDomain = _0;
        }
        ConstraintError::Shape(_0) => {
            let _: ShapeError = _0;
        }
        _ => {}
    };
    fn _traits()
    where
        ConstraintError: Clone
            + From<OutsideDomain>
            + From<ShapeError>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
};

const _: () = {
    let _ = |it: Convexity| match it {
        Convexity::Global => {}
        Convexity::Local => {}
        Convexity::None => {}
    };
    fn _traits()
    where
        Convexity: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        CpuMesh: Default + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    fn _update<'a>(
        it: &mut CpuMesh,
        items: impl IntoIterator<Item = (&'a Shape, &'a Grid)>,
    ) -> Result<(), GpuError> {
        CpuMesh::update(it, items)
    }
    let _: fn(&mut CpuMesh) = CpuMesh::recompute;
    let _: for<'it> fn(&'it CpuMesh, usize) -> Option<(&'it [Vertex], glam::DMat4)> = CpuMesh::part;
    let _: fn() -> &'static str = CpuMesh::instructions;
};

const _: () = {
    let _ = |it: Curvature| match it {
        Curvature { gaussian, mean } => {
            let _: f64 = gaussian;
            let _: f64 = mean;
        }
    };
    fn _traits()
    where
        Curvature: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Curve: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    fn _new(
        points: impl IntoIterator<Item = impl Into<glam::DVec3>>,
        u: AxisSpec,
    ) -> Result<Curve, ShapeError> {
        Curve::new(points, u)
    }
    fn _with_weights(it: Curve, weights: impl Into<Vec<f64>>) -> Result<Curve, ShapeError> {
        Curve::with_weights(it, weights)
    }
    let _: for<'it> fn(&'it Curve) -> &'it Net = Curve::net;
    let _: for<'it> fn(&'it Curve) -> &'it Axis = Curve::u;
    let _: fn(&Curve, f64) -> Result<CurvePoint, OutsideDomain> = Curve::evaluate;
    let _: fn(&Curve, Location) -> Option<Vec<Vec<glam::DVec3>>> = Curve::corner_cutting;
    let _: fn(&Curve, Location) -> CurvePoint = Curve::at;
    let _: fn(&Curve) -> Option<Curve> = Curve::without_features;
};

const _: () = {
    let _ = |it: CurvePoint| match it {
        CurvePoint { position, du, duu, curvature, .. } => {
            let _: glam::DVec3 = position;
            let _: glam::DVec3 = du;
            let _: glam::DVec3 = duu;
            let _: Option<f64> = curvature;
        }
    };
    fn _traits()
    where
        CurvePoint: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: CurveReport| match it {
        CurveReport {
            is_planar,
            crossings,
            knot_inflections,
            knot_cusps,
            spans,
            length,
            curvature,
            polygon_distance,
            ..
        } => {
            let _: bool = is_planar;
            let _: Vec<[f64; 2]> = crossings;
            let _: Vec<f64> = knot_inflections;
            let _: Vec<f64> = knot_cusps;
            let _: Vec<SpanFeatures> = spans;
            let _: f64 = length;
            let _: [f64; 2] = curvature;
            let _: f64 = polygon_distance;
        }
    };
    fn _traits()
    where
        CurveReport: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&Curve) -> CurveReport = CurveReport::of;
};

const _: () = {
    let _ = |it: Definition| match it {
        Definition { name, chaining, interval, parameters, functions, .. } => {
            let _: String = name;
            let _: Chaining = chaining;
            let _: [f64; 2] = interval;
            let _: Vec<Parameter> = parameters;
            let _: Vec<String> = functions;
        }
    };
    fn _traits()
    where
        Definition: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    const _: usize = Definition::MAX_FUNCTIONS;
    const _: usize = Definition::MAX_PARAMETERS;
    fn _new(
        name: &str,
        chaining: Chaining,
        functions: impl IntoIterator<Item = impl Into<String>>,
    ) -> Definition {
        Definition::new(name, chaining, functions)
    }
    let _: fn(Definition, [f64; 2]) -> Definition = Definition::with_interval;
    let _: fn(Definition, &str, f64, [f64; 2]) -> Definition = Definition::with_parameter;
};

const _: () = {
    let _ = |it: DefinitionError| match it {
        DefinitionError::Name { found } => {
            let _: String = found;
        }
        DefinitionError::FunctionCount { found } => {
            let _: usize = found;
        }
        DefinitionError::ParameterCount { found } => {
            let _: usize = found;
        }
        DefinitionError::Interval { found } => {
            let _: [f64; 2] = found;
        }
        DefinitionError::ParameterName { name } => {
            let _: String = name;
        }
        DefinitionError::Range { name, found } => {
            let _: String = name;
            let _: [f64; 2] = found;
        }
        DefinitionError::Formula { index, error } => {
            let _: usize = index;
            let _: FormulaError = error;
        }
        _ => {}
    };
    fn _traits()
    where
        DefinitionError: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Direction| match it {
        Direction::U => {}
        Direction::V => {}
    };
    fn _traits()
    where
        Direction: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Display| match it {
        Display {
            mode,
            net,
            knots,
            wireframe,
            ghost,
            comb,
            paths,
            features,
            background,
            line_width,
            curvature_range,
            density,
            ..
        } => {
            let _: Mode = mode;
            let _: bool = net;
            let _: bool = knots;
            let _: bool = wireframe;
            let _: bool = ghost;
            let _: bool = comb;
            let _: bool = paths;
            let _: bool = features;
            let _: Color = background;
            let _: f64 = line_width;
            let _: Option<f64> = curvature_range;
            let _: f64 = density;
        }
    };
    fn _traits()
    where
        Display: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Ends| match it {
        Ends::Clamped => {}
        Ends::Closed => {}
        Ends::Free => {}
    };
    fn _traits()
    where
        Ends: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Errors| match it {
        Errors { position, normal, derivative, curvature } => {
            let _: f64 = position;
            let _: f64 = normal;
            let _: f64 = derivative;
            let _: f64 = curvature;
        }
    };
    fn _traits()
    where
        Errors: Clone
            + Copy
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    const _: Errors = Errors::F64;
    const _: Errors = Errors::F32;
    let _: fn(&Shape) -> Errors = Errors::f32_allowance;
    let _: fn(&Shape, &[GridPoint], &[GridPoint]) -> Errors = Errors::between;
    let _: fn(Errors, Errors) -> Errors = Errors::max;
    let _: fn(Errors, Errors) -> bool = Errors::within;
};

const _: () = {
    let _ = |it: Evaluator| match it {
        Evaluator::Reference => {}
        Evaluator::Gpu(_0) => {
            let _: Gpu = _0;
        }
        Evaluator::Cpu => {}
        _ => {}
    };
    fn _traits()
    where
        Evaluator: Clone + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    let _: fn(&Evaluator, &Shape, &Grid, bool) -> Result<Vec<GridPoint>, GpuError> =
        Evaluator::evaluate;
};

const _: () = {
    let _ = |it: Evidence| match it {
        Evidence::Proved => {}
        Evidence::Measured => {}
        Evidence::Sampled => {}
        _ => {}
    };
    fn _traits()
    where
        Evidence: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: ExportOptions| match it {
        ExportOptions { tolerance, degrees, grid, thickness, unit, evaluator, .. } => {
            let _: Option<f64> = tolerance;
            let _: Option<f64> = degrees;
            let _: Option<[usize; 2]> = grid;
            let _: Option<f64> = thickness;
            let _: Option<Unit> = unit;
            let _: Option<Evaluator> = evaluator;
        }
    };
    fn _traits()
    where
        ExportOptions: Clone + Default + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
};

const _: () = {
    let _ = |it: ExportReport| match it {
        ExportReport { triangles, vertices, error, is_closed, warnings, .. } => {
            let _: Option<u64> = triangles;
            let _: u64 = vertices;
            let _: Option<f64> = error;
            let _: bool = is_closed;
            let _: Vec<String> = warnings;
        }
    };
    fn _traits()
    where
        ExportReport: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Family: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display,
    {
    }
    let _: fn(Definition) -> Result<Family, DefinitionError> = Family::define;
    const _: usize = Family::MAX_DEGREE;
    let _: fn() -> &'static [Family] = Family::built_in;
    let _: fn(&str) -> Option<Family> = Family::named;
    let _: fn(usize) -> Result<Family, AxisError> = Family::bspline;
    let _: for<'it> fn(&'it Family) -> &'it str = Family::name;
    let _: for<'it> fn(&'it Family) -> &'it str = Family::summary;
    let _: fn(&Family) -> usize = Family::taps;
    let _: fn(&Family) -> Option<usize> = Family::degree;
    let _: for<'it> fn(&'it Family) -> Option<&'it Definition> = Family::definition;
    let _: for<'it> fn(&'it Family) -> &'it [Parameter] = Family::parameters;
};

const _: () = {
    fn _traits()
    where
        Figure: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&[(&str, &Curve)], bool) -> Figure = Figure::curves;
    let _: fn(&Curve, Option<&str>) -> Result<Figure, FigureError> = Figure::lambda_paths;
    let _: fn(&Curve, Location) -> Result<Figure, FigureError> = Figure::corner_cutting;
    let _: fn(&[(&str, &Curve)]) -> Figure = Figure::combs;
    let _: fn(&Curve, Location) -> Result<Figure, FigureError> = Figure::shape_diagram;
    let _: fn(&Figure) -> String = Figure::to_svg;
    let _: fn(&[(&str, &Axis, Option<&[f64]>)]) -> Figure = Figure::basis;
    let _: fn(Figure, &str, &[glam::DVec3]) -> Figure = Figure::with_marks;
    let _: fn(Figure, &str) -> Figure = Figure::with_title;
    fn _save(it: &Figure, path: impl AsRef<std::path::Path>) -> Result<(), FileError> {
        Figure::save(it, path)
    }
};

const _: () = {
    let _ = |it: FigureError| match it {
        FigureError::NoParameter { family, name } => {
            let _: String = family;
            let _: Option<String> = name;
        }
        FigureError::NoCornerCutting { family } => {
            let _: String = family;
        }
        FigureError::NoDiagram => {}
        _ => {}
    };
    fn _traits()
    where
        FigureError: Clone
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        FileError: Clone
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: for<'it> fn(&'it FileError) -> &'it str = FileError::message;
    let _: fn(&FileError) -> Option<usize> = FileError::line;
};

const _: () = {
    let _ = |it: Finding| match it {
        Finding { holds, evidence, value, place, .. } => {
            let _: bool = holds;
            let _: Evidence = evidence;
            let _: f64 = value;
            let _: Location = place;
        }
    };
    fn _traits()
    where
        Finding: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: FitAxis| match it {
        FitAxis { spec, spacing, point_count, is_per_span, .. } => {
            let _: AxisSpec = spec;
            let _: Option<Spacing> = spacing;
            let _: Option<usize> = point_count;
            let _: bool = is_per_span;
        }
    };
    fn _traits()
    where
        FitAxis: Clone + From<AxisSpec> + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
};

const _: () = {
    let _ = |it: FitError| match it {
        FitError::Shape(_0) => {
            let _: ShapeError = _0;
        }
        FitError::TooFewData { direction, found } => {
            let _: Direction = direction;
            let _: usize = found;
        }
        FitError::PointCount { found, data } => {
            let _: usize = found;
            let _: usize = data;
        }
        FitError::NotThreePoint { family } => {
            let _: String = family;
        }
        FitError::ParameterCount { found, expected } => {
            let _: usize = found;
            let _: usize = expected;
        }
        FitError::NotRising { direction, data } => {
            let _: Direction = direction;
            let _: [usize; 2] = data;
        }
        FitError::OutsideDomain { direction, index, found, domain } => {
            let _: Direction = direction;
            let _: usize = index;
            let _: f64 = found;
            let _: [f64; 2] = domain;
        }
        FitError::Singular { direction, data } => {
            let _: Direction = direction;
            let _: [usize; 2] = data;
        }
        _ => {}
    };
    fn _traits()
    where
        FitError: Clone
            + From<ShapeError>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Fitted| match it {
        Fitted { shape, u, v, max_error, .. } => {
            let _: Shape = shape;
            let _: Vec<f64> = u;
            let _: Vec<f64> = v;
            let _: f64 = max_error;
        }
    };
    fn _traits()
    where
        Fitted: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    let _: fn(&[glam::DVec3], &FitAxis) -> Result<Fitted, FitError> = Fitted::curve;
    let _: fn(&[glam::DVec3], usize, &FitAxis, &FitAxis) -> Result<Fitted, FitError> =
        Fitted::surface;
};

const _: () = {
    fn _traits()
    where
        Formula: Clone
            + From<f64>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    const _: usize = Formula::MAX_LENGTH;
    const _: usize = Formula::MAX_DEPTH;
    let _: fn(&str) -> Result<Formula, FormulaError> = Formula::parse;
    let _: for<'it> fn(&'it Formula) -> &'it str = Formula::text;
    let _: fn(&Formula) -> Option<f64> = Formula::as_number;
};

const _: () = {
    let _ = |it: FormulaError| match it {
        FormulaError { message, text, place, .. } => {
            let _: String = message;
            let _: String = text;
            let _: std::ops::Range<usize> = place;
        }
    };
    fn _traits()
    where
        FormulaError: Clone
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Gpu: Clone + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    let _: fn() -> Result<Gpu, GpuError> = Gpu::new;
    let _: fn(&wgpu::Device, &wgpu::Queue) -> Gpu = Gpu::from_device;
    let _: fn(Gpu, Kernel) -> Gpu = Gpu::with_kernel;
    let _: fn(&Gpu) -> Kernel = Gpu::kernel;
    let _: for<'it> fn(&'it Gpu) -> &'it wgpu::Device = Gpu::device;
    let _: for<'it> fn(&'it Gpu) -> &'it wgpu::Queue = Gpu::queue;
    let _: fn(&Gpu) -> bool = Gpu::is_software;
    let _: fn(&Gpu) -> String = Gpu::description;
    let _: fn(&Gpu) -> Activity = Gpu::activity;
    let _: fn(&Gpu) -> Result<(), GpuError> = Gpu::wait;
};

const _: () = {
    let _ = |it: GpuError| match it {
        GpuError::NoAdapter { searched } => {
            let _: String = searched;
        }
        GpuError::NoSuchAdapter { wanted, found } => {
            let _: String = wanted;
            let _: Vec<String> = found;
        }
        GpuError::Refused(_0) => {
            let _: String = _0;
        }
        GpuError::TooLarge { what, needed, limit } => {
            let _: String = what;
            let _: u64 = needed;
            let _: u64 = limit;
        }
        GpuError::OutOfMemory => {}
        GpuError::Lost(_0) => {
            let _: String = _0;
        }
        GpuError::Rejected(_0) => {
            let _: String = _0;
        }
        GpuError::StaleGrid { index } => {
            let _: usize = index;
        }
        GpuError::NoDerivatives => {}
        GpuError::PictureSize { width, height } => {
            let _: u32 = width;
            let _: u32 = height;
        }
        _ => {}
    };
    fn _traits()
    where
        GpuError: Clone
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Grid: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&Shape, usize) -> Grid = Grid::on_knots;
    let _: fn(&Shape, [usize; 2]) -> Grid = Grid::even;
    let _: fn(&Shape, &[f64], &[f64]) -> Result<Grid, OutsideDomain> = Grid::at;
    let _: for<'it> fn(&'it Grid) -> &'it [Location] = Grid::u;
    let _: for<'it> fn(&'it Grid) -> &'it [Location] = Grid::v;
    let _: fn(&Grid) -> usize = Grid::vertex_count;
    let _: fn(&Grid, &Shape) -> bool = Grid::fits;
    fn _bands(it: &Grid, vertices: usize) -> impl Iterator<Item = Grid> {
        Grid::bands(it, vertices)
    }
    const _: usize = Grid::MAX_SIDE;
    const _: usize = Grid::MAX_SAMPLES;
    fn _within<'a>(
        shapes: impl IntoIterator<Item = &'a Shape>,
        tolerance: Tolerance,
    ) -> Result<Vec<Grid>, TooFine> {
        Grid::within(shapes, tolerance)
    }
};

const _: () = {
    let _ = |it: GridPoint| match it {
        GridPoint { position, normal, du, dv, gaussian, mean, curvature, .. } => {
            let _: glam::DVec3 = position;
            let _: Option<glam::DVec3> = normal;
            let _: Option<glam::DVec3> = du;
            let _: Option<glam::DVec3> = dv;
            let _: Option<f64> = gaussian;
            let _: Option<f64> = mean;
            let _: Option<f64> = curvature;
        }
    };
    fn _traits()
    where
        GridPoint: Clone
            + Copy
            + From<CurvePoint>
            + From<SurfacePoint>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(glam::DVec3) -> GridPoint = GridPoint::at;
};

const _: () = {
    let _ = |it: Joint| match it {
        Joint { knot, parametric, geometric, .. } => {
            let _: f64 = knot;
            let _: Option<usize> = parametric;
            let _: Option<usize> = geometric;
        }
    };
    fn _traits()
    where
        Joint: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Kernel| match it {
        Kernel::Wide => {}
        Kernel::Long => {}
        _ => {}
    };
    fn _traits()
    where
        Kernel: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Light| match it {
        Light { azimuth, elevation, .. } => {
            let _: f64 = azimuth;
            let _: f64 = elevation;
        }
    };
    fn _traits()
    where
        Light: Clone
            + Copy
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Location: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(Location) -> usize = Location::span;
    let _: fn(Location) -> f64 = Location::fraction;
};

const _: () = {
    fn _traits()
    where
        Mesh: Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    const _: wgpu::VertexBufferLayout<'static> = Mesh::VERTEX_LAYOUT;
    let _: fn(&Gpu) -> Mesh = Mesh::new;
    let _: fn(&mut Mesh, bool) = Mesh::set_derivatives;
    fn _update<'a>(
        it: &mut Mesh,
        items: impl IntoIterator<Item = (&'a Shape, &'a Grid)>,
    ) -> Result<(), GpuError> {
        Mesh::update(it, items)
    }
    let _: fn(&Mesh) -> Result<(), GpuError> = Mesh::recompute;
    fn _parts<'it>(it: &'it Mesh) -> impl Iterator<Item = MeshPart<'it>> {
        Mesh::parts(it)
    }
    let _: fn(&Mesh, usize) -> Result<Vec<GridPoint>, GpuError> = Mesh::read;
};

const _: () = {
    let _ = |it: MeshPart<'static>| match it {
        MeshPart { vertices, indices, index_count, transform, .. } => {
            let _: &'static wgpu::Buffer = vertices;
            let _: &'static wgpu::Buffer = indices;
            let _: u32 = index_count;
            let _: glam::DMat4 = transform;
        }
    };
    fn _traits()
    where
        MeshPart<'static>: Clone + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
};

const _: () = {
    let _ = |it: Mode| match it {
        Mode::Shaded => {}
        Mode::Normals => {}
        Mode::Zebra => {}
        Mode::Gaussian => {}
        Mode::Mean => {}
        _ => {}
    };
    fn _traits()
    where
        Mode: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(Mode) -> bool = Mode::shows_curvature;
};

const _: () = {
    fn _traits()
    where
        Net: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&Net) -> [usize; 2] = Net::size;
    let _: for<'it> fn(&'it Net) -> &'it [glam::DVec3] = Net::points;
    let _: for<'it> fn(&'it Net) -> Option<&'it [f64]> = Net::weights;
    let _: fn(&Net) -> Bounds = Net::bounds;
};

const _: () = {
    let _ = |it: Nurbs| match it {
        Nurbs { pieces, error, .. } => {
            let _: Vec<Shape> = pieces;
            let _: Option<f64> = error;
        }
    };
    fn _traits()
    where
        Nurbs: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
};

const _: () = {
    let _ = |it: NurbsError| match it {
        NurbsError::Tolerance { reached } => {
            let _: f64 = reached;
        }
        NurbsError::Weights => {}
        _ => {}
    };
    fn _traits()
    where
        NurbsError: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Object| match it {
        Object { name, shape, color, .. } => {
            let _: String = name;
            let _: Shape = shape;
            let _: Option<Color> = color;
        }
    };
    fn _traits()
    where
        Object: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    fn _new(name: impl Into<String>, shape: impl Into<Shape>) -> Object {
        Object::new(name, shape)
    }
    fn _revolved(
        name: impl Into<String>,
        profile: Curve,
        revolution: Revolution,
    ) -> Result<Object, ShapeError> {
        Object::revolved(name, profile, revolution)
    }
    let _: fn(&Object) -> Option<Revolution> = Object::revolution;
    let _: for<'it> fn(&'it Object) -> &'it Shape = Object::control;
    fn _edit(
        it: &mut Object,
        change: impl FnOnce(&mut Shape) -> Result<(), ShapeError>,
    ) -> Result<(), ShapeError> {
        Object::edit(it, change)
    }
};

const _: () = {
    let _ = |it: OutsideDomain| match it {
        OutsideDomain { found, domain, .. } => {
            let _: f64 = found;
            let _: [f64; 2] = domain;
        }
    };
    fn _traits()
    where
        OutsideDomain: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Painter: Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    const _: u32 = Painter::MAX_SIDE;
    const _: u64 = Painter::MAX_PIXELS;
    let _: fn(&Gpu) -> Painter = Painter::new;
    let _: fn(Evaluator) -> Painter = Painter::software;
    let _: fn(&mut Painter, &Scene, [u32; 2]) -> Result<image::RgbaImage, GpuError> =
        Painter::picture;
    let _: fn(&mut Painter, &[(&str, &Scene)], [u32; 2]) -> Result<image::RgbaImage, GpuError> =
        Painter::contact_sheet;
};

const _: () = {
    let _ = |it: Parameter| match it {
        Parameter { name, symbol, scope, default, range, is_optional, .. } => {
            let _: String = name;
            let _: String = symbol;
            let _: Scope = scope;
            let _: f64 = default;
            let _: [f64; 2] = range;
            let _: bool = is_optional;
        }
    };
    fn _traits()
    where
        Parameter: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: PointTable| match it {
        PointTable { points, size, weights, parameters, warnings, .. } => {
            let _: Vec<glam::DVec3> = points;
            let _: Option<[usize; 2]> = size;
            let _: Option<Vec<f64>> = weights;
            let _: [Option<Vec<f64>>; 2] = parameters;
            let _: Vec<String> = warnings;
        }
    };
    fn _traits()
    where
        PointTable: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    fn _open(
        path: impl AsRef<std::path::Path>,
        size: Option<[usize; 2]>,
    ) -> Result<PointTable, FileError> {
        PointTable::open(path, size)
    }
    let _: fn(&str, &str, Option<[usize; 2]>) -> Result<PointTable, FileError> = PointTable::parse;
};

const _: () = {
    let _ = |it: Projection| match it {
        Projection::Perspective => {}
        Projection::Orthographic => {}
    };
    fn _traits()
    where
        Projection: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Reach| match it {
        Reach::Hull => {}
        Reach::Unbounded => {}
        _ => {}
    };
    fn _traits()
    where
        Reach: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        Renderer: Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    let _: fn(&Gpu, TargetFormat) -> Renderer = Renderer::new;
    let _: fn(&mut Renderer, &Scene, &Mesh, &View) -> Result<(), GpuError> = Renderer::prepare;
    let _: fn(&Renderer, &mut wgpu::RenderPass<'_>) = Renderer::paint;
};

const _: () = {
    fn _traits()
    where
        Revolution: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(glam::DVec3, glam::DVec3, f64) -> Result<Revolution, ShapeError> = Revolution::new;
    let _: fn(&Revolution) -> glam::DVec3 = Revolution::origin;
    let _: fn(&Revolution) -> glam::DVec3 = Revolution::axis;
    let _: fn(&Revolution) -> f64 = Revolution::degrees;
    let _: fn(&Revolution, &Curve) -> Result<Surface, ShapeError> = Revolution::sweep;
};

const _: () = {
    let _ = |it: Scene| match it {
        Scene { objects, families, camera, display, light, .. } => {
            let _: Vec<Object> = objects;
            let _: Vec<Family> = families;
            let _: Camera = camera;
            let _: Display = display;
            let _: Light = light;
        }
    };
    fn _traits()
    where
        Scene: Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    let _: fn(&Scene) -> Vec<String> = Scene::warnings;
    fn _new(objects: impl IntoIterator<Item = Object>) -> Scene {
        Scene::new(objects)
    }
    fn _shapes<'it>(it: &'it Scene) -> impl ExactSizeIterator<Item = &'it Shape> + Clone {
        Scene::shapes(it)
    }
    let _: fn(&Scene) -> Bounds = Scene::bounds;
    const _: [&str; 9] = Scene::EXPORT_EXTENSIONS;
    fn _export(
        it: &Scene,
        path: impl AsRef<std::path::Path>,
        options: &ExportOptions,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<ExportReport, FileError> {
        Scene::export(it, path, options, progress)
    }
    let _: fn(&Scene) -> String = Scene::to_toml;
    fn _save(it: &Scene, path: impl AsRef<std::path::Path>) -> Result<SceneFile, FileError> {
        Scene::save(it, path)
    }
    fn _open(path: impl AsRef<std::path::Path>) -> Result<Scene, FileError> {
        Scene::open(path)
    }
    let _: fn(&str) -> Result<Scene, FileError> = Scene::parse;
    let _: fn(&Scene, f64) -> Viewpoint = Scene::viewpoint;
};

const _: () = {
    fn _traits()
    where
        SceneFile: Clone + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    fn _gallery() -> impl Iterator<Item = &'static str> + Clone {
        SceneFile::gallery()
    }
    let _: fn(&str) -> Option<SceneFile> = SceneFile::from_gallery;
    fn _save(
        it: &SceneFile,
        scene: &Scene,
        path: impl AsRef<std::path::Path>,
    ) -> Result<SceneFile, FileError> {
        SceneFile::save(it, scene, path)
    }
    fn _open(path: impl AsRef<std::path::Path>) -> Result<SceneFile, FileError> {
        SceneFile::open(path)
    }
    let _: fn(&str, &str) -> Result<SceneFile, FileError> = SceneFile::parse;
    let _: fn(&SceneFile) -> bool = SceneFile::is_imported;
    let _: fn(&SceneFile) -> Result<Scene, FileError> = SceneFile::scene;
    let _: fn(&SceneFile, &[String], Option<&str>) -> Result<Scene, FileError> =
        SceneFile::scene_with;
    let _: for<'it> fn(&'it SceneFile) -> Option<&'it std::path::Path> = SceneFile::path;
    let _: for<'it> fn(&'it SceneFile) -> &'it str = SceneFile::name;
    let _: fn(&SceneFile) -> Vec<String> = SceneFile::warnings;
};

const _: () = {
    let _ = |it: Scope| match it {
        Scope::Axis => {}
        Scope::Span => {}
        Scope::Edge => {}
        Scope::Point => {}
        _ => {}
    };
    fn _traits()
    where
        Scope: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Shape| match it {
        Shape::Curve(_0) => {
            let _: Curve = _0;
        }
        Shape::Surface(_0) => {
            let _: Surface = _0;
        }
    };
    fn _traits()
    where
        Shape:
            Clone + From<Curve> + From<Surface> + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    let _: for<'it> fn(&'it Shape) -> Option<&'it Curve> = Shape::as_curve;
    let _: for<'it> fn(&'it Shape) -> Option<&'it Surface> = Shape::as_surface;
    let _: for<'it> fn(&'it Shape) -> &'it Net = Shape::net;
    let _: for<'it> fn(&'it Shape) -> &'it Axis = Shape::u;
    let _: for<'it> fn(&'it Shape) -> Option<&'it Axis> = Shape::v;
    fn _axes<'it>(it: &'it Shape) -> impl Iterator<Item = (Direction, &'it Axis)> + Clone {
        Shape::axes(it)
    }
    let _: for<'it> fn(&'it Shape, Direction) -> Option<&'it Axis> = Shape::axis;
    let _: fn(&mut Shape, Direction, AxisSpec) -> Result<(), ShapeError> = Shape::set_axis;
    let _: fn(&mut Shape, usize, glam::DVec3) -> Result<(), ShapeError> = Shape::set_point;
    fn _set_weights(it: &mut Shape, weights: impl Into<Vec<f64>>) -> Result<(), ShapeError> {
        Shape::set_weights(it, weights)
    }
    let _: fn(&Shape, &[Target], Option<&[usize]>) -> Result<Constrained, ConstraintError> =
        Shape::constrain_by_points;
    let _: fn(&Shape, &Target, Reach) -> Result<Constrained, ConstraintError> =
        Shape::constrain_by_shape;
    let _: fn(&Shape, f64) -> Result<Nurbs, NurbsError> = Shape::to_nurbs;
};

const _: () = {
    let _ = |it: ShapeError| match it {
        ShapeError::Axis { direction, error } => {
            let _: Direction = direction;
            let _: AxisError = error;
        }
        ShapeError::Ragged { row, found, expected } => {
            let _: usize = row;
            let _: usize = found;
            let _: usize = expected;
        }
        ShapeError::Coordinate { index, found } => {
            let _: usize = index;
            let _: f64 = found;
        }
        ShapeError::WeightCount { found, expected } => {
            let _: usize = found;
            let _: usize = expected;
        }
        ShapeError::Weight { index, found } => {
            let _: usize = index;
            let _: f64 = found;
        }
        ShapeError::NoSecondAxis => {}
        ShapeError::NoDirection => {}
        ShapeError::Angle { found } => {
            let _: f64 = found;
        }
        _ => {}
    };
    fn _traits()
    where
        ShapeError: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Spacing| match it {
        Spacing::Uniform => {}
        Spacing::Chord => {}
        Spacing::Centripetal => {}
        Spacing::Given(_0) => {
            let _: Vec<f64> = _0;
        }
        _ => {}
    };
    fn _traits()
    where
        Spacing: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: SpanFeatures| match it {
        SpanFeatures { span, is_planar, inflections, cusps, loops, convexity, .. } => {
            let _: usize = span;
            let _: bool = is_planar;
            let _: Vec<f64> = inflections;
            let _: Vec<f64> = cusps;
            let _: Vec<[f64; 2]> = loops;
            let _: Convexity = convexity;
        }
    };
    fn _traits()
    where
        SpanFeatures: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&Curve, usize) -> Option<SpanFeatures> = SpanFeatures::of;
    let _: fn(&SpanFeatures) -> bool = SpanFeatures::is_tangled;
};

const _: () = {
    fn _traits()
    where
        Surface: Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug,
    {
    }
    fn _new(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<glam::DVec3>>>,
        u: AxisSpec,
        v: AxisSpec,
    ) -> Result<Surface, ShapeError> {
        Surface::new(rows, u, v)
    }
    fn _with_weights(it: Surface, weights: impl Into<Vec<f64>>) -> Result<Surface, ShapeError> {
        Surface::with_weights(it, weights)
    }
    let _: for<'it> fn(&'it Surface) -> &'it Net = Surface::net;
    let _: for<'it> fn(&'it Surface) -> &'it Axis = Surface::u;
    let _: for<'it> fn(&'it Surface) -> &'it Axis = Surface::v;
    let _: fn(&Surface, f64, f64) -> Result<SurfacePoint, OutsideDomain> = Surface::evaluate;
    let _: fn(&Surface, Location, Location) -> SurfacePoint = Surface::at;
    let _: fn(&Surface, &[Location], &[Location]) -> Vec<SurfacePoint> = Surface::grid;
};

const _: () = {
    let _ = |it: SurfacePoint| match it {
        SurfacePoint { position, normal, du, dv, duu, duv, dvv, curvature, .. } => {
            let _: glam::DVec3 = position;
            let _: glam::DVec3 = normal;
            let _: glam::DVec3 = du;
            let _: glam::DVec3 = dv;
            let _: glam::DVec3 = duu;
            let _: glam::DVec3 = duv;
            let _: glam::DVec3 = dvv;
            let _: Option<Curvature> = curvature;
        }
    };
    fn _traits()
    where
        SurfacePoint: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: SurfaceReport| match it {
        SurfaceReport { area, volume, gaussian, mean, degenerate, .. } => {
            let _: f64 = area;
            let _: Option<f64> = volume;
            let _: Option<[f64; 2]> = gaussian;
            let _: Option<[f64; 2]> = mean;
            let _: Vec<(glam::DVec2, glam::DVec3)> = degenerate;
        }
    };
    fn _traits()
    where
        SurfaceReport: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    const _: usize = SurfaceReport::MAX_DEGENERATE;
    let _: fn(&Surface) -> SurfaceReport = SurfaceReport::of;
};

const _: () = {
    let _ = |it: Target| match it {
        Target { position, at, tangents, .. } => {
            let _: glam::DVec3 = position;
            let _: Option<glam::DVec2> = at;
            let _: [Option<glam::DVec3>; 2] = tangents;
        }
    };
    fn _traits()
    where
        Target: Clone
            + Copy
            + From<glam::DVec3>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: TargetFormat| match it {
        TargetFormat { color, depth, samples } => {
            let _: wgpu::TextureFormat = color;
            let _: wgpu::TextureFormat = depth;
            let _: u32 = samples;
        }
    };
    fn _traits()
    where
        TargetFormat: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Tolerance| match it {
        Tolerance { distance, degrees, .. } => {
            let _: f64 = distance;
            let _: f64 = degrees;
        }
    };
    fn _traits()
    where
        Tolerance: Clone
            + Copy
            + From<f64>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        TooFine: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Unit| match it {
        Unit::Millimetre => {}
        Unit::Centimetre => {}
        Unit::Metre => {}
        Unit::Inch => {}
        _ => {}
    };
    fn _traits()
    where
        Unit: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Up| match it {
        Up::Z => {}
        Up::Y => {}
    };
    fn _traits()
    where
        Up: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Value| match it {
        Value::Number(_0) => {
            let _: f64 = _0;
        }
        Value::List(_0) => {
            let _: Vec<f64> = _0;
        }
        Value::Formula(_0) => {
            let _: Formula = _0;
        }
        Value::Formulas(_0) => {
            let _: Vec<Formula> = _0;
        }
        _ => {}
    };
    fn _traits()
    where
        Value: Clone
            + From<Formula>
            + From<Vec<Formula>>
            + From<Vec<f64>>
            + From<[f64; 7]>
            + From<f64>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    let _ = |it: Vertex| match it {
        Vertex { position, normal } => {
            let _: glam::Vec3 = position;
            let _: glam::Vec3 = normal;
        }
    };
    fn _traits()
    where
        Vertex: Clone
            + Copy
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + bytemuck::Pod
            + bytemuck::Zeroable
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
};

const _: () = {
    fn _traits()
    where
        View: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&Scene, [u32; 2]) -> View = View::of;
    let _: fn(&Scene, &Viewpoint, [u32; 2]) -> View = View::new;
    let _: fn(glam::DMat4, glam::DMat4, [u32; 2]) -> View = View::from_matrices;
};

const _: () = {
    let _ = |it: Viewpoint| match it {
        Viewpoint { azimuth, elevation, projection, target, distance, fov, up, .. } => {
            let _: f64 = azimuth;
            let _: f64 = elevation;
            let _: Projection = projection;
            let _: glam::DVec3 = target;
            let _: f64 = distance;
            let _: f64 = fov;
            let _: Up = up;
        }
    };
    fn _traits()
    where
        Viewpoint: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
    let _: fn(&Viewpoint) -> glam::DMat3 = Viewpoint::axes;
};

const _: () = {
    fn _save_png(
        picture: &image::RgbaImage,
        path: impl AsRef<std::path::Path>,
    ) -> Result<(), FileError> {
        save_png(picture, path)
    }
};
