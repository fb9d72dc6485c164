//! The adapters under test. Without one, a test fails and says how to get it.

use std::sync::{LazyLock, OnceLock};

use sinuate::{Evaluator, Gpu, Kernel, wgpu};

/// The machine's best adapter, on a device with wgpu's default limits.
pub fn gpu() -> Gpu {
    static GPU: OnceLock<Gpu> = OnceLock::new();
    GPU.get_or_init(own_gpu).clone()
}

/// A device whose counters no other test moves.
pub fn own_gpu() -> Gpu {
    gpu_with(wgpu::Limits::default())
}

pub fn gpu_with(required_limits: wgpu::Limits) -> Gpu {
    static ADAPTER: LazyLock<wgpu::Adapter> = LazyLock::new(|| {
        let descriptor = wgpu::InstanceDescriptor {
            backends: wgpu::Backends::PRIMARY,
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        };
        let instance = wgpu::Instance::new(descriptor.with_env());
        pollster::block_on(instance.request_adapter(&Default::default()))
            .expect("this test needs a graphics adapter; `tests/run` installs a software one")
    });
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) = pollster::block_on(ADAPTER.request_device(&descriptor)).unwrap();
    Gpu::from_device(&device, &queue)
}

/// Every evaluator that works in f32, with a name for messages.
pub fn fast_evaluators() -> Vec<(&'static str, Evaluator)> {
    vec![
        ("wide kernel", Evaluator::Gpu(gpu().with_kernel(Kernel::Wide))),
        ("cpu", Evaluator::Cpu),
        ("long kernel", Evaluator::Gpu(gpu().with_kernel(Kernel::Long))),
    ]
}
