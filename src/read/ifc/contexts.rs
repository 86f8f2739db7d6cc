//! The file's projects and their representation contexts: whose units a body has, and how it ranks among others.

use std::collections::{BTreeMap, HashMap};

use glam::DVec3;

use super::units::Units;
use crate::base::diagnostic::{Fault, Outcome, fault};
use crate::read::step::{File, Record, Value};

// The positions of IfcProject's attributes.
const REPRESENTATION_CONTEXTS: usize = 7;
const UNITS_IN_CONTEXT: usize = 8;
/// The schema allows one level of subcontexts. A few more are followed.
const DEEPEST: usize = 4;
/// A coordinate or a direction that is this near the identity's moves nothing.
const UNMOVED: f64 = 1e-9;

pub(super) struct Context {
    /// Those of its project, if one lists it.
    pub units: Option<Units>,
    pub is_model_view: bool,
    /// 0.02 for 1:50. A context that names no scale is for the model at full size, and has 1.
    pub scale: f64,
    /// What a user may call it: its number, identifier, type, view and scale.
    names: Vec<String>,
}

impl Context {
    pub fn is_called(&self, name: &str) -> bool {
        let name = name.trim();
        // Also the number without its #, which a shell would take for a comment, and the scale in any spelling.
        self.names.iter().any(|own| own.eq_ignore_ascii_case(name) || own.strip_prefix('#') == Some(name))
            || self.scale < 1.0 && name.parse() == Ok(self.scale)
    }
}

pub(super) struct Contexts {
    pub by_id: BTreeMap<u64, Context>,
    /// Those of the first project.
    pub units: Units,
    /// Some project has other units than the first.
    pub has_mixed_units: bool,
}

impl Contexts {
    pub fn read(file: &File, notes: &mut Vec<Fault>) -> Outcome<Self> {
        let records = |kind: &str| file.ids_of(kind).into_iter().filter_map(|id| file.record(id).ok());
        let mut first_units = None;
        let mut has_mixed_units = false;
        let mut listed = HashMap::new();
        for project in records("IFCPROJECT") {
            let Some(assignment) = project.get(UNITS_IN_CONTEXT).given() else { continue };
            let units = Units::read(file, &file.follow(assignment)?, notes)?;
            has_mixed_units |= *first_units.get_or_insert(units) != units;
            let contexts = project.get(REPRESENTATION_CONTEXTS).list().into_iter().flatten();
            listed.extend(contexts.filter_map(Value::as_reference).map(|context| (context, units)));
        }
        let units = match (first_units, file.ids_of("IFCUNITASSIGNMENT").first()) {
            (Some(units), _) => units,
            (None, Some(&assignment)) => Units::read(file, &file.record(assignment)?, notes)?,
            (None, None) => Units::SI,
        };

        let mut by_id = BTreeMap::new();
        for record in records("IFCGEOMETRICREPRESENTATIONCONTEXT") {
            notes.extend(moved_world(file, &record));
            by_id.insert(record.id, context(&record, listed.get(&record.id).copied()));
        }
        for record in records("IFCGEOMETRICREPRESENTATIONSUBCONTEXT") {
            let parent = |id: &u64| file.record(*id).ok().and_then(|record| parent_of(&record));
            let mut lineage = std::iter::successors(Some(record.id), parent).take(DEEPEST);
            by_id.insert(record.id, context(&record, lineage.find_map(|id| listed.get(&id).copied())));
        }
        Ok(Self { by_id, units, has_mixed_units })
    }

    /// The context that a representation is in.
    pub fn of(&self, representation: &Record<'_>) -> Option<&Context> {
        let [context] = representation.attributes();
        self.by_id.get(&context.as_reference()?)
    }

    /// Each context by all its names, for a message.
    pub fn listing(&self) -> Vec<String> {
        self.by_id.values().map(|context| context.names.join(" ")).collect()
    }
}

fn parent_of(subcontext: &Record<'_>) -> Option<u64> {
    let [_identifier, _type, _dimension, _precision, _world, _true_north, parent] = subcontext.attributes();
    parent.as_reference()
}

fn context(record: &Record<'_>, units: Option<Units>) -> Context {
    let [identifier, context_type, .., target_scale, target_view, user_view] = record.attributes::<10>();
    // Some programs write 50 for 1:50.
    let scale = target_scale.number().ok().filter(|&scale| scale > 0.0).map(|scale| scale.min(scale.recip()));
    let is_model = context_type.text().is_none_or(|name| name.eq_ignore_ascii_case("Model"));
    let mut names = vec![format!("#{}", record.id)];
    names.extend([identifier, context_type, user_view].iter().filter_map(|value| value.text()).map(String::from));
    names.extend(target_view.enumeration());
    names.extend(scale.map(|scale| format!("1:{}", scale.recip().round())));
    Context {
        units,
        is_model_view: if target_view.given().is_some() { target_view.is("MODEL_VIEW") } else { is_model },
        scale: scale.unwrap_or(1.0),
        names,
    }
}

/// A warning if a 3D context's WorldCoordinateSystem is not the identity. Programs differ on whether it moves the model.
fn moved_world(file: &File, context: &Record<'_>) -> Option<Fault> {
    let [_identifier, _type, dimension, _precision, world] = context.attributes();
    let placement = file.follow(world).ok().filter(|_| dimension.number() != Ok(2.0))?;
    let vector = |value: Value<'_>| {
        let record = file.follow(value).ok()?;
        let [list] = record.attributes();
        let mut numbers = list.list().ok()?.map(|number| number.number().unwrap_or_default());
        Some(DVec3::from_array(std::array::from_fn(|_| numbers.next().unwrap_or_default())))
    };
    let [location, second, third] = placement.attributes();
    let (z, x) =
        if placement.kind == "IFCAXIS2PLACEMENT3D" { (vector(second), vector(third)) } else { (None, vector(second)) };
    let differs =
        |given: Option<DVec3>, usual: DVec3| given.is_some_and(|to| to.normalize_or(usual).distance(usual) > UNMOVED);
    let origin = vector(location).unwrap_or_default();
    let is_turned = differs(z, DVec3::Z) || differs(x, DVec3::X);
    (origin.length() > UNMOVED || is_turned).then(|| {
        let turned = if is_turned { " and turned" } else { "" };
        fault!(
            WorldCoordinateSystem,
            context.id,
            "the world coordinate system is at ({:.3}, {:.3}, {:.3}) in the file's unit{turned}; that is not applied, and \
             meshes are in project coordinates",
            origin.x,
            origin.y,
            origin.z
        )
    })
}
