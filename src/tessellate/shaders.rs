//! Puts together the source of each compute pass.

use crate::basis::Axis;
use crate::gpu::Loops;

const COMMON: [&str; 3] = [
    include_str!("../../shaders/jet.wgsl"),
    include_str!("../../shaders/mesh.wgsl"),
    include_str!("../../shaders/tessellate/job.wgsl"),
];
const POLYGON: &str = include_str!("../../shaders/tessellate/polygon.wgsl");
const COMBINE: &str = include_str!("../../shaders/tessellate/combine.wgsl");
const LOCAL: &str = include_str!("../../shaders/tessellate/local.wgsl");

pub(super) fn basis(axis: &Axis) -> String {
    let taps = format!("const TAPS = {};\n", axis.family().taps());
    let pass = include_str!("../../shaders/tessellate/basis.wgsl");
    [&taps, &COMMON.concat(), &axis.shader(), pass].concat()
}

/// Declares a table of paired weights, as a uniform if it has a length.
fn pairs(binding: u32, name: &str, uniform_length: Option<usize>) -> String {
    let variable = match uniform_length {
        Some(length) => format!("var<uniform> {name}: array<vec4f, {length}>"),
        None => format!("var<storage, read> {name}: array<vec4f>"),
    };
    format!("@group(0) @binding({binding}) {variable};\n")
}

/// What the passes after the first are specialised for. They know no family.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variant {
    /// Taps down the rows and along a row.
    pub taps: [usize; 2],
    pub rational: bool,
}

impl Variant {
    fn source(self, parts: &[&str]) -> String {
        let Self { taps: [rows, columns], rational } = self;
        let constants = format!(
            "const ROW_TAPS = {rows};\nconst COLUMN_TAPS = {columns};\nconst RATIONAL = {rational};\n"
        );
        [constants, COMMON.concat(), parts.concat()].concat()
    }

    pub fn loops(self) -> Loops {
        if self.taps.iter().all(|&taps| taps <= 6) { Loops::Plain } else { Loops::Counted }
    }

    pub fn contract(self) -> String {
        self.source(&[POLYGON, include_str!("../../shaders/tessellate/contract.wgsl")])
    }

    /// Whether one pass both contracts and combines. With few taps and long runs, that loads less
    /// than storing and loading the polygons would.
    pub fn is_fused(self, long_runs: bool) -> bool {
        long_runs && self.loops() == Loops::Plain
    }

    /// `uniform_lengths` are those of the rows' and columns' paired weights.
    pub fn combine(self, long_runs: bool, uniform_lengths: [Option<usize>; 2]) -> String {
        let [rows, columns] = uniform_lengths;
        let columns = pairs(4, "column_pairs", columns);
        if self.is_fused(long_runs) {
            let band = include_str!("../../shaders/tessellate/band.wgsl");
            self.source(&[&columns, &pairs(7, "row_pairs", rows), POLYGON, COMBINE, band])
        } else {
            let run = include_str!("../../shaders/tessellate/run.wgsl");
            self.source(&[&columns, COMBINE, run])
        }
    }

    pub fn limit(self) -> String {
        self.source(&[LOCAL, include_str!("../../shaders/tessellate/limit.wgsl")])
    }

    pub fn detail(self) -> String {
        self.source(&[LOCAL, include_str!("../../shaders/tessellate/detail.wgsl")])
    }
}

#[cfg(test)]
mod tests {
    use super::super::layout::*;
    use super::*;
    use crate::basis::{AxisSpec, Chaining, Definition, Family};
    use crate::gpu::reflect::{assert_same_layout, layout, validated};

    fn basis_of(family: Family) -> naga::Module {
        validated(&basis(&Axis::new(AxisSpec::new(family), 30).unwrap()))
    }

    #[test]
    fn every_family_has_a_valid_shader() {
        let degrees = (1..=Family::MAX_DEGREE).map(|degree| Family::bspline(degree).unwrap());
        for family in Family::built_in().iter().cloned().chain(degrees) {
            assert_eq!(basis_of(family).entry_points.len(), 1);
        }
    }

    #[test]
    fn formulas_make_valid_shaders_without_the_users_words() {
        let text = "sin(loop*t)+cos(t)*tan(t)-sinh(t)/cosh(t)+tanh(t)^2+exp(-t)+ln(2+t)^loop+sqrt(3+t)+1e-60*t";
        let definition =
            Definition::new("// struct", Chaining::Spline, [&format!("1-({text})"), text, "0"]);
        let family = Family::define(definition.with_parameter("loop", 1.0, [0.0, 2.0])).unwrap();
        let source = basis(&Axis::new(AxisSpec::new(family), 4).unwrap());
        assert!(!source.contains("loop") && !source.contains("// struct"));
        validated(&source);
    }

    #[test]
    fn every_variant_of_every_pass_is_valid() {
        for taps in [[1, 2], [1, 4], [3, 4], [4, 3], [26, 26]] {
            for variant in [false, true].map(|rational| Variant { taps, rational }) {
                let combines =
                    [variant.combine(true, [Some(4096); 2]), variant.combine(false, [None; 2])];
                for source in
                    [variant.contract(), variant.limit(), variant.detail()].iter().chain(&combines)
                {
                    assert_eq!(
                        validated(source).entry_points[0].workgroup_size[0],
                        WORKGROUP as u32
                    );
                }
            }
        }
    }

    #[test]
    fn buffers_have_the_same_layout_in_rust_and_wgsl() {
        let module = &basis_of(Family::bspline(3).unwrap());
        assert_same_layout!(module, Sample { span, s, first_point, joined });
        assert_same_layout!(module, Vertex { position, normal });
        assert_same_layout!(module, Detail { down, gaussian, along, mean });
        assert_same_layout!(module, ControlPoint { position, weight });
        assert_same_layout!(module, Contracted { offset, slope, anchor, spread });
        assert_same_layout!(module, Run { first_pair, pairs, first_point });
        assert_same_layout!(module, BasisJob { grid_window, sample_count, span_stride });
        assert_same_layout!(
            module,
            Job {
                grid_window,
                row_window,
                run_window,
                column_window,
                net_window,
                size,
                net_size,
                table_stride,
                line_count,
                band_lines,
                run_count,
                resolution
            }
        );
    }

    #[test]
    fn the_queue_starts_where_its_head_ends() {
        let variant = Variant { taps: [4, 4], rational: false };
        for source in [variant.combine(true, [None; 2]), variant.limit()] {
            let (_, members) = layout(&validated(&source), "Queue");
            let tail = [("length".into(), 12), ("pairs".into(), size_of_val(&EMPTY_QUEUE))];
            assert!(members.ends_with(&tail), "{members:?}");
        }
    }
}
