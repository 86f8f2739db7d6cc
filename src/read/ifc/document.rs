//! What all readers of one file share. It knows no tolerance, so it serves any number of plans.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::contexts::Contexts;
use super::relations::{GuideIndex, Relations};
use super::schema::{descent, kinds, product_types};
use super::units::Units;
use crate::base::diagnostic::{Diagnostic, Fault};
use crate::base::error::Error;
use crate::base::limits::Meter;
use crate::base::memo::Memo;
use crate::geometry::curve::Directrix;
use crate::read::step::{File, Source};

pub(crate) struct Document {
    pub file: File,
    /// Those of the first project. [`Document::units_of`] has each element's.
    pub units: Units,
    pub(super) contexts: Contexts,
    /// What was assumed about the file as a whole.
    notes: Vec<Fault>,
    /// By grid axis: its grid.
    pub(super) grids: OnceLock<HashMap<u64, u64>>,
    pub(super) relations: Relations,
    pub(super) guides: OnceLock<GuideIndex>,
    /// Each curve is fitted once, by the first element that needs it.
    pub(super) directrices: Mutex<HashMap<u64, Arc<Memo<Arc<Directrix>>>>>,
}

impl Document {
    /// Indexes the file, and reads what every element depends on.
    pub fn read(source: Source, meter: &Meter) -> Result<Self, Error> {
        let file = File::index(source, meter.limits.nesting, descent::depth);
        let refused = |fault| Error::Refused(Box::new(located(&file, &fault)));
        let mut notes = Vec::new();
        let contexts = Contexts::read(&file, &mut notes).map_err(refused)?;
        let relations = Relations::read(&file, meter);
        meter.verdict().map_err(refused)?;
        Ok(Self {
            file,
            units: contexts.units,
            contexts,
            notes,
            grids: OnceLock::new(),
            relations,
            guides: OnceLock::new(),
            directrices: Mutex::default(),
        })
    }

    pub fn source(&self) -> &Source {
        self.file.source()
    }

    /// Whether there is an opening or a boolean.
    pub fn has_cuts(&self) -> bool {
        !self.relations.openings.is_empty() || !self.file.ids_where(|kind| kinds::BOOLEANS.has(kind)).is_empty()
    }

    /// The records that may be elements, in file order.
    pub fn product_candidates(&self) -> Vec<u64> {
        let mut ids = self.file.ids_where(|kind| !kinds::is_never_product(kind));
        // A type of a schema that we do not know is judged by its form: a product starts with its GlobalId.
        ids.retain(|&id| self.file.starts_with_text(id) || self.file.kind(id).is_some_and(product_types::is_product));
        ids
    }

    /// The units of the project whose context a product's shape is in.
    pub fn units_of(&self, product: u64) -> Units {
        let in_context = || {
            let product = self.file.record(product).ok()?;
            let [.., shape] = product.attributes::<7>();
            let shape = self.file.follow(shape).ok()?;
            let [_name, _description, representations] = shape.attributes();
            let mut representations = representations.list().ok()?.filter_map(|value| self.file.follow(value).ok());
            representations.find_map(|representation| self.contexts.of(&representation)?.units)
        };
        if self.contexts.has_mixed_units { in_context().unwrap_or(self.units) } else { self.units }
    }

    /// Gives the metres in the unit of length of each representation item.
    pub fn metres_by_item(&self) -> impl Fn(u64) -> f64 + Send + use<> {
        let mut by_item = HashMap::new();
        let ids = if self.contexts.has_mixed_units { self.file.ids_of("IFCSHAPEREPRESENTATION") } else { Vec::new() };
        for representation in ids.into_iter().filter_map(|id| self.file.record(id).ok()) {
            let Some(units) = self.contexts.of(&representation).and_then(|context| context.units) else { continue };
            let [_context, _identifier, _type, items] = representation.attributes();
            let items = items.list().into_iter().flatten().filter_map(|item| item.as_reference());
            by_item.extend(items.map(|item| (item, units.metres)));
        }
        let usual = self.units.metres;
        move |item| by_item.get(&item).copied().unwrap_or(usual)
    }

    /// An error that lists the file's contexts, unless one of them is called `name`.
    pub fn require_context(&self, name: &str) -> Result<(), Error> {
        if self.contexts.by_id.values().any(|context| context.is_called(name)) {
            return Ok(());
        }
        let known = self.contexts.listing().join("; ");
        Err(Error::Usage(format!("`Options::context` names no context of this file, which has: {known}")))
    }

    /// Every finding about the file itself, whether or not an element depends on the record.
    pub fn audit(&self) -> Vec<Fault> {
        [self.file.audit(), self.notes.clone()].concat()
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
