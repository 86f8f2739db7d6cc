//! Finds the machine's adapters.

use wgpu::DeviceType;

use crate::base::error::Error;
use crate::kernels::adapter::{self, Adapter};

const NO_ADAPTER: &str = "no GPU adapter was found: install your GPU's Vulkan driver, or the software one \
    (on Debian and Ubuntu: apt-get install mesa-vulkan-drivers)";

/// An adapter's rank, from the most capable, and the name of its kind.
fn kind(adapter: &wgpu::Adapter) -> (u8, &'static str) {
    match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => (0, "discrete"),
        DeviceType::IntegratedGpu => (1, "integrated"),
        DeviceType::Other => (2, "other"),
        DeviceType::VirtualGpu => (3, "virtual"),
        DeviceType::Cpu => (4, "software"),
    }
}

pub(crate) fn is_software(adapter: &wgpu::Adapter) -> bool {
    adapter.get_info().device_type == DeviceType::Cpu
}

/// At least one, the most capable first. Those of one kind stay in the drivers' order.
fn all() -> Result<Vec<wgpu::Adapter>, Error> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    let instance = wgpu::Instance::new(descriptor.with_env());
    let mut found = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    found.sort_by_key(kind);
    if found.is_empty() { Err(Error::Device(NO_ADAPTER.to_owned())) } else { Ok(found) }
}

fn described(adapters: &[wgpu::Adapter]) -> Vec<Adapter> {
    let describe = |(index, adapter): (usize, &wgpu::Adapter)| {
        let info = adapter.get_info();
        Adapter { index, name: info.name, api: info.backend.to_str(), kind: kind(adapter).1 }
    };
    adapters.iter().enumerate().map(describe).collect()
}

pub(crate) fn adapters() -> Result<Vec<Adapter>, Error> {
    Ok(described(&all()?))
}

/// The adapter that an index or part of a name chooses, or else the most capable.
pub(crate) fn find_adapter(choice: Option<&str>) -> Result<wgpu::Adapter, Error> {
    let mut found = all()?;
    let index = choice.map_or(Ok(0), |choice| adapter::choose(&described(&found), choice))?;
    Ok(found.swap_remove(index))
}

#[cfg(test)]
pub(crate) fn best_adapter() -> Result<wgpu::Adapter, Error> {
    find_adapter(None)
}
