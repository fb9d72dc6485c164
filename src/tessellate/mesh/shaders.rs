//! The compute passes, and the source of each.

use super::Face;
use crate::basis::Axis;
use crate::gpu::{Kernel, Loops, texels_source};
use crate::tessellate::orientation::taps;

macro_rules! wgsl {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),*)
    };
}

/// One shader, and so at most one dispatch on each page. Passes run in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Pass {
    /// With an index into [`Bases`].
    Basis(usize),
    Combine(Variant),
    Limit,
    Loose,
    Detail,
    Merge,
}

/// An axis for each basis shader that a mesh has needed.
#[derive(Debug, Default)]
pub(super) struct Bases(Vec<Axis>);

impl Bases {
    pub fn index_of(&mut self, axis: &Axis) -> usize {
        self.0.iter().position(|known| known.shares_shader(axis)).unwrap_or_else(|| {
            self.0.push(axis.clone());
            self.0.len() - 1
        })
    }
}

/// What the combining pass is specialised for. It knows no family.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Variant {
    /// With the most taps that it holds, down the rows and along a row.
    FewTaps { taps: [usize; 2], is_rational: bool },
    #[default]
    ManyTaps,
}

/// Up to here, loops over taps are worth unrolling.
const FEW_TAPS: usize = 6;

impl Variant {
    /// Taps are rounded up to one of these, so that a model of many degrees compiles few shaders.
    const TAPS: [usize; 3] = [1, 4, FEW_TAPS];

    pub fn of(face: &Face) -> Self {
        let rounded = |taps| Self::TAPS.into_iter().find(|&most| most >= taps);
        let is_rational = face.shape.net().weights().is_some();
        match face.orientation.order(taps(&face.shape)).map(rounded) {
            [Some(rows), Some(columns)] => Self::FewTaps { taps: [rows, columns], is_rational },
            _ => Self::ManyTaps,
        }
    }

    /// Only a curve has a single tap, and it is a row.
    fn all() -> impl Iterator<Item = Self> {
        let pairs = |rows| Self::TAPS[1..].iter().map(move |&columns| [rows, columns]);
        let both = |taps| [false, true].map(|is_rational| Self::FewTaps { taps, is_rational });
        Self::TAPS.into_iter().flat_map(pairs).flat_map(both).chain([Self::ManyTaps])
    }

    /// The rows that one invocation takes. More of them share the cost of its first contraction. But
    /// llvmpipe ends it silently after 65,535 turns of its loops, and a row that starts a span may
    /// take 14 for each of the k² points that it uses.
    pub fn band(self, kernel: Kernel) -> usize {
        match (kernel, self) {
            (Kernel::Long, Self::FewTaps { taps: [..=4, ..=4], .. }) => 256,
            (Kernel::Long, Self::FewTaps { .. }) => 64,
            _ => 4,
        }
    }

    fn source(self, kernel: Kernel) -> String {
        let shared = format!(
            "const STRIP = {};\nconst BAND = {};\n{}",
            strip(kernel),
            self.band(kernel),
            wgsl!("tessellate/pools", "tessellate/jobs", "tessellate/band"),
        );
        match self {
            Self::FewTaps { taps: [rows, columns], is_rational } => format!(
                "{shared}const ROW_TAPS = {rows};\nconst COLUMN_TAPS = {columns};\n\
                 const RATIONAL = {is_rational};\nconst SLIDES = {};\n{}",
                kernel == Kernel::Long,
                wgsl!("tessellate/contract", "tessellate/combine"),
            ),
            Self::ManyTaps => shared + wgsl!("tessellate/many_taps"),
        }
    }
}

/// The columns that one invocation of the combining pass takes.
pub(super) fn strip(kernel: Kernel) -> usize {
    if kernel == Kernel::Long { 4 } else { 2 }
}

/// The samples that one invocation of the basis pass takes.
pub(super) fn run(kernel: Kernel) -> usize {
    if kernel == Kernel::Long { 16 } else { 1 }
}

impl Pass {
    pub fn label(self) -> &'static str {
        match self {
            Self::Basis(_) => "basis",
            Self::Combine(_) => "combine",
            Self::Limit => "limit",
            Self::Loose => "loose",
            Self::Detail => "detail",
            Self::Merge => "merge",
        }
    }

    pub fn loops(self, bases: &Bases) -> Loops {
        match self {
            Self::Basis(index) if bases.0[index].family().taps() <= FEW_TAPS => Loops::Plain,
            Self::Combine(Variant::FewTaps { .. }) => Loops::Plain,
            _ => Loops::Counted,
        }
    }

    pub fn source(self, kernel: Kernel, texel_row: usize, bases: &Bases) -> String {
        let strip = strip(kernel);
        let own = match self {
            Self::Basis(index) => format!(
                "const TAPS = {};\nconst RUN = {};\n{}{}",
                bases.0[index].family().taps(),
                run(kernel),
                bases.0[index].shader(),
                wgsl!("tessellate/jobs", "tessellate/basis"),
            ),
            Self::Combine(variant) => variant.source(kernel),
            Self::Limit => format!(
                "const STRIP = {strip};\n{LOCAL}{}",
                wgsl!("tessellate/normal", "tessellate/limit")
            ),
            Self::Loose => {
                [LOCAL, EACH_VERTEX, wgsl!("tessellate/normal", "tessellate/loose")].concat()
            }
            Self::Detail => [LOCAL, EACH_VERTEX, wgsl!("tessellate/detail")].concat(),
            Self::Merge => wgsl!("tessellate/jobs", "tessellate/merge").into(),
        };
        [wgsl!("jet", "mesh", "tessellate/layout"), &texels_source(texel_row), &own].concat()
    }
}

/// The name and source of every compute shader, with a basis pass for each kind of these axes.
#[cfg(feature = "cli")]
pub(crate) fn shader_sources<'a>(axes: impl Iterator<Item = &'a Axis>) -> Vec<(String, String)> {
    let mut bases = Bases::default();
    axes.for_each(|axis| _ = bases.index_of(axis));
    let bases_passes = bases.0.iter().enumerate().map(|(index, axis)| {
        let formulas = if axis.has_formulas() { "-formulas" } else { "" };
        let name = format!("-{}{formulas}-{}", axis.family().name(), axis.family().taps());
        (Pass::Basis(index), name)
    });
    let combines = Variant::all().map(|variant| {
        let name = match variant {
            Variant::FewTaps { taps: [rows, columns], is_rational } => {
                format!("-{rows}x{columns}{}", if is_rational { "-rational" } else { "" })
            }
            Variant::ManyTaps => "-many-taps".into(),
        };
        (Pass::Combine(variant), name)
    });
    let others =
        [Pass::Limit, Pass::Loose, Pass::Detail, Pass::Merge].map(|it| (it, String::new()));
    let mut sources = Vec::new();
    for (pass, name) in bases_passes.chain(combines).chain(others) {
        for (kernel, folder) in [(Kernel::Wide, "wide"), (Kernel::Long, "long")] {
            let source = pass.source(kernel, crate::gpu::USUAL_TEXEL_ROW, &bases);
            sources.push((format!("{folder}-{}{name}", pass.label()), source));
        }
    }
    sources
}

const LOCAL: &str = wgsl!("tessellate/pools", "tessellate/local", "tessellate/derivatives");
const EACH_VERTEX: &str = wgsl!("tessellate/jobs", "tessellate/each_vertex");

#[cfg(test)]
mod tests {
    use super::super::layout::*;
    use super::*;
    use crate::basis::{AxisSpec, Chaining, Definition, Family};
    use crate::gpu::reflect::{assert_same_layout, layout, validated};
    use crate::tessellate::Vertex;

    fn basis_of(family: Family) -> String {
        let axis = Axis::new(AxisSpec::new(family), 30).unwrap();
        Pass::Basis(0).source(Kernel::Wide, 2048, &Bases(vec![axis]))
    }

    fn module(pass: Pass) -> naga::Module {
        validated(&pass.source(Kernel::Wide, 2048, &Bases::default()))
    }

    #[test]
    fn every_family_has_a_valid_shader() {
        let degrees = (1..=Family::MAX_DEGREE).map(|degree| Family::bspline(degree).unwrap());
        for family in Family::built_in().iter().cloned().chain(degrees) {
            assert_eq!(validated(&basis_of(family)).entry_points.len(), 1);
        }
    }

    #[test]
    fn formulas_make_valid_shaders_without_the_users_words() {
        let text = "sin(loop*t)+cos(t)*tan(t)-sinh(t)/cosh(t)+tanh(t)^2+exp(-t)+ln(2+t)^loop+sqrt(3+t)+1e-60*t";
        let definition =
            Definition::new("// struct", Chaining::Spline, [&format!("1-({text})"), text, "0"]);
        let family = Family::define(definition.with_parameter("loop", 1.0, [0.0, 2.0])).unwrap();
        let source = basis_of(family);
        assert!(!source.contains("loop") && !source.contains("// struct"));
        validated(&source);
    }

    #[test]
    fn every_variant_of_every_pass_is_valid() {
        let combines = Variant::all().map(Pass::Combine);
        for pass in combines.chain([Pass::Limit, Pass::Loose, Pass::Detail, Pass::Merge]) {
            for kernel in [Kernel::Wide, Kernel::Long] {
                let module = validated(&pass.source(kernel, 2048, &Bases::default()));
                assert_eq!(module.entry_points[0].workgroup_size[0], WORKGROUP as u32);
            }
        }
    }

    #[test]
    fn buffers_have_the_same_layout_in_rust_and_wgsl() {
        let basis = &validated(&basis_of(Family::bspline(3).unwrap()));
        assert_same_layout!(basis, Vertex { position, normal });
        assert_same_layout!(basis, Detail { du, gaussian, dv, mean });
        assert_same_layout!(basis, Tag { in_spans, in_cells, tile });
        assert_same_layout!(basis, ControlPoint { position, weight });
        assert_same_layout!(basis, Sample { span, s, first_point, run_end });
        assert_same_layout!(
            basis,
            Table { first_sample, first_weight, count, taps, point_count, point_step }
        );
        assert_same_layout!(
            basis,
            Descriptor { rows, columns, first_point, first_vertex, stride, resolution }
        );
        assert_same_layout!(basis, Doubt { tile, first_vertex });
        assert_same_layout!(
            basis,
            BlockJob { first_invocation, tile, first_row, end_row, first_column, column_count }
        );
        assert_same_layout!(
            basis,
            BasisJob { first_invocation, first_number, first_sample, first_weight, count }
        );
        let merge = &module(Pass::Merge);
        assert_same_layout!(
            merge,
            MergeJob { first_invocation, first_vertex, count, scale, shift }
        );
    }

    #[test]
    fn the_queue_starts_where_its_head_ends() {
        let variant = Variant::FewTaps { taps: [4, 4], is_rational: false };
        for pass in [Pass::Combine(variant), Pass::Limit] {
            let (_, members) = layout(&module(pass), "Queue");
            assert_eq!(members[..2], [("length".into(), 0), ("workgroups".into(), 4)]);
            assert_eq!(members.last(), Some(&("doubts".into(), size_of_val(&EMPTY_QUEUE))));
        }
    }
}
