//! An IFC 4.3 project in metres: its spatial structure, materials, elements and the geometry that they share.

use std::cell::RefCell;

use super::step::{Id, Real, Records, Typed, add};

pub(super) type Point = [f64; 2];

/// A name and an sRGB colour.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Material(pub &'static str, pub [f64; 3]);

/// An element's entity, its PredefinedType and what it is made of.
#[derive(Clone, Copy)]
pub(super) struct Kind(pub &'static str, pub &'static str, pub Material);

pub(super) struct Model {
    pub records: Records,
    /// The IfcAxis2Placement3D that moves nothing.
    pub identity: Id,
    /// The IfcLocalPlacement of the site.
    pub origin: Id,
    pub axis_context: Id,
    pub project: Id,
    context: Id,
    body_context: Id,
    metre: Id,
    contained: RefCell<Vec<Id>>,
    materials: RefCell<Vec<(Material, Vec<Id>)>>,
}

pub(super) fn label(text: impl std::fmt::Display) -> String {
    format!("'{text}'")
}

impl Model {
    pub fn new(name: &str, seed: u32) -> Self {
        let records = Records::new(seed);
        let metre = records.add("SIUnit", &[&"*,.LENGTHUNIT.,$,.METRE."]);
        let radian = records.add("SIUnit", &[&"*,.PLANEANGLEUNIT.,$,.RADIAN."]);
        let units = records.add("UnitAssignment", &[&[metre, radian]]);
        let identity = records.add("Axis2Placement3D", &[&records.add("CartesianPoint", &[&[0.0; 3]]), &"$,$"]);
        let context = records.add("GeometricRepresentationContext", &[&"$,'Model',3,1.E-5", &identity, &"$"]);
        let [body_context, axis_context] = ["'Body'", "'Axis'"].map(|name| {
            records
                .add("GeometricRepresentationSubContext", &[&name, &"'Model',*,*,*,*", &context, &"$,.MODEL_VIEW.,$"])
        });
        let project =
            records.add("Project", &[&records.global_id(), &"$", &label(name), &"$,$,$,$", &[context], &units]);
        let origin = records.add("LocalPlacement", &[&"$", &identity]);
        let contained = RefCell::default();
        let materials = RefCell::default();
        Self { records, identity, origin, axis_context, project, context, body_context, metre, contained, materials }
    }

    /// Puts the project's origin at this easting, northing and height.
    pub fn georeference(&self, [east, north, height]: [f64; 3]) {
        let crs = add!(self, "ProjectedCRS", "'EPSG:25832','ETRS89 / UTM zone 32N','ETRS89',$,'UTM','32N'", self.metre);
        add!(self, "MapConversion", self.context, crs, east, north, height, "1.,0.,1.");
    }

    pub fn point<const N: usize>(&self, coordinates: [f64; N]) -> Id {
        add!(self, "CartesianPoint", coordinates)
    }

    pub fn direction<const N: usize>(&self, ratios: [f64; N]) -> Id {
        add!(self, "Direction", ratios.map(|ratio| Real(ratio, 10)))
    }

    pub fn placement_2d(&self, point: Point, heading: f64) -> Id {
        add!(self, "Axis2Placement2D", self.point(point), self.direction([heading.cos(), heading.sin()]))
    }

    pub fn placement_3d(&self, point: [f64; 3]) -> Id {
        add!(self, "Axis2Placement3D", self.point(point), "$,$")
    }

    /// A curve through the points. Each segment lists indices from 1, as `IFCLINEINDEX` or `IFCARCINDEX`.
    pub fn poly_curve(&self, points: &[Point], segments: &[Typed<Vec<usize>>]) -> Id {
        add!(self, "IndexedPolyCurve", add!(self, "CartesianPointList2D", points, "$"), segments, ".F.")
    }

    pub fn polygon(&self, points: &[Point]) -> Id {
        self.poly_curve(points, &[Typed("IFCLINEINDEX", (1..=points.len()).chain([1]).collect())])
    }

    pub fn area(&self, points: &[Point]) -> Id {
        add!(self, "ArbitraryClosedProfileDef", ".AREA.,$", self.polygon(points))
    }

    /// A box that stands on `base`, the middle of its underside.
    pub fn block(&self, base: [f64; 3], [x, y, z]: [f64; 3]) -> Id {
        self.extrusion(add!(self, "RectangleProfileDef", ".AREA.,$,$", x, y), base, z)
    }

    pub fn extrusion(&self, profile: Id, base: [f64; 3], height: f64) -> Id {
        add!(self, "ExtrudedAreaSolid", profile, self.placement_3d(base), self.direction([0.0, 0.0, 1.0]), height)
    }

    pub fn along(&self, curve: Id, station: f64, offsets: Option<Point>) -> Id {
        let distance = Typed("IFCLENGTHMEASURE", station);
        match offsets {
            Some([left, up]) => add!(self, "PointByDistanceExpression", distance, left, up, "$", curve),
            None => add!(self, "PointByDistanceExpression", distance, "$,$,$", curve),
        }
    }

    pub fn body(&self, representation_type: &str, items: &[Id]) -> Id {
        let identifier = if representation_type == "SectionedSurface" { "'Surface'" } else { "'Body'" };
        add!(self, "ShapeRepresentation", self.body_context, identifier, label(representation_type), items)
    }

    /// An element that belongs to another, not to the spatial structure.
    pub fn feature(&self, Kind(entity, predefined, material): Kind, name: &str, placement: Id, body: Id) -> Id {
        let shape = add!(self, "ProductDefinitionShape", "$,$", [body]);
        let global_id = self.records.global_id();
        let element = add!(self, entity, global_id, "$", label(name), "$,$", placement, shape, "$", predefined);
        let mut materials = self.materials.borrow_mut();
        match materials.iter_mut().find(|(known, _)| *known == material) {
            Some((_, elements)) => elements.push(element),
            None => materials.push((material, vec![element])),
        }
        element
    }

    pub fn element(&self, kind: Kind, name: &str, placement: Id, body: Id) -> Id {
        let element = self.feature(kind, name, placement, body);
        self.contained.borrow_mut().push(element);
        element
    }

    /// An element of one IfcSectionedSolidHorizontal.
    pub fn swept(&self, kind: Kind, name: &str, curve: Id, profiles: &[Id], positions: &[Id]) -> Id {
        let solid = add!(self, "SectionedSolidHorizontal", curve, profiles, positions);
        self.element(kind, name, self.origin, self.body("AdvancedSweptSolid", &[solid]))
    }

    /// An element of one IfcSectionedSurface.
    pub fn surface(&self, kind: Kind, name: &str, curve: Id, profiles: &[Id], positions: &[Id]) -> Id {
        let surface = add!(self, "SectionedSurface", curve, positions, profiles);
        self.element(kind, name, self.origin, self.body("SectionedSurface", &[surface]))
    }

    pub fn style(&self, Material(name, [red, green, blue]): Material) -> Id {
        let shading = add!(self, "SurfaceStyleShading", add!(self, "ColourRgb", "$", red, green, blue), 0.0);
        add!(self, "SurfaceStyle", label(name), ".BOTH.", [shading])
    }

    /// A relation of one thing to several, such as `RelAggregates`.
    pub fn relate(&self, relation: &str, one: Id, several: &[Id]) {
        add!(self, relation, self.records.global_id(), "$,$,$", one, several);
    }

    /// The file, with every element in one facility such as a `Bridge`.
    pub fn finish(self, facility: &str, predefined: &str, name: &str) -> String {
        let global_id = || self.records.global_id();
        let site = add!(self, "Site", global_id(), "$,'Site',$,$", self.origin, "$,$,.ELEMENT.,$,$,$,$,$");
        let placement = add!(self, "LocalPlacement", self.origin, self.identity);
        let whole = add!(self, facility, global_id(), "$", label(name), "$,$", placement, "$,$,.ELEMENT.", predefined);
        self.relate("RelAggregates", self.project, &[site]);
        self.relate("RelAggregates", site, &[whole]);
        add!(self, "RelContainedInSpatialStructure", global_id(), "$,$,$", self.contained.take(), whole);
        for (material, elements) in self.materials.take() {
            let definition = add!(self, "Material", label(material.0), "$,$");
            let styled = add!(self, "StyledItem", "$", [self.style(material)], "$");
            let look = add!(self, "StyledRepresentation", self.body_context, "'Style','Material'", [styled]);
            add!(self, "MaterialDefinitionRepresentation", "$,$", [look], definition);
            add!(self, "RelAssociatesMaterial", global_id(), "$,$,$", elements, definition);
        }
        self.records.finish(&format!("{}.ifc", name.to_ascii_lowercase()))
    }
}
