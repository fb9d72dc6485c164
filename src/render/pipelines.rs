//! The render pipelines, and the source of each.

use super::studio::Lookups;
use crate::gpu::{Gpu, Loops, texels_source};
use crate::scene::{Display, Mode};
use crate::tessellate::{Mesh, Tag};

/// The attachments of the render pass that a [`Renderer`](super::Renderer) draws in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetFormat {
    /// Colours are written with premultiplied alpha. A float format gets linear light, and
    /// any other gets sRGB.
    pub color: wgpu::TextureFormat,
    /// Clear it to 1, or to 0 with [reversed depth](super::Renderer::with_reversed_depth).
    pub depth: wgpu::TextureFormat,
    /// Samples in each pixel.
    pub samples: u32,
}

impl TargetFormat {
    /// Whether the shader must encode colours, since the format does not.
    pub(super) fn needs_encoding(self) -> bool {
        use wgpu::TextureFormat::{Rg11b10Ufloat, Rgba16Float, Rgba32Float};
        !self.color.is_srgb() && !matches!(self.color, Rg11b10Ufloat | Rgba16Float | Rgba32Float)
    }
}

/// Everything about a render pass that its pipelines depend on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub format: TargetFormat,
    pub is_depth_reversed: bool,
    pub has_section: bool,
}

const TAG_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
    array_stride: size_of::<Tag>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![2 => Float32x2, 3 => Uint16x2, 4 => Uint32],
};

/// One kind of draw call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layer {
    Surface {
        mode: Mode,
        lines: bool,
    },
    /// A shaded surface in the studio's light.
    StudioSurface {
        lines: bool,
        lookups: Lookups,
    },
    /// The shadow under the model.
    Ground,
    GhostSurface,
    /// The parts of a ghost that a surface hides, drawn faintly.
    HiddenGhost,
    Curve,
    Overlay,
    /// The parts of the overlay that a surface hides, drawn faintly.
    HiddenOverlay,
}

impl Layer {
    pub fn of(display: &Display, is_curve: bool, is_ghost: bool, studio: Option<Lookups>) -> Self {
        let lines = display.knots || display.wireframe;
        match (is_curve, is_ghost, display.mode, studio) {
            (true, ..) => Self::Curve,
            (_, true, ..) => Self::GhostSurface,
            (.., Mode::Shaded, Some(lookups)) => Self::StudioSurface { lines, lookups },
            (.., mode, _) => Self::Surface { mode, lines },
        }
    }

    pub fn shows_curvature(self) -> bool {
        matches!(self, Self::Surface { mode, .. } if mode.shows_curvature())
    }

    /// What is see-through comes after what it shows. The ground is behind all that stands on it.
    pub fn order(self) -> u8 {
        match self {
            Self::Ground => 0,
            Self::Surface { .. } | Self::StudioSurface { .. } => 1,
            Self::HiddenOverlay | Self::HiddenGhost => 2,
            Self::Curve => 3,
            Self::Overlay => 4,
            Self::GhostSurface => 5,
        }
    }

    fn is_surface(self) -> bool {
        matches!(self, Self::Surface { .. } | Self::StudioSurface { .. }) || self.is_ghost()
    }

    fn is_ghost(self) -> bool {
        matches!(self, Self::GhostSurface | Self::HiddenGhost)
    }

    fn source(self, encode_srgb: bool, is_depth_reversed: bool, has_section: bool) -> String {
        const INSTANCE: &str = include_str!("../../shaders/render/instance.wgsl");
        const CURVE: &str = include_str!("../../shaders/render/curve.wgsl");
        const STROKE: &str = include_str!("../../shaders/render/stroke.wgsl");
        const OVERLAY: &str = include_str!("../../shaders/render/overlay.wgsl");
        const PLAIN: &str = include_str!("../../shaders/render/plain.wgsl");
        const LIGHTING: &str = include_str!("../../shaders/render/lighting.wgsl");
        const STUDIO: &str = include_str!("../../shaders/render/studio.wgsl");
        const GROUND: &str = include_str!("../../shaders/render/ground.wgsl");
        let surface = |mode: &str, lines: bool, light: &str| {
            let body = include_str!("../../shaders/render/surface.wgsl");
            let per_vertex =
                matches!(self, Self::StudioSurface { lookups, .. } if lookups.per_vertex);
            format!(
                "const MODE = {mode};\nconst LINES = {lines};\nconst SECTION = {has_section};\n\
                 const VERTEX_SHADOWS = {per_vertex};\n{INSTANCE}{light}{body}"
            )
        };
        let stroke = |opacity: f32, vertices: &str| {
            format!("const OPACITY = {opacity:?};\n{STROKE}{vertices}")
        };
        let body = match self {
            Self::Surface { mode, lines } => {
                surface(&format!("{mode:?}").to_uppercase(), lines, PLAIN)
            }
            Self::StudioSurface { lines, lookups } => {
                surface("SHADED", lines, &(lookups.constants() + LIGHTING + STUDIO))
            }
            Self::Ground => [LIGHTING, GROUND].concat(),
            Self::GhostSurface => surface("GHOST", false, PLAIN),
            Self::HiddenGhost => surface("HIDDEN_GHOST", false, PLAIN),
            Self::Curve => stroke(1.0, &[INSTANCE, CURVE].concat()),
            Self::Overlay => stroke(1.0, OVERLAY),
            Self::HiddenOverlay => stroke(0.22, OVERLAY),
        };
        format!(
            "const ENCODE_SRGB = {encode_srgb};\nconst REVERSED_DEPTH = {is_depth_reversed};\n{}{}{body}",
            include_str!("../../shaders/mesh.wgsl"),
            include_str!("../../shaders/render/draw.wgsl"),
        )
    }

    pub fn pipeline(self, gpu: &Gpu, target: Target) -> wgpu::RenderPipeline {
        use wgpu::{CompareFunction, PrimitiveTopology};

        gpu.render_pipeline(format!("{self:?} {target:?}"), |create| {
            let Target { format: target, is_depth_reversed, has_section } = target;
            let source = self.source(target.needs_encoding(), is_depth_reversed, has_section);
            let source = texels_source(gpu.texel_row()) + &source;
            let module = &gpu.shader("render", &source, Loops::Counted);
            let is_see_through =
                matches!(self, Self::Ground | Self::HiddenOverlay) || self.is_ghost();
            let (topology, buffers) = if self.is_surface() {
                (
                    PrimitiveTopology::TriangleList,
                    &[Some(Mesh::VERTEX_LAYOUT), Some(TAG_LAYOUT)][..],
                )
            } else {
                (PrimitiveTopology::TriangleStrip, &[][..])
            };
            let depth_compare = match (self, is_depth_reversed) {
                (Self::HiddenOverlay | Self::HiddenGhost, false) => CompareFunction::Greater,
                (Self::HiddenOverlay | Self::HiddenGhost, true) => CompareFunction::Less,
                (_, false) => CompareFunction::LessEqual,
                (_, true) => CompareFunction::GreaterEqual,
            };
            let farther: i16 = if is_depth_reversed { -1 } else { 1 };
            create(&wgpu::RenderPipelineDescriptor {
                label: Some("sinuate"),
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: None,
                    compilation_options: wgpu::PipelineCompilationOptions::default(),
                    buffers,
                },
                primitive: wgpu::PrimitiveState { topology, ..Default::default() },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: target.depth,
                    depth_write_enabled: Some(!is_see_through),
                    depth_compare: Some(depth_compare),
                    stencil: wgpu::StencilState::default(),
                    // A ghost that coincides with its surface must not flicker through it.
                    bias: match self {
                        Self::GhostSurface | Self::HiddenGhost => wgpu::DepthBiasState {
                            constant: (2048 * farther).into(),
                            slope_scale: farther.into(),
                            clamp: 0.0,
                        },
                        _ => wgpu::DepthBiasState::default(),
                    },
                }),
                multisample: wgpu::MultisampleState { count: target.samples, ..Default::default() },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: None,
                    compilation_options: wgpu::PipelineCompilationOptions::default(),
                    targets: &[Some(wgpu::ColorTargetState {
                        format: target.color,
                        blend: is_see_through
                            .then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                        write_mask: wgpu::ColorWrites::ALL,
                    })],
                }),
                multiview_mask: None,
                cache: None,
            })
        })
    }
}

/// The name and source of every render shader.
#[cfg(any(feature = "cli", test))]
pub(crate) fn shader_sources() -> Vec<(String, String)> {
    use super::sampling::Quality;
    use crate::gpu::USUAL_TEXEL_ROW;
    use crate::scene::Keyword;

    let surfaces = Mode::WORDS.iter().flat_map(|&(mode, word)| {
        [(false, ""), (true, "-lines")]
            .map(|(lines, suffix)| (Layer::Surface { mode, lines }, format!("{word}{suffix}")))
    });
    let in_studio = [(Quality::Draft, 1), (Quality::Screen, 1), (Quality::Print, 2)].map(
        |(quality, supersampling)| {
            let lookups = Lookups { quality, supersampling, per_vertex: quality == Quality::Draft };
            // Lines do not depend on the lookups, so one variant with them will do.
            let lines = quality == Quality::Screen;
            (Layer::StudioSurface { lines, lookups }, format!("studio-{quality:?}").to_lowercase())
        },
    );
    let others = [
        Layer::Ground,
        Layer::GhostSurface,
        Layer::HiddenGhost,
        Layer::Curve,
        Layer::Overlay,
        Layer::HiddenOverlay,
    ]
    .map(|layer| (layer, format!("{layer:?}").to_lowercase()));
    let mut sources = Vec::new();
    for (layer, name) in surfaces.chain(in_studio).chain(others) {
        if layer.is_surface() {
            sources.push((
                format!("render-{name}-section"),
                texels_source(USUAL_TEXEL_ROW) + &layer.source(false, false, true),
            ));
        }
        for (encode_srgb, encoded) in [(false, ""), (true, "-encoded")] {
            for (is_reversed, reversed) in [(false, ""), (true, "-reversed")] {
                let source =
                    texels_source(USUAL_TEXEL_ROW) + &layer.source(encode_srgb, is_reversed, false);
                sources.push((format!("render-{name}{encoded}{reversed}"), source));
            }
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::super::layout::{Draw, Instance, Lighting, Placed, Stroke};
    use super::*;
    use crate::gpu::reflect::{assert_same_layout, validated};

    #[test]
    fn every_layer_has_a_valid_shader() {
        for (name, source) in shader_sources() {
            assert_eq!(validated(&source).entry_points.len(), 2, "{name}");
        }
    }

    #[test]
    fn buffers_have_the_same_layout_in_rust_and_wgsl() {
        let module =
            &validated(&(texels_source(2048) + &Layer::Overlay.source(false, false, false)));
        assert_same_layout!(module, Stroke { start, width, end, color });
        let module =
            &validated(&(texels_source(2048) + &Layer::Ground.source(false, false, false)));
        assert_same_layout!(
            module,
            Lighting {
                to_sky,
                to_key,
                from_ground,
                to_whole,
                background,
                sky_cap,
                key_cap,
                glow,
                floor
            }
        );
        let module = &validated(&(texels_source(2048) + &Layer::Curve.source(false, false, false)));
        assert_same_layout!(module, Placed { first, count });
        assert_same_layout!(module, Instance { to_eye, front, curvature_factor, back, flags });
        assert_same_layout!(
            module,
            Draw {
                projection,
                normals_to_model,
                ramp,
                ink,
                section,
                pull,
                light,
                perspective,
                highlight,
                first_tile,
                viewport,
                knot_width,
                wire_width,
                curve_width,
                first_index
            }
        );
    }
}
