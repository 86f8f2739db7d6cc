//! Elements: who they are, where they stand, and which items make their body.

use std::collections::HashMap;

use glam::DAffine3;

use super::product_types::{self, is_a};
use super::{Document, Reader, type_colours};
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::model::{Alignment, Colour, Identity, ItemUse, Product, Purpose, Selection};
use crate::read::step::{Record, Value};

/// Representations that are never a body, though a sectioned item in one is still meshed if there is no body.
const NOT_BODIES: [&str; 12] = [
    "AXIS",
    "FOOTPRINT",
    "BOX",
    "ANNOTATION",
    "PROFILE",
    "CLEARANCE",
    "COG",
    "LIGHTING",
    "REFERENCE",
    "SURVEYPOINTS",
    "PLAN",
    "ROW",
];
/// Work charged for one use of an item, in proportion to the memory of its node.
const STEPS_A_USE: usize = 64;

pub(crate) fn is_sectioned(kind: &str) -> bool {
    matches!(kind, "IFCSECTIONEDSOLIDHORIZONTAL" | "IFCSECTIONEDSURFACE" | "IFCSECTIONEDSPINE")
}

/// Points, curves and text: nothing is lost by not meshing them.
fn has_no_surface(kind: &str) -> bool {
    const WORDS: [&str; 9] =
        ["POINT", "CURVE", "LINE", "CIRCLE", "ELLIPSE", "TEXT", "BOUNDINGBOX", "ANNOTATION", "VERTEX"];
    !kind.contains("SOLID")
        && !kind.contains("SURFACE")
        && !kind.contains("PLANE")
        && WORDS.iter().any(|w| kind.contains(w))
}

impl Document {
    /// The records that may be elements, in file order. Types of schemas that we do not know are judged by form.
    pub fn product_candidates(&self) -> Vec<u64> {
        const OTHERS: [&str; 16] = [
            "IFCREL",
            "IFCPROPERTY",
            "IFCCARTESIAN",
            "IFCDIRECTION",
            "IFCAXIS",
            "IFCINDEXED",
            "IFCPOLY",
            "IFCSHAPE",
            "IFCPRODUCTDEF",
            "IFCLOCALPLACEMENT",
            "IFCLINEARPLACEMENT",
            "IFCPOINT",
            "IFCFACE",
            "IFCMAPPED",
            "IFCCURVE",
            "IFCSECTIONED",
        ];
        let is_other = |kind: &str| kind.contains("PROFILEDEF") || OTHERS.iter().any(|other| kind.starts_with(other));
        let mut ids = self.file.ids_where(|kind| product_types::is_product(kind) || !is_other(kind));
        ids.retain(|&id| self.file.starts_with_text(id) || self.file.kind(id).is_some_and(product_types::is_product));
        ids
    }
}

fn purpose(ifc_type: &str) -> Purpose {
    let is_one_of = |types: &[&str]| types.iter().any(|ancestor| is_a(ifc_type, ancestor));
    if is_one_of(&["IfcOpeningElement", "IfcVoidingFeature"]) {
        Purpose::Opening
    } else if is_one_of(&["IfcSite", "IfcGeographicElement", "IfcGeotechnicalElement"]) {
        Purpose::Ground
    } else {
        Purpose::Built
    }
}

fn is_selected(identity: &Identity, selection: Selection<'_>) -> bool {
    let names = |filter: &String| *filter == identity.global_id || is_a(&identity.ifc_type, filter);
    // An opening is no body of its own, so only a filter for it or for features brings it in.
    let names_opening = |filter: &String| *filter == identity.global_id || is_a(filter, "IfcFeatureElement");
    (selection.include.is_empty() || selection.include.iter().any(names))
        && !selection.exclude.iter().any(names)
        && (identity.purpose != Purpose::Opening || selection.include.iter().any(names_opening))
}

impl<'d> Reader<'d> {
    /// The element with this id, if it has a representation and is selected.
    pub fn product(&mut self, id: u64, selection: Selection<'_>) -> Option<Product> {
        let (identity, record) = self.identity(id).filter(|(identity, _)| is_selected(identity, selection))?;
        let items = record.and_then(|record| self.body(&record)).unwrap_or_else(|fault| vec![Err(fault)]);
        Some(Product { identity, items, station: self.station.take() })
    }

    /// The record and identity of an element that has a representation. A product that cannot be decoded is
    /// returned too, without a record, so that it is counted as lost.
    fn identity(&mut self, id: u64) -> Option<(Identity, Outcome<Record<'d>>)> {
        let kind = self.document.file.kind(id)?;
        let record = self.document.file.record(id);
        let mut identity = Identity { step_id: id, ..Identity::default() };
        match &record {
            Ok(record) => {
                let shape = record.get(6).given()?;
                if !product_types::is_product(kind) && self.kind_of(shape) != "IFCPRODUCTDEFINITIONSHAPE" {
                    return None;
                }
                identity.global_id = record.get(0).text().unwrap_or_default().into_owned();
                identity.name = record.get(2).text().map(Into::into);
            }
            Err(_) if is_a(kind, "IfcElement") => {}
            Err(_) => return None,
        }
        if identity.global_id.is_empty() {
            identity.global_id = format!("#{id}");
        }
        identity.ifc_type = product_types::spelled(kind);
        let of_type = || (purpose(&identity.ifc_type), type_colours::by_type(&identity.ifc_type));
        (identity.purpose, identity.default_colour) = *self.types.entry(kind).or_insert_with(of_type);
        identity.material = self.document.relations.materials.get(&id).and_then(|material| material.name.clone());
        Some((identity, record))
    }

    pub(super) fn representations(&mut self, product: &Record<'_>) -> Outcome<Vec<Record<'d>>> {
        let shape = self.follow_to(product.get(6), "IFCPRODUCT")?;
        shape.get(2).list()?.map(|value| self.follow(value)).collect()
    }

    /// The items of an element's body, with mapped items resolved. A mapped item that fails is an `Err` of its own.
    fn body(&mut self, product: &Record<'_>) -> Outcome<Vec<Outcome<ItemUse>>> {
        let representations = self.representations(product)?;
        let name = |representation: &Record<'_>| representation.get(1).text().unwrap_or_default().to_ascii_uppercase();
        let names: Vec<String> = representations.iter().map(name).collect();
        let has_body = names.iter().any(|name| name == "BODY");
        let mut uses = Vec::new();
        for (representation, name) in
            representations.iter().zip(&names).filter(|(r, _)| r.kind == "IFCSHAPEREPRESENTATION")
        {
            let is_body = if has_body { name == "BODY" } else { !NOT_BODIES.contains(&name.as_str()) };
            let first = uses.len();
            let start = ItemUse { item: 0, transform: DAffine3::IDENTITY, is_mapped: false, colour: None };
            self.collect_items(representation.get(3), &start, &mut uses)?;
            if !is_body {
                let kind =
                    |used: &Outcome<ItemUse>| used.as_ref().ok().and_then(|used| self.document.file.kind(used.item));
                let is_new = |used: &Outcome<ItemUse>, before: &[Outcome<ItemUse>]| {
                    used.as_ref().is_ok_and(|used| !before.iter().flatten().any(|other| other.item == used.item))
                };
                let extra = uses.split_off(first);
                let is_kept = |kind: &str| kind == "IFCSECTIONEDSURFACE" || !has_body && is_sectioned(kind);
                let kept: Vec<_> =
                    extra.into_iter().filter(|used| kind(used).is_some_and(is_kept) && is_new(used, &uses)).collect();
                uses.extend(kept);
            }
        }
        if uses.is_empty() {
            return Ok(uses);
        }
        let placement = self.object_placement(product.get(5))?;
        let relations = &self.document.relations;
        let material: Option<Colour> = relations.materials.get(&product.id).and_then(|material| material.colour);
        for used in uses.iter_mut().flatten() {
            (used.transform, used.colour) = (placement * used.transform, used.colour.or(material));
        }
        if relations.voided.contains(&product.id) {
            self.note(fault!(OpeningsNotCut, product.id, "the element has openings, and is meshed uncut"));
        }
        Ok(uses)
    }

    fn collect_items(&mut self, items: Value<'_>, outer: &ItemUse, uses: &mut Vec<Outcome<ItemUse>>) -> Outcome<()> {
        for value in items.list()? {
            self.spend(STEPS_A_USE)?;
            if let Err(fault) = self.collect_item(value, outer, uses) {
                self.meter.verdict()?;
                uses.push(Err(fault));
            }
        }
        Ok(())
    }

    fn collect_item(&mut self, value: Value<'_>, outer: &ItemUse, uses: &mut Vec<Outcome<ItemUse>>) -> Outcome<()> {
        let item = value.reference()?;
        let colour = self.document.relations.colours.get(&item).copied().or(outer.colour);
        let used = ItemUse { item, colour, ..outer.clone() };
        match self.kind_of(value) {
            "" => drop(self.follow(value)?),
            "IFCMAPPEDITEM" => {
                let mapped = self.follow(value)?;
                let map = self.follow_to(mapped.get(0), "IFCREPRESENTATIONMAP")?;
                let transform = outer.transform * self.operator(mapped.get(1))? * self.placement(map.get(0))?;
                let (volume, reach) =
                    (transform.matrix3.determinant().abs(), transform.translation.abs().max_element());
                if !(1e-27..1e27).contains(&volume) || !(0.0..1e10).contains(&reach) {
                    refuse!(Degenerate, item, "the mapping scales volume by {volume:e} and moves by {reach:e} m");
                }
                let representation = self.follow_to(map.get(1), "IFCSHAPEREPRESENTATION")?;
                let inner = ItemUse { transform, is_mapped: true, ..used };
                self.nested(item, |reader| reader.collect_items(representation.get(3), &inner, uses))?;
            }
            "IFCGEOMETRICSET" | "IFCGEOMETRICCURVESET" => {
                let set = self.follow(value)?;
                self.nested(item, |reader| reader.collect_items(set.get(0), &used, uses))?;
            }
            kind if has_no_surface(kind) => {}
            _ => uses.push(Ok(used)),
        }
        Ok(())
    }

    /// The alignments, the one that most is swept along first. Where the file has no IfcAlignment, the directrices
    /// stand in. `swept` is the directrix of each sweep, with its placement.
    pub fn alignments(&mut self, swept: Vec<Alignment>) -> Vec<Alignment> {
        let mut uses = HashMap::<u64, usize>::new();
        let is_first =
            |sweep: &Alignment| *uses.entry(sweep.directrix.id).and_modify(|count| *count += 1).or_insert(1) == 1;
        let directrices: Vec<Alignment> = swept.into_iter().filter(is_first).collect();
        let mut alignments = Some(self.named_alignments()).filter(|named| !named.is_empty()).unwrap_or(directrices);
        alignments.sort_by_key(|alignment| std::cmp::Reverse(uses.get(&alignment.directrix.id)));
        alignments
    }

    /// Each IfcAlignment whose curve can be evaluated, with the fullest curve that it has.
    fn named_alignments(&mut self) -> Vec<Alignment> {
        let file = &self.document.file;
        let rank = |id: &u64| match file.kind(*id) {
            Some("IFCSEGMENTEDREFERENCECURVE") => 2,
            Some("IFCGRADIENTCURVE" | "IFCALIGNMENTCURVE") => 1,
            _ => 0,
        };
        let read = |id: u64| {
            let record = file.record(id).ok()?;
            let representations = self.representations(&record).unwrap_or_default();
            let items =
                representations.iter().filter_map(|r| r.get(3).list().ok()).flatten().filter_map(Value::as_reference);
            // Before the final IFC 4.3 the curve is an attribute, Axis.
            let curves =
                items.chain(record.get(7).as_reference()).filter(|&id| file.kind(id).is_some_and(has_no_surface));
            let directrix = self.directrix(id, curves.max_by_key(rank)?).ok()?;
            let name =
                record.get(2).text().filter(|name| !name.is_empty()).map_or_else(|| format!("#{id}"), Into::into);
            Some(Alignment { name, directrix, placement: self.object_placement(record.get(5)).ok()? })
        };
        file.ids_of("IFCALIGNMENT").into_iter().filter_map(read).collect()
    }
}
