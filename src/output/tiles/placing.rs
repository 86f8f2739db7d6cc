//! Decides where the inputs stand: each on the globe by its own system, or all in local coordinates.

use super::globe::{Crs, Globe};
use super::input::Input;
use super::tileset::Projection;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::model::Georeference;

/// Where the user wants an input to stand.
#[derive(Clone, Copy)]
pub(crate) struct Placing {
    /// An EPSG code that goes before the file's own.
    pub crs: Option<u32>,
    pub height_offset: f64,
}

/// Finds each input's system, or that none has one.
pub(super) fn place(
    inputs: &[Input<'_>],
    placings: &[Placing],
    warnings: &mut Vec<String>,
) -> Result<(Globe, Vec<Projection>), Error> {
    let mut globe = Globe::default();
    let mut projections = Vec::new();
    let mut lacks = None;
    for (Input { fine: plan, .. }, &Placing { crs: chosen, height_offset }) in inputs.iter().zip(placings) {
        let boxes = plan.occurrences.iter().map(|occurrence| plan.rough_bounds(occurrence));
        let middle = boxes.fold(Bounds::EMPTY, Bounds::union).centre();
        let epsg = chosen.or(plan.georeference.epsg).ok_or("the model names no EPSG system".to_owned());
        let crs = match epsg.and_then(|epsg| Crs::new(epsg, plan, height_offset, middle)) {
            Ok(crs) => crs,
            Err(cause) if chosen.is_some() => return Err(Error::Usage(format!("{cause} (`Options::crs`)"))),
            Err(cause) => {
                lacks = Some(cause);
                continue;
            }
        };
        let Georeference { to_map, map_conversion, is_on_map, .. } = &plan.georeference;
        match to_map {
            // A plan that is on the map has reported it.
            Some(to_map) => warnings.extend(to_map.assumption.clone().filter(|_| !is_on_map)),
            None if map_conversion.is_some() => {
                warnings
                    .push("the map conversion cannot be used, so project coordinates are taken as the map's".into());
            }
            None => {}
        }
        if let Some(degrees) = crs.strays_to(middle) {
            warnings.push(format!(
                "the model lands at longitude {:.3} and latitude {:.3}, outside the area of EPSG:{}: check its map \
                 conversion, and `Options::crs`",
                degrees.x, degrees.y, crs.epsg
            ));
        }
        let operation = crs.operation().to_owned();
        let projection = Projection { crs: format!("EPSG:{}", crs.epsg), operation, height_offset };
        if !projections.contains(&projection) {
            projections.push(projection);
        }
        globe.frame = globe.frame.or(Some(crs.frame_at(middle)?));
        globe.systems.push(crs);
    }
    match lacks {
        Some(cause) if globe.frame.is_some() => Err(Error::Usage(format!(
            "only some of the inputs can be put on the globe; for another, {cause}: give all one with `Options::crs`"
        ))),
        Some(_) if inputs.iter().any(|input| input.fine.offset != inputs[0].fine.offset) => Err(Error::Usage(
            "inputs with different offsets would not line up: use `Options::origin` instead of `Options::center`"
                .into(),
        )),
        Some(cause) => {
            warnings.push(format!("{cause}, so the tileset is in local coordinates: give one with `Options::crs`"));
            Ok((globe, projections))
        }
        None => Ok((globe, projections)),
    }
}
