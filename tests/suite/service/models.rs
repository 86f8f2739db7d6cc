//! Bodies to send.

use std::io::{Cursor, Write};

pub const VIADUCT: &[u8] = include_bytes!("../../../assets/viaduct.ifc");

/// One beam for each item, which is record 100 + its index and may use the records here.
pub fn beams(items: &[&str]) -> String {
    let mut records = "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#2=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
#3=IFCUNITASSIGNMENT((#1,#2));
#4=IFCCARTESIANPOINT((0.,0.,0.));
#5=IFCAXIS2PLACEMENT3D(#4,$,$);
#6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);
#7=IFCPROJECT('0000000000000000000007',$,'Test',$,$,$,$,(#6),#3);
#8=IFCDIRECTION((0.,0.,1.));
#9=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,3.);
#10=IFCCIRCLEPROFILEDEF(.AREA.,$,$,50.);
#11=IFCCARTESIANPOINT((200.,0.,0.));
#12=IFCDIRECTION((0.,1.,0.));
#13=IFCAXIS1PLACEMENT(#11,#12);
"
    .to_owned();
    for (index, item) in items.iter().enumerate() {
        let [solid, body, shape, beam] = [0, 1, 2, 3].map(|part| 100 + part * items.len() + index);
        records += &format!(
            "#{solid}={item};
#{body}=IFCSHAPEREPRESENTATION(#6,'Body','SweptSolid',(#{solid}));
#{shape}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}));
#{beam}=IFCBEAM('{index:022}',$,'Beam {index}',$,$,$,#{shape},$,$);
"
        );
    }
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4X3_ADD2'));\nENDSEC;\nDATA;\n{records}ENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// 2 m by 3 m by 4 m.
pub const BOX: &str = "IFCEXTRUDEDAREASOLID(#9,#5,#8,4.)";
/// Its profile is missing.
pub const BROKEN: &str = "IFCEXTRUDEDAREASOLID(#99,#5,#8,4.)";
/// Most of a torus: a few records that make tens of megabytes.
pub const RING: &str = "IFCREVOLVEDAREASOLID(#10,#5,#13,6.)";

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("model.ifc", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(bytes.as_ref()).unwrap();
    archive.finish().unwrap().into_inner()
}

/// The same model, with trailing spaces up to so many bytes.
pub fn padded(model: &str, bytes: usize) -> String {
    model.to_owned() + &" ".repeat(bytes - model.len())
}
