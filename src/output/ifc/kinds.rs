//! The entities that hold or present an item, and the kinds of item that decide a representation's type.

/// Positions of attributes, from 0.
pub(super) mod attribute {
    /// IfcGeometricSet.Elements
    pub const SET_ELEMENTS: usize = 0;
    /// IfcStyledItem.Item
    pub const STYLED_ITEM: usize = 0;
    /// IfcPresentationLayerAssignment.AssignedItems
    pub const LAYER_ITEMS: usize = 2;
    /// IfcRepresentation.RepresentationType
    pub const REPRESENTATION_TYPE: usize = 2;
    /// IfcRepresentation.Items
    pub const REPRESENTATION_ITEMS: usize = 3;
}

pub(super) fn is_set(kind: &str) -> bool {
    matches!(kind, "IFCGEOMETRICSET" | "IFCGEOMETRICCURVESET")
}

/// The attribute in which an entity lists representation items.
pub(super) fn item_list(kind: &str) -> Option<usize> {
    match kind {
        "IFCSHAPEREPRESENTATION" => Some(attribute::REPRESENTATION_ITEMS),
        "IFCPRESENTATIONLAYERASSIGNMENT" | "IFCPRESENTATIONLAYERWITHSTYLE" => Some(attribute::LAYER_ITEMS),
        _ => None,
    }
}

/// As the schema's function IfcShapeRepresentationTypes tells items apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ItemClass {
    FaceSet,
    SurfaceModel,
    FacetedBrep,
    /// Any other IfcSolidModel.
    Solid,
    Other,
}

impl ItemClass {
    pub fn of(kind: &str) -> Self {
        match kind {
            "IFCTRIANGULATEDFACESET" | "IFCTRIANGULATEDIRREGULARNETWORK" | "IFCPOLYGONALFACESET" => Self::FaceSet,
            "IFCFACEBASEDSURFACEMODEL" | "IFCSHELLBASEDSURFACEMODEL" => Self::SurfaceModel,
            "IFCFACETEDBREP" | "IFCFACETEDBREPWITHVOIDS" => Self::FacetedBrep,
            _ if OTHER_SOLIDS.contains(&kind) => Self::Solid,
            _ => Self::Other,
        }
    }
}

const OTHER_SOLIDS: [&str; 14] = [
    "IFCADVANCEDBREP",
    "IFCADVANCEDBREPWITHVOIDS",
    "IFCCSGSOLID",
    "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID",
    "IFCEXTRUDEDAREASOLID",
    "IFCEXTRUDEDAREASOLIDTAPERED",
    "IFCFIXEDREFERENCESWEPTAREASOLID",
    "IFCINCLINEDREFERENCESWEPTAREASOLID",
    "IFCREVOLVEDAREASOLID",
    "IFCREVOLVEDAREASOLIDTAPERED",
    "IFCSECTIONEDSOLIDHORIZONTAL",
    "IFCSURFACECURVESWEPTAREASOLID",
    "IFCSWEPTDISKSOLID",
    "IFCSWEPTDISKSOLIDPOLYGONAL",
];
