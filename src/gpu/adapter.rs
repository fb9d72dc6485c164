//! Finding an adapter and opening a device of our own on it.

use std::env;
use std::sync::Arc;

use wgpu::{DeviceType, DownlevelFlags};

use super::{Gpu, GpuError};

impl Gpu {
    /// Opens the best adapter, honouring `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`.
    pub fn new() -> Result<Self, GpuError> {
        pollster::block_on(Self::new_async())
    }

    /// [`Gpu::new`] for a caller that must not block. Any executor can run it.
    pub async fn new_async() -> Result<Self, GpuError> {
        let instance = Self::instance(wgpu::InstanceDescriptor::new_without_display_handle());
        Self::open_async(&Self::choose_adapters_async(&instance, None).await?[0]).await
    }

    pub(crate) fn instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        // The one indirect dispatch is bounded by the size of its tile.
        descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
        wgpu::Instance::new(descriptor.with_env())
    }

    /// All adapters, the best first.
    pub(crate) async fn ranked_adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
        let mut adapters = instance.enumerate_adapters(wgpu::Backends::all()).await;
        adapters.sort_by_key(|adapter| rank(&adapter.get_info()));
        adapters
    }

    /// The adapters that can and may be used, the best first. There is at least one.
    pub(crate) fn choose_adapters(
        instance: &wgpu::Instance,
        surface: Option<&wgpu::Surface<'_>>,
    ) -> Result<Vec<wgpu::Adapter>, GpuError> {
        pollster::block_on(Self::choose_adapters_async(instance, surface))
    }

    /// wgpu's own helper for this panics on a name that matches nothing.
    async fn choose_adapters_async(
        instance: &wgpu::Instance,
        surface: Option<&wgpu::Surface<'_>>,
    ) -> Result<Vec<wgpu::Adapter>, GpuError> {
        let mut adapters = Self::ranked_adapters(instance).await;
        adapters.retain(|adapter| {
            missing_abilities(adapter).is_empty()
                && surface.is_none_or(|surface| adapter.is_surface_supported(surface))
        });
        if adapters.is_empty() {
            let searched = env::var("WGPU_BACKEND").map(|it| format!(" with WGPU_BACKEND={it}"));
            return Err(GpuError::NoAdapter { searched: searched.unwrap_or_default() });
        }
        let wanted = env::var("WGPU_ADAPTER_NAME").unwrap_or_default();
        let found = adapters.iter().map(|adapter| adapter.get_info().name).collect();
        adapters.retain(|it| it.get_info().name.to_lowercase().contains(&wanted.to_lowercase()));
        if adapters.is_empty() {
            Err(GpuError::NoSuchAdapter { wanted, found })
        } else {
            Ok(adapters)
        }
    }

    pub(crate) fn open(adapter: &wgpu::Adapter) -> Result<Self, GpuError> {
        pollster::block_on(Self::open_async(adapter))
    }

    /// Opens a device whose first fault becomes an error, where wgpu would panic. Every fault
    /// also goes to the log.
    pub(crate) async fn open_async(adapter: &wgpu::Adapter) -> Result<Self, GpuError> {
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("sinuate"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = adapter
            .request_device(&descriptor)
            .await
            .map_err(|error| GpuError::Refused(error.to_string()))?;
        let gpu = Self::from_device(&device, &queue);
        log::info!("opened {}", gpu.description());

        let fault = Arc::clone(&gpu.shared.fault);
        device.on_uncaptured_error(Arc::new(move |error| {
            log::error!("{error}");
            fault.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => GpuError::OutOfMemory,
                other => GpuError::Rejected(other.to_string()),
            });
        }));
        let loss = Arc::clone(&gpu.shared.loss);
        device.set_device_lost_callback(move |reason, message| {
            let cause = if message.is_empty() { format!("{reason:?}") } else { message };
            let error = loss.get_or_init(|| GpuError::Lost(cause));
            log::error!("{error}");
        });
        Ok(gpu)
    }
}

pub(crate) fn missing_abilities(adapter: &wgpu::Adapter) -> DownlevelFlags {
    let needed = DownlevelFlags::COMPUTE_SHADERS
        | DownlevelFlags::INDIRECT_EXECUTION
        | DownlevelFlags::VERTEX_STORAGE;
    needed - adapter.get_downlevel_capabilities().flags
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
