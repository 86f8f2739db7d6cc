//! Puts a plan on the map, and moves it to an origin that the user chooses.

use glam::{DAffine3, DVec2, DVec3};

use super::clock::PlanTimes;
use super::options::Options;
use super::{assemble, planner};
use crate::base::diagnostic::{Fault, Rule};
use crate::base::error::Error;
use crate::base::limits::Meter;
use crate::geometry::bounds::Bounds;
use crate::model::MapConversion;
use crate::read::ifc::{Document, Reader};
use crate::tessellate::plan::{MeshPlan, TO_Y_UP, TO_Z_UP};

/// A scale this near to 1 is the rounding of a rotation.
const SCALE_ROUNDING: f64 = 1e-9;

/// The plan, in the coordinates that the options ask for.
pub(super) fn plan(document: &Document, options: &Options) -> Result<(MeshPlan, PlanTimes), Error> {
    // A picture is always in project coordinates.
    if options.wants_alignments || !options.map && options.origin.is_none() {
        return planner::plan(document, options);
    }
    let meter = Meter::new(&options.limits, document.source().text().len(), &options.cancel);
    let conversion = Reader::new(document, &meter, options.directions).georeference().to_map.filter(|_| options.map);
    let to_map = conversion.as_ref().map_or(DAffine3::IDENTITY, |conversion| conversion.transform);

    // A map that enlarges the model enlarges its errors too.
    let stretch = [to_map.x_axis, to_map.y_axis, to_map.z_axis].map(DVec3::length).into_iter().fold(0.0, f64::max);
    let tolerance = if stretch > 1.0 + SCALE_ROUNDING { options.tolerance / stretch } else { options.tolerance };
    let (mut plan, times) = planner::plan(document, &Options { tolerance, center: false, ..options.clone() })?;
    plan.tolerance = options.tolerance;

    plan.offset = options.origin.map_or(DVec3::ZERO, DVec3::from);
    let to_output = DAffine3::from_translation(-plan.offset) * to_map;
    if to_output != DAffine3::IDENTITY {
        transform(&mut plan, TO_Y_UP * to_output * TO_Z_UP);
        plan.alignments.iter_mut().for_each(|alignment| alignment.placement = to_output * alignment.placement);
    }
    if conversion.is_some() {
        plan.georeference.is_on_map = true;
        plan.georeference.north = DVec2::Y;
    }
    if let Some(fault) = options.map.then(|| doubt(conversion)).flatten() {
        // Findings about the file come first, and each element knows its own by their indices.
        plan.diagnostics.insert(0, document.located(&fault));
        for element in &mut plan.elements {
            element.diagnostics = element.diagnostics.start + 1..element.diagnostics.end + 1;
        }
    }
    if options.center {
        assemble::center(&mut plan);
    }
    Ok((plan, times))
}

/// What the user should know of a conversion that was asked for.
fn doubt(conversion: Option<MapConversion>) -> Option<Fault> {
    let Some(conversion) = conversion else {
        let message = "the model has no map conversion in lengths that can be used, so `Options::map` takes its \
                       project coordinates to be the map's";
        return Some(Fault::of_file(Rule::AssumedReading, message));
    };
    Some(Fault::new(Rule::AssumedReading, conversion.entity, conversion.assumption?))
}

/// Moves every occurrence. No vertex changes, so nothing is rounded and no seam opens.
fn transform(plan: &mut MeshPlan, transform: DAffine3) {
    for occurrence in &mut plan.occurrences {
        let in_project = occurrence.transform.unwrap_or_else(|| {
            // A shape of one element stands at its project coordinates. Counting from its first chunk instead, which
            // is exact, spares a viewer in f32 from adding two large numbers to get a small one.
            let shape = &mut plan.shapes[occurrence.shape];
            let chunks = &mut plan.chunks[shape.chunks.clone()];
            let anchor = chunks.first().map_or(DVec3::ZERO, |chunk| chunk.origin);
            for chunk in chunks {
                chunk.origin -= anchor;
                chunk.bounds = Bounds { low: chunk.bounds.low - anchor, high: chunk.bounds.high - anchor };
            }
            shape.to_item *= DAffine3::from_translation(anchor);
            DAffine3::from_translation(anchor)
        });
        occurrence.transform = Some(transform * in_project);
    }
}
