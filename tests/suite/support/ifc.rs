//! Writes small IFC files. Methods take metres and radians, and convert them to the file's units.

use std::cell::RefCell;

/// A reference to a record. It prints as `#12`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Id(pub u64);

impl std::fmt::Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// An attribute. Strings go into the file as they are, so they can be `$`, `.AREA.,$` or `'a label'`.
pub trait Step {
    fn step(&self) -> String;
}

macro_rules! step {
    ($($type:ty => |$value:ident| $text:expr;)*) => {
        $(impl Step for $type {
            fn step(&self) -> String {
                let $value = self;
                $text
            }
        })*
    };
}

step! {
    Id => |id| id.to_string();
    str => |text| text.to_owned();
    String => |text| text.clone();
    usize => |number| number.to_string();
    bool => |truth| if *truth { ".T." } else { ".F." }.to_owned();
    f64 => |real| match format!("{real:?}").replace('e', "E") {
        text if text.contains('.') => text,
        text => text.replace('E', ".E"),
    };
}

impl<T: Step + ?Sized> Step for &T {
    fn step(&self) -> String {
        (**self).step()
    }
}

impl<T: Step> Step for Option<T> {
    fn step(&self) -> String {
        self.as_ref().map_or("$".to_owned(), T::step)
    }
}

impl<T: Step> Step for [T] {
    fn step(&self) -> String {
        format!("({})", self.iter().map(T::step).collect::<Vec<_>>().join(","))
    }
}

impl<T: Step, const N: usize> Step for [T; N] {
    fn step(&self) -> String {
        self[..].step()
    }
}

impl<T: Step> Step for Vec<T> {
    fn step(&self) -> String {
        self[..].step()
    }
}

/// `add!(ifc, "Circle", placement, ifc.length(2.0))` adds an IfcCircle.
macro_rules! add {
    ($ifc:expr, $entity:expr $(, $attribute:expr)* $(,)?) => {
        $ifc.add($entity, &[$(&$attribute as &dyn $crate::support::ifc::Step),*])
    };
}

pub(crate) use add;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    Metres,
    /// With angles in degrees.
    Millimetres,
    /// With angles in degrees.
    Feet,
}

/// The GlobalId of the element that was added as this record.
pub fn global_id(element: Id) -> String {
    format!("{:022}", element.0)
}

pub struct Ifc {
    pub schema: &'static str,
    /// Metres in the file's unit of length.
    pub scale: f64,
    pub context: Id,
    records: RefCell<Vec<String>>,
}

impl Default for Ifc {
    fn default() -> Self {
        Self::new("IFC4X3_ADD2", Units::Metres)
    }
}

impl Ifc {
    pub fn new(schema: &'static str, units: Units) -> Self {
        let scale = match units {
            Units::Metres => 1.0,
            Units::Millimetres => 0.001,
            Units::Feet => 0.3048,
        };
        let mut ifc = Self { schema, scale, context: Id(0), records: RefCell::default() };
        let prefix = (units == Units::Millimetres).then_some(".MILLI.");
        let mut length = add!(ifc, "SIUnit", "*,.LENGTHUNIT.", prefix, ".METRE.");
        let mut angle = add!(ifc, "SIUnit", "*,.PLANEANGLEUNIT.,$,.RADIAN.");
        let converted = |exponents: &str, name: &str, factor: &str, base: Id| {
            let (exponents, factor) =
                (add!(ifc, "DimensionalExponents", exponents), add!(ifc, "MeasureWithUnit", factor, base));
            add!(ifc, "ConversionBasedUnit", exponents, name, factor)
        };
        if units == Units::Feet {
            length = converted("1,0,0,0,0,0,0", ".LENGTHUNIT.,'FOOT'", "IFCLENGTHMEASURE(0.3048)", length);
        }
        if units != Units::Metres {
            let factor = "IFCPLANEANGLEMEASURE(0.017453292519943295)";
            angle = converted("0,0,0,0,0,0,0", ".PLANEANGLEUNIT.,'DEGREE'", factor, angle);
        }
        ifc.context = add!(ifc, "GeometricRepresentationContext", "$,'Model',3,1.E-5", ifc.at([0.0; 3]), "$");
        let units = add!(ifc, "UnitAssignment", [length, angle]);
        add!(ifc, "Project", ifc.next_global_id(), "$,'Project',$,$,$,$", [ifc.context], units);
        ifc
    }

    pub fn add(&self, entity: &str, attributes: &[&dyn Step]) -> Id {
        let mut records = self.records.borrow_mut();
        let id = Id(records.len() as u64 + 1);
        records.push(format!("{id}=IFC{}{};\n", entity.to_uppercase(), attributes.step()));
        id
    }

    /// The quoted GlobalId for the record that is added next.
    pub fn next_global_id(&self) -> String {
        format!("'{}'", global_id(Id(self.records.borrow().len() as u64 + 1)))
    }

    pub fn text(&self) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.schema,
            self.records.borrow().concat()
        )
    }

    pub fn length(&self, metres: f64) -> f64 {
        metres / self.scale
    }

    pub fn angle(&self, radians: f64) -> f64 {
        if self.scale == 1.0 { radians } else { radians.to_degrees() }
    }

    pub fn measure(&self, metres: f64) -> String {
        format!("IFCLENGTHMEASURE({})", self.length(metres).step())
    }

    pub fn point<const N: usize>(&self, metres: [f64; N]) -> Id {
        add!(self, "CartesianPoint", metres.map(|metres| self.length(metres)))
    }

    pub fn direction<const N: usize>(&self, ratios: [f64; N]) -> Id {
        add!(self, "Direction", ratios)
    }

    /// An IfcAxis2Placement2D.
    pub fn place_2d(&self, point: [f64; 2], heading: f64) -> Id {
        add!(self, "Axis2Placement2D", self.point(point), self.direction([heading.cos(), heading.sin()]))
    }

    /// An IfcAxis2Placement3D.
    pub fn place(&self, point: [f64; 3], z: [f64; 3], x: [f64; 3]) -> Id {
        add!(self, "Axis2Placement3D", self.point(point), self.direction(z), self.direction(x))
    }

    /// An IfcAxis2Placement3D that only moves.
    pub fn at(&self, point: [f64; 3]) -> Id {
        add!(self, "Axis2Placement3D", self.point(point), "$,$")
    }

    pub fn polyline<const N: usize>(&self, points: &[[f64; N]]) -> Id {
        add!(self, "Polyline", points.iter().map(|point| self.point(*point)).collect::<Vec<_>>())
    }

    /// An IfcPolyline that returns to its first point.
    pub fn polygon(&self, points: &[[f64; 2]]) -> Id {
        let points: Vec<Id> = points.iter().map(|point| self.point(*point)).collect();
        add!(self, "Polyline", [&points[..], &points[..1]].concat())
    }

    /// An IfcCartesianPointList2D or 3D. It has a TagList unless `tags` is empty.
    pub fn point_list<const N: usize>(&self, points: &[[f64; N]], tags: &[&str]) -> Id {
        let points: Vec<_> = points.iter().map(|point| point.map(|metres| self.length(metres))).collect();
        add!(self, &format!("CartesianPointList{N}D"), points, labels(tags))
    }

    pub fn area(&self, points: &[[f64; 2]]) -> Id {
        add!(self, "ArbitraryClosedProfileDef", ".AREA.,$", self.polygon(points))
    }

    pub fn rectangle(&self, width: f64, height: f64) -> Id {
        add!(self, "RectangleProfileDef", ".AREA.,$,$", self.length(width), self.length(height))
    }

    pub fn circle(&self, radius: f64) -> Id {
        add!(self, "CircleProfileDef", ".AREA.,$,$", self.length(radius))
    }

    /// An IfcPointByDistanceExpression, with offsets to the left and up.
    pub fn along(&self, curve: Id, distance: f64, offsets: Option<[f64; 2]>) -> Id {
        let [left, up] = [0, 1].map(|axis| offsets.map(|offsets| self.length(offsets[axis])));
        add!(self, "PointByDistanceExpression", self.measure(distance), left, up, "$", curve)
    }

    /// An IfcAxis2PlacementLinear in the curve's own frame.
    pub fn station(&self, curve: Id, distance: f64) -> Id {
        add!(self, "Axis2PlacementLinear", self.along(curve, distance, None), "$,$")
    }

    /// An IfcSectionedSolidHorizontal with a profile at each distance.
    pub fn sectioned(&self, curve: Id, sections: &[(f64, Id)]) -> Id {
        let (positions, profiles): (Vec<Id>, Vec<Id>) =
            sections.iter().map(|&(distance, profile)| (self.station(curve, distance), profile)).unzip();
        add!(self, "SectionedSolidHorizontal", curve, profiles, positions)
    }

    /// An IfcExtrudedAreaSolid up the z axis.
    pub fn extrusion(&self, profile: Id, height: f64) -> Id {
        add!(self, "ExtrudedAreaSolid", profile, "$", self.direction([0.0, 0.0, 1.0]), self.length(height))
    }

    pub fn body(&self, items: &[Id]) -> Id {
        add!(self, "ShapeRepresentation", self.context, "'Body','AdvancedSweptSolid'", items)
    }

    /// An element such as a `Beam`. The name goes between quotes as it is; `placement` is an IfcObjectPlacement.
    pub fn product(&self, entity: &str, name: &str, placement: Option<Id>, representations: &[Id]) -> Id {
        let shape = add!(self, "ProductDefinitionShape", "$,$", representations);
        add!(self, entity, self.next_global_id(), "$", format!("'{name}'"), "$,$", placement, shape, "$,$")
    }

    /// An element of one item, in project coordinates.
    pub fn element(&self, item: Id) -> Id {
        self.product("BuildingElementProxy", "Element", None, &[self.body(&[item])])
    }

    /// An IfcSurfaceStyle.
    pub fn style(&self, [red, green, blue]: [f64; 3], transparency: f64) -> Id {
        let shading = add!(self, "SurfaceStyleShading", add!(self, "ColourRgb", "$", red, green, blue), transparency);
        add!(self, "SurfaceStyle", "$,.BOTH.", [shading])
    }
}

/// A list of quoted labels, unset if there are none.
pub fn labels(texts: &[&str]) -> Option<Vec<String>> {
    (!texts.is_empty()).then(|| texts.iter().map(|text| format!("'{text}'")).collect())
}

/// A whole file with one beam along x from the origin, centred on that axis.
pub fn prism(length: f64, width: f64, height: f64) -> String {
    let ifc = Ifc::default();
    let (line, profile) = (ifc.polyline(&[[0.0; 3], [length, 0.0, 0.0]]), ifc.rectangle(width, height));
    ifc.product("Beam", "Prism", None, &[ifc.body(&[ifc.sectioned(line, &[(0.0, profile), (length, profile)])])]);
    ifc.text()
}
