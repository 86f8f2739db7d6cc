//! From a plan's coordinates to the tileset's: through the map onto the Earth, or unchanged.
//!
//! Both have Y up, as glTF has. On the Earth the tileset's axes are east, up and south at one point of the model.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use proj_core::{AreaOfInterest, Coord, SelectionOptions, Transform};
use rustc_hash::FxHashMap;

use crate::base::error::Error;
use crate::model::Georeference;
use crate::tessellate::plan::{MeshPlan, TO_Y_UP, TO_Z_UP};

/// WGS 84's equatorial radius in metres, and its flattening.
pub(super) const EARTH_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// Metres. The projection is evaluated at nine points of each square of this size, and is a quadratic between them.
/// That strays by about size³ / (100 R²), under a micrometre, and is many times quicker than projecting each vertex.
const SQUARE: f64 = 1024.0;
/// Units that differ by less than this share are one unit, spelled roughly: the foot and the US survey foot.
const SAME_UNIT: f64 = 1e-5;

/// A projected coordinate reference system.
pub(super) struct Crs {
    pub epsg: u32,
    to_degrees: Transform,
    /// The system's units in a metre of the map.
    units_a_metre: f64,
    /// From the plan's coordinates to easting, northing and height above the ellipsoid, in metres.
    to_map: DAffine3,
}

/// A point of the ellipsoid and the direction away from it, in the Earth's own axes or in the tileset's.
#[derive(Clone, Copy, Default)]
struct Foot {
    point: DVec3,
    up: DVec3,
}

/// Why a system cannot be used.
pub(super) type Unusable = String;

impl Crs {
    /// `middle` is a point of the model, by which a shift of datum is chosen where there are several.
    pub fn new(epsg: u32, plan: &MeshPlan, height_offset: f64, middle: DVec3) -> Result<Self, Unusable> {
        let known = proj_core::lookup_epsg(epsg).ok_or(format!("EPSG:{epsg} is not a system that we know"))?;
        let horizontal = known.horizontal_crs();
        let projected = horizontal.as_ref().and_then(|crs| crs.as_projected());
        let unit = projected.ok_or(format!("EPSG:{epsg} is not a projected system"))?.linear_unit().meters_per_unit();

        let Georeference { to_map, metres_per_map_unit, is_on_map, .. } = &plan.georeference;
        let metres_per_map_unit = to_map.as_ref().map_or(*metres_per_map_unit, |to_map| to_map.metres_per_unit);
        let is_the_files_unit = (metres_per_map_unit / unit - 1.0).abs() < SAME_UNIT;
        let units_a_metre = 1.0 / if is_the_files_unit { metres_per_map_unit } else { unit };
        let conversion = to_map.as_ref().filter(|_| !is_on_map).map_or(DAffine3::IDENTITY, |to_map| to_map.transform);
        let to_map = DAffine3::from_translation(height_offset * DVec3::Z)
            * conversion
            * DAffine3::from_translation(plan.offset)
            * TO_Z_UP;

        let place = to_map.transform_point3(middle) * units_a_metre;
        let area = AreaOfInterest::source_crs_point(Coord::new(place.x, place.y));
        let options = SelectionOptions::new().with_area_of_interest(area).with_wgs84_pivot();
        let to_degrees =
            Transform::new_horizontal_with_selection_options(&format!("EPSG:{epsg}"), "EPSG:4326", options)
                .map_err(|cause| format!("EPSG:{epsg} cannot be used at {:.0}, {:.0}: {cause}", place.x, place.y))?;
        Ok(Self { epsg, to_degrees, units_a_metre, to_map })
    }

    /// The name of the shift of datum that was chosen.
    pub fn operation(&self) -> &str {
        &self.to_degrees.selected_operation().name
    }

    fn degrees(&self, on_map: DVec2) -> Result<DVec2, Error> {
        let DVec2 { x, y } = on_map * self.units_a_metre;
        let degrees = self.to_degrees.convert((x, y)).ok().map(DVec2::from).filter(|degrees| degrees.is_finite());
        degrees.ok_or_else(|| {
            Error::Usage(format!("the point {x:.0}, {y:.0} is off the map of EPSG:{}: check `Options::crs`", self.epsg))
        })
    }

    /// Longitude and latitude of a point of the plan, if they are outside the area that the shift of datum is for.
    pub fn strays_to(&self, point: DVec3) -> Option<DVec2> {
        let degrees = self.degrees(self.to_map.transform_point3(point).truncate()).ok()?;
        let area = self.to_degrees.selected_operation().area_of_use.as_ref()?;
        (!area.contains_point(Coord::new(degrees.x, degrees.y))).then_some(degrees)
    }

    fn foot(&self, on_map: DVec2) -> Result<Foot, Error> {
        let degrees = self.degrees(on_map)?;
        let (sin_longitude, cos_longitude) = degrees.x.to_radians().sin_cos();
        let (sin_latitude, cos_latitude) = degrees.y.to_radians().sin_cos();
        let up = DVec3::new(cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude);
        // The normal meets the polar axis after `to_axis` metres, and the equator's plane a little sooner.
        let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
        let to_axis = EARTH_RADIUS / (1.0 - eccentricity_squared * sin_latitude * sin_latitude).sqrt();
        Ok(Foot { point: up * to_axis * DVec3::new(1.0, 1.0, 1.0 - eccentricity_squared), up })
    }

    /// From east, north and up at a point of the plan to the Earth's own axes.
    pub fn frame_at(&self, point: DVec3) -> Result<DAffine3, Error> {
        let on_map = self.to_map.transform_point3(point);
        let Foot { point, up } = self.foot(on_map.truncate())?;
        let east = DVec3::Z.cross(up).normalize_or(DVec3::X);
        Ok(DAffine3::from_cols(east, up.cross(east), up, point + on_map.z * up))
    }
}

/// Where the inputs stand.
#[derive(Default)]
pub(super) struct Globe {
    /// One for each input, or none for a tileset in local coordinates.
    pub systems: Vec<Crs>,
    /// From the tileset's coordinates, with Z up, to the Earth's.
    pub frame: Option<DAffine3>,
}

impl Globe {
    /// From a plan's coordinates to ones that all inputs share, with Z up.
    pub fn to_map(&self, input: usize) -> DAffine3 {
        self.systems.get(input).map_or(TO_Z_UP, |crs| crs.to_map)
    }

    pub fn projector(&self) -> Projector<'_> {
        let from_earth = TO_Y_UP * self.frame.unwrap_or(DAffine3::IDENTITY).inverse();
        Projector { globe: self, from_earth, squares: FxHashMap::default(), latest: None }
    }
}

/// An input, and the column and row of a square of its map.
type SquareKey = (usize, [i64; 2]);
/// The feet of a square's corners, of the middles of its sides, and of its middle: south to north, then west to east.
type Square = [[Foot; 3]; 3];

/// One thread's way onto the globe. A point's image depends on nothing but the point, so seams stay closed.
pub(super) struct Projector<'a> {
    globe: &'a Globe,
    from_earth: DAffine3,
    squares: FxHashMap<SquareKey, Square>,
    latest: Option<(SquareKey, Square)>,
}

impl Projector<'_> {
    fn square(&mut self, key: SquareKey) -> Result<Square, Error> {
        if let Some(known) = self.squares.get(&key) {
            return Ok(*known);
        }
        let (input, [column, row]) = key;
        let mut square = Square::default();
        for (j, feet) in square.iter_mut().enumerate() {
            for (i, foot) in feet.iter_mut().enumerate() {
                let on_map = DVec2::new(column as f64 + i as f64 / 2.0, row as f64 + j as f64 / 2.0) * SQUARE;
                let Foot { point, up } = self.globe.systems[input].foot(on_map)?;
                *foot = Foot { point: self.from_earth.transform_point3(point), up: self.from_earth.matrix3 * up };
            }
        }
        self.squares.insert(key, square);
        Ok(square)
    }

    #[inline]
    pub fn project(&mut self, input: usize, point: DVec3) -> Result<DVec3, Error> {
        let Some(crs) = self.globe.systems.get(input) else { return Ok(point) };
        let on_map = crs.to_map.transform_point3(point);
        let in_squares = on_map.truncate() / SQUARE;
        let corner = in_squares.floor();
        let key = (input, corner.as_i64vec2().to_array());
        if self.latest.as_ref().is_none_or(|(latest, _)| *latest != key) {
            self.latest = Some((key, self.square(key)?));
        }
        let Some((_, square)) = &self.latest else { unreachable!("it was just set") };

        // Lagrange's weights for the points 0, ½ and 1. Two squares agree along the side that they share.
        let weights = |t: f64| [(2.0 * t - 1.0) * (t - 1.0), 4.0 * t * (1.0 - t), t * (2.0 * t - 1.0)];
        let [eastward, northward] = (in_squares - corner).to_array().map(weights);
        let mut image = DVec3::ZERO;
        for (feet, row_weight) in square.iter().zip(northward) {
            for (foot, column_weight) in feet.iter().zip(eastward) {
                image += (foot.point + on_map.z * foot.up) * (row_weight * column_weight);
            }
        }
        Ok(image)
    }

    /// The affine map that the projection is close to around a point.
    pub fn near(&mut self, input: usize, point: DVec3) -> Result<DAffine3, Error> {
        if self.globe.systems.is_empty() {
            return Ok(DAffine3::IDENTITY);
        }
        let image = self.project(input, point)?;
        let mut step = |axis: DVec3| Ok::<_, Error>(self.project(input, point + axis)? - image);
        let matrix3 = DMat3::from_cols(step(DVec3::X)?, step(DVec3::Y)?, step(DVec3::Z)?);
        Ok(DAffine3 { matrix3, translation: image - matrix3 * point })
    }
}
