//! What all readers of one file share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::guides::GuideIndex;
use super::style::Relations;
use super::units::Units;
use super::{Directions, Reader};
use crate::curve::Directrix;
use crate::diagnostic::Outcome;
use crate::limits::Meter;
use crate::step::File;

pub(super) type DirectrixSlot = Arc<OnceLock<Outcome<Arc<Directrix>>>>;

pub(crate) struct Document<'a> {
    pub file: &'a File<'a>,
    pub meter: &'a Meter,
    pub units: Units,
    /// Metres. Gaps below it are not worth a warning.
    pub(super) tolerance: f64,
    pub(super) directions: Directions,
    pub(super) relations: Relations,
    pub(super) guides: OnceLock<GuideIndex>,
    pub(super) directrices: Mutex<HashMap<u64, DirectrixSlot>>,
}

impl<'a> Document<'a> {
    pub fn new(file: &'a File<'a>, meter: &'a Meter, tolerance: f64, directions: Directions) -> Outcome<Self> {
        Ok(Self {
            file,
            meter,
            units: Units::read(file)?,
            tolerance,
            directions,
            relations: Relations::read(file, meter),
            guides: OnceLock::new(),
            directrices: Mutex::default(),
        })
    }

    /// A reader for one thread.
    pub fn reader(&self) -> Reader<'_> {
        Reader::new(self)
    }
}
