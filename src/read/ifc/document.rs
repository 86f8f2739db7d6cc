//! What all readers of one file share. It knows no tolerance, so it serves any number of plans.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::relations::{GuideIndex, Relations};
use super::schema::{kinds, product_types};
use super::units::Units;
use crate::base::diagnostic::{Diagnostic, Fault};
use crate::base::error::Error;
use crate::base::limits::Meter;
use crate::base::memo::Memo;
use crate::geometry::curve::Directrix;
use crate::read::step::{File, Source};

pub(crate) struct Document {
    pub file: File,
    pub units: Units,
    pub(super) relations: Relations,
    pub(super) guides: OnceLock<GuideIndex>,
    /// Each curve is fitted once, by the first element that needs it.
    pub(super) directrices: Mutex<HashMap<u64, Arc<Memo<Arc<Directrix>>>>>,
}

impl Document {
    /// Indexes the file, and reads what every element depends on.
    pub fn read(source: Source, meter: &Meter) -> Result<Self, Error> {
        let file = File::index(source, meter.limits.nesting);
        let refused = |fault| Error::Refused(Box::new(located(&file, &fault)));
        let units = Units::read(&file).map_err(refused)?;
        let relations = Relations::read(&file, meter);
        meter.verdict().map_err(refused)?;
        Ok(Self { file, units, relations, guides: OnceLock::new(), directrices: Mutex::default() })
    }

    pub fn source(&self) -> &Source {
        self.file.source()
    }

    /// The records that may be elements, in file order.
    pub fn product_candidates(&self) -> Vec<u64> {
        let mut ids = self.file.ids_where(|kind| !kinds::is_never_product(kind));
        // A type of a schema that we do not know is judged by its form: a product starts with its GlobalId.
        ids.retain(|&id| self.file.starts_with_text(id) || self.file.kind(id).is_some_and(product_types::is_product));
        ids
    }

    /// Every fault of the file's syntax, whether or not an element depends on the record.
    pub fn audit(&self) -> Vec<Fault> {
        self.file.audit()
    }

    /// A fault with its line and the text there.
    pub fn located(&self, fault: &Fault) -> Diagnostic {
        located(&self.file, fault)
    }
}

fn located(file: &File, fault: &Fault) -> Diagnostic {
    let (line, record) = file.locate(fault).unzip();
    Diagnostic { line, record: record.filter(|text| !text.is_empty()), ..fault.into() }
}
