//! Chooses a back end for each plan, and keeps one device for all of them.

use std::sync::{Arc, Mutex, PoisonError};

use super::model::Plan;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::adapter::Adapter;
use crate::kernels::gpu::Gpu;
use crate::kernels::{Runner, gpu};

/// Below this much output the CPU is done before a device has started…
const REPAYS_STARTING: u64 = 1 << 30;
/// …and below this much, before a started one has answered.
const REPAYS_A_DISPATCH: u64 = 32 << 20;

/// Where the kernels run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU when the job repays starting it, else the CPU.
    #[default]
    Auto,
    /// Any adapter, software too. A failure is an error.
    Gpu,
    /// The processor's cores.
    Cpu,
}

/// How a plan was run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// The adapter, or `None` for the CPU.
    pub adapter: Option<String>,
    /// What the caller should tell its user, such as a switch to the CPU after the GPU failed.
    pub warnings: Vec<String>,
}

impl Run {
    /// The adapter's description, or `cpu`.
    pub(crate) fn backend_name(&self) -> &str {
        self.adapter.as_deref().unwrap_or("cpu")
    }
}

enum Device {
    Unopened,
    Open(Arc<Gpu>),
    /// A search found only a software adapter or none, or the device has failed under `auto`.
    NoHardware,
}

/// Runs plans. It opens a device when one is first needed and keeps it, so share one engine among jobs and threads.
pub struct Engine {
    backend: Backend,
    /// An index, or part of a name. Without one, the most capable adapter is used.
    adapter: Option<String>,
    device: Arc<Mutex<Device>>,
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine").field("backend", &self.backend).finish_non_exhaustive()
    }
}

impl Engine {
    /// Opens nothing yet.
    pub fn new(backend: Backend) -> Self {
        Self { backend, adapter: None, device: Arc::new(Mutex::new(Device::Unopened)) }
    }

    /// As [`new`](Self::new), for one of the [`adapters`](Self::adapters): `choice` is its index, or part of its name
    /// in any case. That there is no such adapter is an error at once, unless the back end is the CPU.
    pub fn on_adapter(backend: Backend, choice: &str) -> Result<Self, Error> {
        if backend != Backend::Cpu {
            gpu::find_adapter(Some(choice))?;
        }
        Ok(Self { adapter: Some(choice.to_owned()), ..Self::new(backend) })
    }

    /// The machine's adapters, the most capable first. If there is none, the error says what to install.
    pub fn adapters() -> Result<Vec<Adapter>, Error> {
        gpu::adapters()
    }

    /// Another choice of back end, on the same device.
    pub(crate) fn with_backend(&self, backend: Backend) -> Self {
        Self { backend, adapter: self.adapter.clone(), device: self.device.clone() }
    }

    /// The device, of any adapter. One that has failed is replaced.
    pub(crate) fn gpu(&self) -> Result<Arc<Gpu>, Error> {
        let mut device = self.device.lock().unwrap_or_else(PoisonError::into_inner);
        match &*device {
            Device::Open(gpu) if gpu.check().is_ok() => Ok(gpu.clone()),
            _ => {
                let gpu = Arc::new(Gpu::open(gpu::find_adapter(self.adapter.as_deref())?)?);
                *device = Device::Open(gpu.clone());
                Ok(gpu)
            }
        }
    }

    /// Does `work` while a device that is sure to be needed opens. A failure to open shows where the device is used.
    pub(crate) fn opening_during<T>(&self, work: impl FnOnce() -> T) -> T {
        std::thread::scope(|scope| {
            if self.backend == Backend::Gpu {
                _ = std::thread::Builder::new().spawn_scoped(scope, || _ = self.gpu());
            }
            work()
        })
    }

    fn hardware_worth_using(&self, plan: &Plan) -> Option<Arc<Gpu>> {
        let mut device = self.device.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*device, Device::Unopened) && plan.mesh.output_bytes() >= REPAYS_STARTING {
            let hardware = gpu::find_adapter(self.adapter.as_deref()).ok().filter(|adapter| !gpu::is_software(adapter));
            *device = hardware
                .and_then(|adapter| Gpu::open(adapter).ok())
                .map_or(Device::NoHardware, |gpu| Device::Open(gpu.into()));
        }
        let Device::Open(gpu) = &*device else { return None };
        (plan.mesh.output_bytes() >= REPAYS_A_DISPATCH && !gpu.is_software()).then(|| gpu.clone())
    }

    /// A device that was only short of memory stays, and so does one that has replaced the failed one meanwhile.
    fn forget_failed_device(&self) {
        let mut device = self.device.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(&*device, Device::Open(gpu) if gpu.check().is_err()) {
            *device = Device::NoHardware;
        }
    }

    /// Calls `attempt`, which must start its output afresh: under `auto` it is called again if the GPU fails. Going on
    /// from the failed batch instead could open the seams, as back ends round differently.
    pub(crate) fn attempt<T>(
        &self,
        plan: &Plan,
        attempt: impl FnMut(Runner<'_>) -> Result<T, Error>,
    ) -> Result<(T, Run), Error> {
        let gpu = match self.backend {
            Backend::Auto => self.hardware_worth_using(plan),
            Backend::Gpu => Some(self.gpu()?),
            Backend::Cpu => None,
        };
        self.attempt_on(gpu.as_deref(), &plan.options.cancel, attempt)
    }

    pub(crate) fn attempt_on<T>(
        &self,
        gpu: Option<&Gpu>,
        cancel: &Cancel,
        mut attempt: impl FnMut(Runner<'_>) -> Result<T, Error>,
    ) -> Result<(T, Run), Error> {
        match attempt(Runner { gpu, cancel }) {
            Err(Error::Device(cause)) if self.backend == Backend::Auto => {
                self.forget_failed_device();
                let warnings = vec![format!("{cause}; switched to the CPU")];
                Ok((attempt(Runner { gpu: None, cancel })?, Run { adapter: None, warnings }))
            }
            result => Ok((result?, Run { adapter: gpu.map(Gpu::description), warnings: Vec::new() })),
        }
    }
}
