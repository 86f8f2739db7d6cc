//! The spatial structure and the assemblies above some elements.

use std::collections::{HashMap, HashSet};

use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::model::annotations::TreeNode;
use crate::read::ifc::schema::product_types;
use crate::read::ifc::styles::references;
use crate::read::step::{File, Record};

/// Each relation that gives a parent, with the positions of the parent and of its children. Where an element has
/// several, the earliest here counts: a part is in its assembly, even if it is also said to be in a storey.
const RELATIONS: [(&str, usize, usize); 6] = [
    ("IFCRELAGGREGATES", 4, 5),
    ("IFCRELCONTAINEDINSPATIALSTRUCTURE", 5, 4),
    ("IFCRELNESTS", 4, 5),
    ("IFCRELADHERESTOELEMENT", 4, 5),
    ("IFCRELPROJECTSELEMENT", 4, 5),
    ("IFCRELVOIDSELEMENT", 4, 5),
];

fn parents(file: &File, meter: &Meter) -> Outcome<HashMap<u64, u64>> {
    let mut parents = HashMap::new();
    for (kind, parent, children) in RELATIONS {
        for relation in file.ids_of(kind).into_iter().filter_map(|id| file.record(id).ok()) {
            meter.spend(relation.token_count())?;
            let Some(parent) = relation.get(parent).as_reference() else { continue };
            for child in references(relation.get(children)) {
                parents.entry(child).or_insert(parent);
            }
        }
    }
    Ok(parents)
}

fn node(record: &Record<'_>) -> TreeNode {
    let [global_id, _owner_history, name] = record.attributes();
    let global_id = global_id.text().filter(|text| !text.is_empty());
    TreeNode {
        step_id: record.id,
        global_id: global_id.map_or_else(|| format!("#{}", record.id), Into::into),
        name: name.text().map(Into::into),
        ifc_type: if record.kind == "IFCPROJECT" { "IfcProject".into() } else { product_types::spelled(record.kind) },
        parent: None,
    }
}

/// The elements and all that contains them, each once.
pub(crate) fn read_tree(file: &File, meter: &Meter, elements: &[u64]) -> Outcome<Vec<TreeNode>> {
    let parents = parents(file, meter)?;
    let mut nodes = Vec::new();
    let mut indices = HashMap::<u64, usize>::new();
    let mut seen = HashSet::new();
    for &element in elements {
        // Upward until something is met again: a node of the tree, or in a cycle one of this chain.
        let mut chain = Vec::new();
        let mut next = Some(element);
        while let Some(record) = next.filter(|&id| seen.insert(id)).and_then(|id| file.record(id).ok()) {
            meter.spend(record.token_count())?;
            chain.push(node(&record));
            next = parents.get(&record.id).copied();
        }
        let mut parent = next.and_then(|id| indices.get(&id).copied());
        for node in chain.into_iter().rev() {
            indices.insert(node.step_id, nodes.len());
            nodes.push(TreeNode { parent, ..node });
            parent = Some(nodes.len() - 1);
        }
    }
    Ok(nodes)
}
