//! What is written of a mesh, and where it is made.

use super::choice::{choice, value_enum};
use super::definition::Definition;
use crate::base::length::metres;
use crate::engine::Backend;
use crate::output::{Format, ReportFormat};

choice!(Format {
    Glb "glb" "Binary glTF 2.0, Y up",
    Obj "obj" "Wavefront OBJ in double precision, Z up",
    Stl "stl" "Binary STL in single precision, Z up",
    Ifc "ifc" "The input, with each sectioned item replaced by its triangles",
    Tiles "tiles" "3D Tiles 1.1: a tileset.json with a folder of tiles, or a ZIP of them",
});
value_enum!(Format);

choice!(ReportFormat {
    Json "json" "One object, with each file and its elements",
    Csv "csv" "One row for each element",
});

choice!(Backend {
    Auto "auto" "A hardware GPU when the job repays starting it, else the CPU",
    Gpu "gpu" "Any adapter, software too. A failure is an error",
    Cpu "cpu" "The processor's cores",
});
value_enum!(Backend);

fn origin(text: &str) -> Result<[f64; 3], String> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| metres(number).ok()).collect();
    let three = numbers.and_then(|numbers| numbers.try_into().ok());
    three.ok_or_else(|| "give three numbers of metres, such as 500000,5400000,0".to_owned())
}

fn epsg_code(text: &str) -> Result<u32, String> {
    let upper = text.trim().to_ascii_uppercase();
    let code = upper.strip_prefix("EPSG:").unwrap_or(&upper).parse();
    code.map_err(|_| "give an EPSG code, such as EPSG:25832".to_owned())
}

pub(super) fn definitions() -> Vec<Definition> {
    vec![
        Definition::choice("format", "FORMAT", |chosen, format| chosen.format = Some(format))
            .help("What to write [default: glb, or what the output file's extension names]")
            .in_library("Format"),
        Definition::choice("report-format", "FORMAT", |chosen, format| chosen.report_format = Some(format))
            .help("The form of the report [default: json, or csv for a file that ends in .csv]"),
        Definition::switch("center", |chosen, is_on| chosen.options.center = is_on)
            .help("Move the model to the origin, and report the offset")
            .in_library("Options::center"),
        Definition::switch("alignments", |chosen, is_on| chosen.options.alignments = is_on)
            .help("Add the alignments to a GLB or an OBJ, as lines")
            .in_library("Options::alignments"),
        Definition::switch("map", |chosen, is_on| chosen.options.map = is_on)
            .help("Apply the model's map conversion, so that several files line up")
            .in_library("Options::map"),
        Definition::value("origin", "E,N,H", origin, |chosen, origin| chosen.options.origin = Some(origin))
            .help("Subtract this point, in metres, to give several files one offset")
            .in_library("Options::origin"),
        Definition::switch("compress", |chosen, is_on| chosen.options.compress = is_on)
            .help("Write a compact GLB, with meshopt compression and instances")
            .in_library("Options::compress"),
        Definition::switch("tree", |chosen, is_on| chosen.options.tree = is_on)
            .help("Arrange a GLB's nodes by spatial structure and assembly")
            .in_library("Options::tree"),
        Definition::switch("properties", |chosen, is_on| chosen.options.properties = is_on)
            .help("Give each element of a GLB or tileset its properties, quantities, type and material")
            .in_library("Options::properties"),
        Definition::value("crs", "EPSG:N", epsg_code, |chosen, code| chosen.options.crs = Some(code))
            .help("The projected system that puts a tileset on the globe [default: the model's own]")
            .in_library("Options::crs"),
        Definition::number("height-offset", "M", metres, |chosen, metres| chosen.options.height_offset = metres)
            .help("Metres to raise a tileset by, such as the geoid's height above the ellipsoid [default: 0]")
            .in_library("Options::height_offset"),
        Definition::choice("backend", "BACKEND", |chosen, backend| chosen.backend = backend)
            .help("Where the kernels run [default: auto, or the server's choice]"),
    ]
}
