//! What a file says about its elements beyond their shapes: what contains them, and their properties.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::{Serialize, Serializer};

/// Each part is empty unless an output asks for it.
#[derive(Debug, Default)]
pub(crate) struct Annotations {
    pub tree: Vec<TreeNode>,
    /// By STEP id.
    pub properties: HashMap<u64, Properties>,
}

/// An element, or something that contains one. In a list of them, a parent comes before its children.
#[derive(Clone, Debug)]
pub(crate) struct TreeNode {
    pub step_id: u64,
    pub global_id: String,
    pub name: Option<String>,
    pub ifc_type: String,
    /// An index into the list.
    pub parent: Option<usize>,
}

/// By name. A measure is a number in SI units.
pub(crate) type Values = serde_json::Map<String, serde_json::Value>;

/// Sets of values, by name. Many elements share one set.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sets(BTreeMap<Arc<str>, Arc<Values>>);

impl Sets {
    /// Where a set of that name is there already, the new values replace those of the same names.
    pub fn add(&mut self, name: &Arc<str>, values: &Arc<Values>) {
        let merge = |known: &mut Arc<Values>| Arc::make_mut(known).extend(Values::clone(values));
        self.0.entry(name.clone()).and_modify(merge).or_insert_with(|| values.clone());
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Values)> {
        self.0.iter().map(|(name, values)| (&**name, &**values))
    }
}

impl Serialize for Sets {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

/// An element's own, over those of its type.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Properties {
    #[serde(rename = "type")]
    pub type_name: Option<String>,
    pub material: Option<String>,
    pub properties: Sets,
    pub quantities: Sets,
}
