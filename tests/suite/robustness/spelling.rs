//! A file saved in any ordinary way gives the same mesh as the clean one.

use directrix::{Backend, Engine, Format};

use super::{PRISM, model, plan};

fn glb(bytes: impl Into<Vec<u8>>) -> Vec<u8> {
    let plan = plan(bytes);
    assert_eq!(plan.diagnostics(), []);
    Engine::new(Backend::Cpu).to_bytes(&plan, Format::Glb).unwrap().0
}

#[test]
fn encodings_and_layouts_do_not_matter() {
    let clean = model(PRISM, &[30]).replace("Beam 0", "Träger – Süd");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{FEFF}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let mut reversed: Vec<&str> = clean.lines().collect();
    let records = 5..reversed.len() - 2;
    reversed[records].reverse();
    let variants: [Vec<u8>; 14] = [
        format!("\u{FEFF}{clean}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(&clean).0.into(),
        clean.replace('ä', r"\X2\00E4\X0\").replace('ü', r"\X\FC").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "").into(),
        format!("\n\n{}\x1A\0\0", clean.replace('\n', "  \n\n\t")).into(),
        clean.replace(',', " /* it's ; #1= */ ,\n").replace("=IFC", "/**/ = IFC").into(),
        clean
            .replace("IFCPOLYLINE", "IfcPolyline")
            .replace(".AREA.", ".area.")
            .replace("IFCLENGTHM", "IfcLengthM")
            .into(),
        clean.replace("100.", "1E+2").replace("2.,1.", "2,+1").into(),
        clean.replace("#1=", "#18446744073709551615=").replace("#1,", "#18446744073709551615,").into(),
        reversed.join("\n").into(),
    ];
    let expected = glb(clean.clone());
    for (index, variant) in variants.into_iter().enumerate() {
        assert!(glb(variant) == expected, "variant {index}");
    }
}

#[test]
fn complex_instances_and_wrapped_lines_give_the_same_mesh() {
    let unit = "#40=IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.);#41=IFCUNITASSIGNMENT((#40));\
                #42=IFCPROJECT('p',$,$,$,$,$,$,$,#41);";
    let clean = model(&format!("{PRISM}\n{unit}"), &[30]);
    let mut complex = clean.clone();
    for (plain, parts) in [
        ("IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.)", "(IFCNAMEDUNIT(*,.LENGTHUNIT.)IFCSIUNIT(.DECI.,.METRE.))"),
        (
            "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.)",
            "(IFCPARAMETERIZEDPROFILEDEF($)IFCPROFILEDEF(.AREA.,$)IFCRECTANGLEPROFILEDEF(2.,1.))",
        ),
        (
            "IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#10),(#21,#23))",
            "(IFCGEOMETRICREPRESENTATIONITEM()IFCREPRESENTATIONITEM()IFCSECTIONEDSOLID(#3,(#10,#10))\
             IFCSECTIONEDSOLIDHORIZONTAL((#21,#23))IFCSOLIDMODEL())",
        ),
        (
            "IFCBEAM('0000000000000000000000',$,'Beam 0',$,$,$,#9000001,$,$)",
            "(IFCBEAM($)IFCBUILTELEMENT()IFCELEMENT($)IFCOBJECT($)IFCOBJECTDEFINITION()IFCPRODUCT($,#9000001)\
             IFCROOT('0000000000000000000000',$,'Beam 0',$))",
        ),
    ] {
        assert!(complex.contains(plain));
        complex = complex.replace(plain, parts);
    }
    let wrapped = complex.replace('\n', "").as_bytes().chunks(17).collect::<Vec<_>>().join(&b"\r\n"[..]);
    let expected = glb(clean);
    assert!(glb(complex) == expected && glb(wrapped) == expected);
}
