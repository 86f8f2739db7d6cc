//! What is written of a mesh, and where it is made.

use super::choice::{choice, value_enum};
use super::definition::Definition;
use crate::engine::Backend;
use crate::output::{Format, ReportFormat};

choice!(Format {
    Glb "glb" "Binary glTF 2.0, Y up",
    Obj "obj" "Wavefront OBJ in double precision, Z up",
    Stl "stl" "Binary STL in single precision, Z up",
    Ifc "ifc" "The input, with each sectioned item replaced by its triangles",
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

pub(super) fn definitions() -> Vec<Definition> {
    vec![
        Definition::choice("format", "FORMAT", |chosen, format| chosen.format = Some(format))
            .help("What to write [default: glb, or what the output file's extension names]"),
        Definition::choice("report-format", "FORMAT", |chosen, format| chosen.report_format = Some(format))
            .help("The form of the report [default: json, or csv for a file that ends in .csv]"),
        Definition::switch("center", |chosen, is_on| chosen.options.center = is_on)
            .help("Move the model to the origin, and report the offset")
            .in_library("Options::center"),
        Definition::choice("backend", "BACKEND", |chosen, backend| chosen.backend = backend)
            .help("Where the kernels run [default: auto, or the server's choice]"),
    ]
}
