//! Takes the place of `gpu` in a build without that feature: it is as on a machine that has no adapter.

use super::adapter::Adapter;
use super::mesh::Sink;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::tessellate::plan::MeshPlan;

/// Has no values, so no method of it can be reached.
pub(crate) enum Gpu {}

fn absent() -> Error {
    Error::Device("this build has no GPU back end: build it with the Cargo feature `gpu`".to_owned())
}

pub(crate) fn adapters() -> Result<Vec<Adapter>, Error> {
    Err(absent())
}

pub(crate) fn find_adapter(_: Option<&str>) -> Result<Gpu, Error> {
    Err(absent())
}

pub(crate) fn is_software(adapter: &Gpu) -> bool {
    match *adapter {}
}

impl Gpu {
    pub fn open(adapter: Self) -> Result<Self, Error> {
        match adapter {}
    }

    pub fn is_software(&self) -> bool {
        match *self {}
    }

    pub fn description(&self) -> String {
        match *self {}
    }

    pub fn check(&self) -> Result<(), Error> {
        match *self {}
    }
}

pub(crate) fn run(gpu: &Gpu, _: &MeshPlan, _: &Cancel, _: bool, _: Sink<'_>) -> Result<(), Error> {
    match *gpu {}
}
