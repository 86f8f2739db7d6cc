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
