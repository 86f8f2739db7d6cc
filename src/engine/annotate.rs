//! Reads the tree and the properties of a plan's elements, if its options ask for them.

use super::model::Plan;
use crate::base::diagnostic::Outcome;
use crate::base::error::Error;
use crate::base::limits::Meter;
use crate::model::annotations::Annotations;
use crate::read::ifc::annotations::{read_properties, read_tree};

impl Plan {
    pub(super) fn annotations(&self) -> Result<Annotations, Error> {
        let document = self.model.document();
        let meter = Meter::new(&self.options.limits, document.source().text().len(), &self.options.cancel);
        let annotations = self.read_annotations(&meter);
        // The readers learn of a cancel as they do of a limit, so the flag tells which it was.
        self.options.cancel.check()?;
        annotations.map_err(|fault| Error::Refused(Box::new(document.located(&fault))))
    }

    fn read_annotations(&self, meter: &Meter) -> Outcome<Annotations> {
        let file = &self.model.document().file;
        let meshed = || self.mesh.elements.iter().filter(|element| !element.occurrences.is_empty());
        let mut annotations = Annotations::default();
        let mut ids: Vec<u64> = meshed().map(|element| element.step_id).collect();
        if self.options.tree {
            annotations.tree = read_tree(file, meter, &ids)?;
            // Sites and assemblies have properties too.
            ids = annotations.tree.iter().map(|node| node.step_id).collect();
        }
        if self.options.properties {
            annotations.properties = read_properties(file, meter, &ids)?;
            for element in meshed() {
                let material = element.material.as_deref().map(str::to_owned);
                annotations.properties.entry(element.step_id).or_default().material = material;
            }
        }
        Ok(annotations)
    }
}
