//! Finding an adapter and opening a device of our own on it.

use std::env;
use std::sync::Arc;

use wgpu::{DeviceType, DownlevelFlags};

use super::{Gpu, GpuError};

impl Gpu {
    /// Opens the best adapter, honouring `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`.
    pub fn new() -> Result<Self, GpuError> {
        let instance = Self::instance(wgpu::InstanceDescriptor::new_without_display_handle());
        Self::open(&Self::choose_adapter(&instance, None)?)
    }

    pub(crate) fn instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        // The one indirect dispatch is bounded by the size of its tile.
        descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
        wgpu::Instance::new(descriptor.with_env())
    }

    /// wgpu's own helper for this panics on a name that matches nothing.
    pub(crate) fn choose_adapter(
        instance: &wgpu::Instance,
        surface: Option<&wgpu::Surface<'_>>,
    ) -> Result<wgpu::Adapter, GpuError> {
        let needed = DownlevelFlags::COMPUTE_SHADERS
            | DownlevelFlags::INDIRECT_EXECUTION
            | DownlevelFlags::VERTEX_STORAGE;
        let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        adapters.retain(|adapter| {
            adapter.get_downlevel_capabilities().flags.contains(needed)
                && surface.is_none_or(|surface| adapter.is_surface_supported(surface))
        });
        adapters.sort_by_key(|adapter| rank(&adapter.get_info()));
        if adapters.is_empty() {
            let searched = env::var("WGPU_BACKEND").map(|it| format!(" with WGPU_BACKEND={it}"));
            return Err(GpuError::NoAdapter { searched: searched.unwrap_or_default() });
        }
        let wanted = env::var("WGPU_ADAPTER_NAME").unwrap_or_default();
        let found: Vec<_> = adapters.iter().map(|adapter| adapter.get_info().name).collect();
        match found.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase())) {
            Some(index) => Ok(adapters.swap_remove(index)),
            None => Err(GpuError::NoSuchAdapter { wanted, found }),
        }
    }

    /// Opens a device whose faults become errors, where wgpu would panic.
    pub(crate) fn open(adapter: &wgpu::Adapter) -> Result<Self, GpuError> {
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("sinuate"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| GpuError::Refused(error.to_string()))?;
        let gpu = Self::from_device(&device, &queue);

        let fault = Arc::clone(&gpu.shared.fault);
        device.on_uncaptured_error(Arc::new(move |error| {
            fault.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => GpuError::OutOfMemory,
                other => GpuError::Rejected(other.to_string()),
            });
        }));
        let loss = Arc::clone(&gpu.shared.loss);
        device.set_device_lost_callback(move |reason, message| {
            let cause = if message.is_empty() { format!("{reason:?}") } else { message };
            loss.get_or_init(|| GpuError::Lost(cause));
        });
        Ok(gpu)
    }
}

/// Hardware before software, and GL after the native backends.
fn rank(info: &wgpu::AdapterInfo) -> (u8, bool) {
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    };
    (kind, info.backend == wgpu::Backend::Gl)
}
