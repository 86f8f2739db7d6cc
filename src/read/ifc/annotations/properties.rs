//! Property sets, quantities and types.

use std::collections::HashMap;
use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::measures::{Measures, ToSi};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::model::annotations::{Properties, Values};
use crate::read::ifc::styles::references;
use crate::read::step::{File, Record, Value};

/// Complex properties within complex properties.
const DEEPEST: usize = 8;
/// Bytes of text that are charged as one step of work. A set is charged for each element that has it, since it is
/// written out for each.
const BYTES_A_STEP: usize = 16;

/// Each simple quantity, with the type of its value.
const QUANTITIES: [(&str, &str); 7] = [
    ("IFCQUANTITYLENGTH", "IFCLENGTHMEASURE"),
    ("IFCQUANTITYAREA", "IFCAREAMEASURE"),
    ("IFCQUANTITYVOLUME", "IFCVOLUMEMEASURE"),
    ("IFCQUANTITYWEIGHT", "IFCMASSMEASURE"),
    ("IFCQUANTITYTIME", "IFCTIMEMEASURE"),
    ("IFCQUANTITYCOUNT", "IFCCOUNTMEASURE"),
    ("IFCQUANTITYNUMBER", "IFCNUMERICMEASURE"),
];

struct Set {
    name: Arc<str>,
    values: Arc<Values>,
    has_quantities: bool,
    /// The work of reading it.
    steps: usize,
}

#[derive(Default)]
struct ElementType {
    name: Option<String>,
    sets: Vec<u64>,
}

struct PropertyReader<'a> {
    file: &'a File,
    meter: &'a Meter,
    measures: Measures,
    steps: usize,
}

/// The properties of each of some elements. Their materials are left to the caller.
pub(crate) fn read_properties(file: &File, meter: &Meter, elements: &[u64]) -> Outcome<HashMap<u64, Properties>> {
    let mut reader = PropertyReader { file, meter, measures: Measures::read(file), steps: 0 };
    let types_of = reader.definitions("IFCRELDEFINESBYTYPE");
    let sets_of = reader.definitions("IFCRELDEFINESBYPROPERTIES");
    let mut types = HashMap::new();
    let mut sets = HashMap::new();
    let untyped = ElementType::default();

    let mut found = HashMap::with_capacity(elements.len());
    for &element in elements {
        let element_type = match types_of.get(&element).and_then(|types| types.first()) {
            Some(&id) => &*types.entry(id).or_insert_with(|| reader.element_type(id).unwrap_or_default()),
            None => &untyped,
        };
        let mut properties = Properties { type_name: element_type.name.clone(), ..Properties::default() };
        meter.spend(element_type.sets.len() + element_type.name.as_ref().map_or(0, String::len) / BYTES_A_STEP)?;
        // The type's come first, so that the element's own replace them.
        for &id in element_type.sets.iter().chain(sets_of.get(&element).into_iter().flatten()) {
            let Some(set) = sets.entry(id).or_insert_with(|| reader.set(id)) else { continue };
            meter.spend(set.steps)?;
            let list = if set.has_quantities { &mut properties.quantities } else { &mut properties.properties };
            list.add(&set.name, &set.values);
        }
        found.insert(element, properties);
    }
    meter.verdict().map(|()| found)
}

impl<'a> PropertyReader<'a> {
    /// `None` also when the work runs out, which the meter's verdict then tells.
    fn record(&mut self, id: u64) -> Option<Record<'a>> {
        self.meter.verdict().ok()?;
        let record = self.file.record(id).ok()?;
        let steps = record.token_count() + self.file.span(id)?.len() / BYTES_A_STEP;
        self.steps += steps;
        self.meter.spend(steps).ok().map(|()| record)
    }

    /// By element, what the relations of one kind give it.
    fn definitions(&mut self, kind: &str) -> HashMap<u64, Vec<u64>> {
        let mut definitions = HashMap::<u64, Vec<u64>>::new();
        for id in self.file.ids_of(kind) {
            let Some(relation) = self.record(id) else { continue };
            let [_global_id, _owner_history, _name, _description, related, relating] = relation.attributes();
            let given = references(relating);
            for element in references(related) {
                if self.meter.spend(given.len()).is_ok() {
                    definitions.entry(element).or_default().extend(&given);
                }
            }
        }
        definitions
    }

    fn element_type(&mut self, id: u64) -> Option<ElementType> {
        let record = self.record(id)?;
        let [_global_id, _owner_history, name, _description, _occurrence, sets] = record.attributes();
        Some(ElementType { name: name.text().map(Into::into), sets: references(sets) })
    }

    fn set(&mut self, id: u64) -> Option<Set> {
        self.steps = 0;
        let record = self.record(id)?;
        let [_global_id, _owner_history, name, _description, properties, quantities] = record.attributes();
        let (members, has_quantities) = match record.kind {
            "IFCPROPERTYSET" => (properties, false),
            "IFCELEMENTQUANTITY" => (quantities, true),
            _ => return None,
        };
        let name = name.text().unwrap_or_default().into();
        let values = Arc::new(self.values(members, 0));
        Some(Set { name, values, has_quantities, steps: self.steps })
    }

    fn values(&mut self, members: Value<'_>, depth: usize) -> Values {
        let named = |id: u64| {
            let member = self.record(id).filter(|_| depth < DEEPEST)?;
            let [name] = member.attributes();
            Some((name.text()?.into_owned(), self.member(&member, depth)?))
        };
        references(members).into_iter().filter_map(named).collect()
    }

    /// The value of a property or a quantity.
    fn member(&mut self, member: &Record<'_>, depth: usize) -> Option<Json> {
        let measured = |value: Value<'_>, unit: Value<'_>| self.json(value, ToSi::of(self.file, unit));
        Some(match member.kind {
            "IFCPROPERTYSINGLEVALUE" | "IFCPROPERTYLISTVALUE" => {
                let [_name, _specification, value, unit] = member.attributes();
                measured(value, unit)
            }
            "IFCPROPERTYENUMERATEDVALUE" => {
                let [_name, _specification, values, enumeration] = member.attributes();
                let unit = enumeration.as_reference().and_then(|id| self.record(id)).and_then(|enumeration| {
                    let [_name, _values, unit] = enumeration.attributes();
                    ToSi::of(self.file, unit)
                });
                self.json(values, unit)
            }
            "IFCPROPERTYBOUNDEDVALUE" => {
                let [_name, _specification, upper, lower, unit, set_point] = member.attributes();
                let [upper, lower, set_point] = [upper, lower, set_point].map(|value| measured(value, unit));
                json!({"lower": lower, "upper": upper, "setPoint": set_point})
            }
            "IFCPROPERTYTABLEVALUE" => {
                let [_name, _specification, defining, defined, _expression, defining_unit, defined_unit] =
                    member.attributes();
                json!({"defining": measured(defining, defining_unit), "defined": measured(defined, defined_unit)})
            }
            "IFCPROPERTYREFERENCEVALUE" => {
                // Materials, people, documents and the like have nothing in common, but their first text names them.
                let [_name, _specification, _usage, reference] = member.attributes();
                let target = self.record(reference.as_reference()?)?;
                target.attributes::<4>().into_iter().find_map(Value::text).into()
            }
            "IFCCOMPLEXPROPERTY" => {
                let [_name, _specification, _usage, properties] = member.attributes();
                self.values(properties, depth + 1).into()
            }
            "IFCPHYSICALCOMPLEXQUANTITY" => {
                let [_name, _description, quantities] = member.attributes();
                self.values(quantities, depth + 1).into()
            }
            kind => {
                let (_, measure) = QUANTITIES.iter().find(|(quantity, _)| *quantity == kind)?;
                let [_name, _description, unit, value] = member.attributes();
                let unit = ToSi::of(self.file, unit).unwrap_or_else(|| self.measures.find(|known| known == *measure));
                self.json(value, Some(unit))
            }
        })
    }

    /// A value or a list of them. A number without a unit of its own has the project's unit for its type.
    fn json(&self, value: Value<'_>, unit: Option<ToSi>) -> Json {
        if let Ok(number) = value.number() {
            let is_whole = value.is_typed("IFCINTEGER") && number as i64 as f64 == number;
            return match unit.unwrap_or_else(|| self.measures.find(|measure| value.is_typed(measure))) {
                to_si if is_whole && to_si == ToSi::SAME => (number as i64).into(),
                to_si => to_si.apply(number).into(),
            };
        } else if let Ok(items) = value.list() {
            return items.map(|item| self.json(item, unit)).collect();
        }
        // An unknown logical is left without a value.
        value.text().map(Json::from).or(value.boolean().map(Json::from)).unwrap_or_default()
    }
}
