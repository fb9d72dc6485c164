//! How fast the machine can merely write as many vertices.

use rayon::prelude::*;
use sinuate::{Gpu, Vertex, wgpu};

pub fn memory_fill(vertices: usize) -> impl FnMut() {
    let (mut memory, mut value) = (vec![0.0_f32; 6 * vertices], 0.0);
    move || {
        value += 1.0;
        std::hint::black_box(&mut memory)
            .par_chunks_mut(1 << 17)
            .for_each(|chunk| chunk.fill(value));
    }
}

/// A kernel that writes runs of vec4, as the tessellator's long one does, and computes nothing.
#[expect(
    clippy::disallowed_methods,
    reason = "this work is not the library's, so it is not counted"
)]
pub fn stores_alone(gpu: &Gpu, vertices: usize) -> impl FnMut() {
    const SOURCE: &str = "
        @group(0) @binding(0) var<storage, read_write> out: array<vec4f>;

        @compute @workgroup_size(128)
        fn main(@builtin(global_invocation_id) id: vec3u) {
            for (var slot = 48 * id.x; slot < 48 * id.x + 48; slot += 3) {
                let value = vec4f(f32(slot));
                out[slot] = value;
                out[slot + 1] = value;
                out[slot + 2] = value;
            }
        }";
    let device = gpu.device();
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(SOURCE.into()),
    });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let size = (vertices * size_of::<Vertex>()) as u64;
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage: wgpu::BufferUsages::STORAGE,
        mapped_at_creation: false,
    });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries,
    });
    move || {
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups((vertices / 32 / 128) as u32, 1, 1);
        drop(pass);
        gpu.queue().submit([encoder.finish()]);
        gpu.wait().expect("the device works");
    }
}
