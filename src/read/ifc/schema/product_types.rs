//! The subtypes of IfcProduct from IFC2X3 to IFC 4.3: their spelling, and what each is a kind of.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// Each supertype with its direct subtypes, without the "Ifc".
#[rustfmt::skip]
const FAMILIES: &[(&str, &str)] = &[
    ("Beam", "BeamStandardCase"),
    ("BuildingElement", "BuildingElementComponent"),
    ("BuiltElement", "Beam Bearing BuildingElementProxy Chimney Column Course Covering CurtainWall \
        DeepFoundation Door EarthworksElement Footing Kerb Member MooringDevice \
        NavigationElement Pavement Plate Rail Railing Ramp RampFlight Roof ShadingDevice \
        Slab Stair StairFlight TrackElement Wall Window"),
    ("Column", "ColumnStandardCase"),
    ("DeepFoundation", "CaissonFoundation Pile"),
    ("DistributionControlElement", "Actuator Alarm Controller FlowInstrument ProtectiveDeviceTrippingUnit Sensor \
        UnitaryControlElement"),
    ("DistributionElement", "DistributionControlElement DistributionFlowElement"),
    ("DistributionFlowElement", "DistributionChamberElement EnergyConversionDevice FlowController FlowFitting \
        FlowMovingDevice FlowSegment FlowStorageDevice FlowTerminal FlowTreatmentDevice"),
    ("Door", "DoorStandardCase"),
    ("EarthworksElement", "EarthworksFill ReinforcedSoil"),
    ("EdgeFeature", "ChamferEdgeFeature RoundedEdgeFeature"),
    ("Element", "BuildingElement BuiltElement CivilElement DistributionElement ElectricalElement \
        ElementAssembly ElementComponent EquipmentElement FeatureElement \
        FurnishingElement GeographicElement GeotechnicalElement TransportationDevice \
        VirtualElement"),
    ("ElementComponent", "BuildingElementPart DiscreteAccessory Fastener ImpactProtectionDevice \
        MechanicalFastener ReinforcingElement Sign VibrationDamper VibrationIsolator"),
    ("EnergyConversionDevice", "AirToAirHeatRecovery Boiler Burner Chiller Coil Condenser CooledBeam \
        CoolingTower ElectricGenerator ElectricMotor Engine EvaporativeCooler Evaporator \
        HeatExchanger Humidifier MotorConnection SolarDevice Transformer TubeBundle \
        UnitaryEquipment"),
    ("ExternalSpatialStructureElement", "ExternalSpatialElement"),
    ("Facility", "Bridge Building MarineFacility Railway Road"),
    ("FacilityPart", "BridgePart FacilityPartCommon MarinePart RailwayPart RoadPart"),
    ("FeatureElement", "FeatureElementAddition FeatureElementSubtraction SurfaceFeature"),
    ("FeatureElementAddition", "ProjectionElement"),
    ("FeatureElementSubtraction", "EarthworksCut EdgeFeature OpeningElement VoidingFeature"),
    ("FlowController", "AirTerminalBox Damper DistributionBoard ElectricDistributionBoard \
        ElectricDistributionPoint ElectricTimeControl FlowMeter ProtectiveDevice \
        SwitchingDevice Valve"),
    ("FlowFitting", "CableCarrierFitting CableFitting DuctFitting JunctionBox PipeFitting"),
    ("FlowMovingDevice", "Compressor Fan Pump"),
    ("FlowSegment", "CableCarrierSegment CableSegment ConveyorSegment DuctSegment PipeSegment"),
    ("FlowStorageDevice", "ElectricFlowStorageDevice Tank"),
    ("FlowTerminal", "AirTerminal AudioVisualAppliance CommunicationsAppliance ElectricAppliance \
        FireSuppressionTerminal Lamp LightFixture LiquidTerminal MedicalDevice \
        MobileTelecommunicationsAppliance Outlet SanitaryTerminal Signal SpaceHeater \
        StackTerminal WasteTerminal"),
    ("FlowTreatmentDevice", "DuctSilencer ElectricFlowTreatmentDevice Filter Interceptor"),
    ("FurnishingElement", "Furniture SystemFurnitureElement"),
    ("GeographicElement", "Plant"),
    ("GeotechnicalAssembly", "Borehole Geomodel Geoslice"),
    ("GeotechnicalElement", "GeotechnicalAssembly GeotechnicalStratum"),
    ("GeotechnicalStratum", "SolidStratum VoidStratum WaterStratum"),
    ("LinearElement", "AlignmentCant AlignmentHorizontal AlignmentSegment AlignmentVertical"),
    ("LinearPositioningElement", "Alignment"),
    ("Member", "MemberStandardCase"),
    ("OpeningElement", "OpeningStandardCase"),
    ("Plate", "PlateStandardCase"),
    ("Port", "DistributionPort"),
    ("PositioningElement", "Grid LinearPositioningElement Referent"),
    ("Product", "Annotation Element LinearElement Port PositioningElement Proxy SpatialElement \
        StructuralActivity StructuralItem"),
    ("ReinforcingElement", "ReinforcingBar ReinforcingMesh Tendon TendonAnchor TendonConduit"),
    ("Slab", "SlabElementedCase SlabStandardCase"),
    ("SpatialElement", "ExternalSpatialStructureElement SpatialStructureElement SpatialZone"),
    ("SpatialStructureElement", "BuildingStorey Facility FacilityPart Site Space"),
    ("StructuralAction", "StructuralCurveAction StructuralPointAction StructuralSurfaceAction"),
    ("StructuralActivity", "StructuralAction StructuralReaction"),
    ("StructuralConnection", "StructuralCurveConnection StructuralPointConnection StructuralSurfaceConnection"),
    ("StructuralCurveAction", "StructuralLinearAction"),
    ("StructuralCurveMember", "StructuralCurveMemberVarying"),
    ("StructuralItem", "StructuralConnection StructuralMember"),
    ("StructuralLinearAction", "StructuralLinearActionVarying"),
    ("StructuralMember", "StructuralCurveMember StructuralSurfaceMember"),
    ("StructuralPlanarAction", "StructuralPlanarActionVarying"),
    ("StructuralReaction", "StructuralCurveReaction StructuralPointReaction StructuralSurfaceReaction"),
    ("StructuralSurfaceAction", "StructuralPlanarAction"),
    ("StructuralSurfaceMember", "StructuralSurfaceMemberVarying"),
    ("TransportationDevice", "TransportElement Vehicle"),
    ("Wall", "WallElementedCase WallStandardCase"),
    ("Window", "WindowStandardCase"),
];

/// By upper-case name: the spelling and the supertype.
static TYPES: LazyLock<FxHashMap<String, (&str, &str)>> = LazyLock::new(|| {
    let members = FAMILIES.iter().flat_map(|(parent, children)| children.split(' ').map(move |child| (child, *parent)));
    members.map(|(name, parent)| (format!("IFC{}", name.to_ascii_uppercase()), (name, parent))).collect()
});

/// Every type, without the "Ifc", in no order.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    TYPES.values().map(|(name, _)| *name)
}

pub(crate) fn is_product(upper_case: &str) -> bool {
    TYPES.contains_key(upper_case)
}

/// `IfcRail` for `IFCRAIL`. A type of a later schema keeps its letters after the first in lower case.
pub(crate) fn spelled(upper_case: &str) -> String {
    match (TYPES.get(upper_case), upper_case.strip_prefix("IFC").and_then(|rest| rest.split_at_checked(1))) {
        (Some((name, _)), _) => ["Ifc", name].concat(),
        (None, Some((first, rest))) => format!("Ifc{first}{}", rest.to_ascii_lowercase()),
        (None, None) => upper_case.to_owned(),
    }
}

/// Whether a product type is `ancestor` or a subtype of it, in any letter case.
pub(crate) fn is_a(ifc_type: &str, ancestor: &str) -> bool {
    // IFC 4.3 renamed IfcBuildingElement.
    let canonical = |name: &str| match name.to_ascii_uppercase() {
        old if old == "IFCBUILDINGELEMENT" => "IFCBUILTELEMENT".to_owned(),
        name => name,
    };
    let ancestor = canonical(ancestor);
    let parent = |name: &String| TYPES.get(name).map(|(_, parent)| canonical(&format!("Ifc{parent}")));
    std::iter::successors(Some(canonical(ifc_type)), parent).any(|name| name == ancestor)
}
