//! A studio that follows a mesh, with its shadows in textures.

use rayon::prelude::*;
use wgpu::{BindingResource, BufferUsages, FilterMode, TextureFormat, TextureUsages};

use super::{Caster, Resolution, Setting, Studio, casts_shadow};
use crate::gpu::{Gpu, GpuError};
use crate::render::layout::Lighting;
use crate::render::sampling::Quality;
use crate::scene::Scene;
use crate::tessellate::Mesh;

#[derive(Debug)]
pub(in crate::render) struct DeviceStudio {
    gpu: Gpu,
    /// One for each face of the mesh.
    casters: Vec<Caster>,
    /// For each, the version of the mesh's grids and the revision of the shape.
    sources: Vec<[u64; 2]>,
    studio: Option<Studio>,
    resolution: Resolution,
    uniforms: wgpu::Buffer,
    /// The sky's, then the key's.
    maps: wgpu::TextureView,
    shadow: wgpu::TextureView,
    bilinear: wgpu::Sampler,
}

impl DeviceStudio {
    pub fn new(gpu: &Gpu, quality: Quality) -> Self {
        let resolution = Resolution::of(quality);
        let texture = |format, side: usize, layers: usize| {
            gpu.tally().buffers += 1;
            let [width, height, depth_or_array_layers] = [side, side, layers].map(|it| it as u32);
            let descriptor = wgpu::TextureDescriptor {
                label: Some("shadows"),
                size: wgpu::Extent3d { width, height, depth_or_array_layers },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
                view_formats: &[],
            };
            gpu.device().create_texture(&descriptor).create_view(&Default::default())
        };
        let bilinear = gpu.device().create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            ..Default::default()
        });
        let Resolution { sky_maps, key_maps, map_side, ground_side } = resolution;
        Self {
            gpu: gpu.clone(),
            casters: Vec::new(),
            sources: Vec::new(),
            studio: None,
            resolution,
            uniforms: gpu.buffer("lighting", size_of::<Lighting>(), BufferUsages::UNIFORM),
            // An odd number, as wgpu on GL takes six square layers, or a multiple, for a cube map.
            maps: texture(TextureFormat::R16Float, map_side, (sky_maps + key_maps) | 1),
            shadow: texture(TextureFormat::R8Unorm, ground_side, 1),
            bilinear,
        }
    }

    pub fn has_quality(&self, quality: Quality) -> bool {
        self.resolution == Resolution::of(quality)
    }

    /// Finds and uploads the shadows that have changed. Returns whether the view shows the ground.
    pub fn update(&mut self, mesh: &Mesh, setting: &Setting<'_>) -> Result<bool, GpuError> {
        let known = self.studio.take();
        let is_same_model = !self.follow(mesh, setting.scene)?;
        let known = known.filter(|it| is_same_model && it.suits(&self.casters, setting));
        let is_new = known.is_none();
        let mut studio = known.unwrap_or_else(|| Studio::new(&self.casters, setting));
        if is_new || studio.follow_camera(&self.casters, setting) {
            let maps = studio.sky.maps.iter().chain(&studio.key.maps).enumerate();
            for (layer, map) in maps.skip(if is_new { 0 } else { studio.sky.maps.len() }) {
                self.upload(&self.maps, layer, bytemuck::cast_slice(&map.depths));
            }
            self.upload(&self.shadow, 0, &studio.ground.shadow);
        }
        self.gpu.write(&self.uniforms, 0, &[studio.lighting(setting.scene, setting.view)]);
        Ok(self.studio.insert(studio).shows_ground(setting.view))
    }

    /// Makes the casters again whose faces have changed. Returns whether there were any.
    fn follow(&mut self, mesh: &Mesh, scene: &Scene) -> Result<bool, GpuError> {
        let version = mesh.drawable_pages().first().map_or(0, |page| page.version);
        let (has_faces, count) = (scene.has_faces(), mesh.faces().len());
        let (shown, mut due) = (scene.assembly.shown(), Vec::new());
        for (index, face) in mesh.drawable_faces().enumerate() {
            let (shape, grid) = face.sampled();
            let casts = scene.objects.get(index).is_none_or(|it| casts_shadow(it, has_faces));
            let of_object = scene.objects.get(index).map(|object| shown.of(object));
            let placements = if casts { face.placements_or(of_object) } else { &[] };
            let source = [version, shape.revision().stamp()];
            if self.sources.get(index) != Some(&source)
                || self.casters[index].placements != placements
            {
                due.push((index, source, shape, grid, placements));
            }
        }
        let made = due.par_iter().map(|&(index, source, shape, grid, placements)| {
            Ok((index, source, Caster::new(shape, grid, placements)?))
        });
        let made = made.collect::<Result<Vec<_>, GpuError>>()?;
        let has_changed = !made.is_empty() || count != self.casters.len();
        self.casters.resize_with(count, Caster::default);
        self.sources.resize(count, [0; 2]);
        for (index, source, caster) in made {
            (self.sources[index], self.casters[index]) = (source, caster);
        }
        Ok(has_changed)
    }

    fn upload(&self, view: &wgpu::TextureView, layer: usize, bytes: &[u8]) {
        self.gpu.tally().uploaded_bytes += bytes.len() as u64;
        let (texture, origin) = (view.texture(), wgpu::Origin3d { x: 0, y: 0, z: layer as u32 });
        let bytes_per_row = Some(bytes.len() as u32 / texture.height());
        self.gpu.queue().write_texture(
            wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
            bytes,
            wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() },
            wgpu::Extent3d { depth_or_array_layers: 1, ..texture.size() },
        );
    }

    /// The bindings of `studio.wgsl`.
    pub fn for_surfaces(&self) -> [BindingResource<'_>; 3] {
        let maps = BindingResource::TextureView(&self.maps);
        [self.uniforms.as_entire_binding(), maps, BindingResource::Sampler(&self.bilinear)]
    }

    /// The bindings of `ground.wgsl`.
    pub fn for_ground(&self) -> [BindingResource<'_>; 3] {
        let shadow = BindingResource::TextureView(&self.shadow);
        [self.uniforms.as_entire_binding(), shadow, BindingResource::Sampler(&self.bilinear)]
    }
}
