//! What the three routes give, and how they refuse a model or an option.

use super::models::{BOX, BROKEN, RING, VIADUCT, beams, gzip, padded, zip};
use super::server::{Server, directrix};

/// Runs a command on standard input in a folder of its own. Gives the file `output`, or else standard output.
fn command(model: impl AsRef<[u8]>, arguments: &str, output: Option<&str>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("input");
    std::fs::write(&input, model).unwrap();
    let mut command = directrix();
    command.current_dir(&folder).args(arguments.split(' ')).arg("-").stdin(std::fs::File::open(input).unwrap());
    let done = command.output().unwrap();
    assert!(matches!(done.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&done.stderr));
    output.map_or(done.stdout, |name| std::fs::read(folder.path().join(name)).unwrap())
}

#[test]
fn each_format_and_option_gives_the_bytes_of_the_command() {
    let server = Server::start(&[]);
    let mut results = Vec::new();
    for (query, flags, output, media_type) in [
        ("", "", "m.glb", "model/gltf-binary"),
        ("tolerance=0.05", " --tolerance 0.05", "m.glb", "model/gltf-binary"),
        ("tolerance=0.05&center=true", " --tolerance 0.05 --center", "m.glb", "model/gltf-binary"),
        ("tolerance=0.05&backend=gpu", " --tolerance 0.05 --backend gpu", "m.glb", "model/gltf-binary"),
        (
            "tolerance=0.05&compress&tree&properties",
            " --tolerance 0.05 --compress --tree --properties",
            "m.glb",
            "model/gltf-binary",
        ),
        ("tolerance=0.05&map&origin=-1,2,3", " --tolerance 0.05 --map --origin -1,2,3", "m.glb", "model/gltf-binary"),
        (
            "tolerance=0.05&format=tiles&height-offset=-9",
            " --tolerance 0.05 --height-offset -9",
            "m.zip",
            "application/zip",
        ),
        ("tolerance=0.05&format=stl", " --tolerance 0.05", "m.stl", "model/stl"),
        ("tolerance=0.05&format=ifc", " --tolerance 0.05", "m.ifc", "application/x-step"),
    ] {
        let reply = server.post(&format!("/v1/mesh?{query}"), VIADUCT).ok();
        assert!(reply.body == command(VIADUCT, &format!("mesh -o {output}{flags}"), Some(output)), "{query}");
        assert_eq!(reply.header("content-type"), media_type);
        assert_eq!(reply.header("directrix-complete"), "true");
        assert_eq!(reply.header("directrix-backend"), if query.contains("gpu") { "gpu" } else { "cpu" });
        assert!(query.contains("gpu") || !results.contains(&reply.body), "{query} changes nothing");
        results.push(reply.body);
    }
}

#[test]
fn an_obj_is_the_commands_without_its_material_library() {
    let reply = Server::start(&[]).post("/v1/mesh?format=obj", beams(&[BOX])).ok();
    let file = String::from_utf8(command(beams(&[BOX]), "mesh -o m.obj", Some("m.obj"))).unwrap();
    let is_geometry = |line: &&str| !line.starts_with("mtllib ") && !line.starts_with("usemtl ");
    assert!(reply.text().lines().eq(file.lines().filter(is_geometry)));
}

#[test]
fn a_warning_about_the_output_comes_in_a_header() {
    let (server, near) = (Server::start(&[]), beams(&[BOX]));
    assert!(!server.post("/v1/mesh?format=stl", &near).ok().headers.contains_key("directrix-notice"));
    let far = near.replace("POINT((0.,0.,0.))", "POINT((5000000.123,0.,0.))");
    assert!(server.post("/v1/mesh?format=stl", &far).ok().header("directrix-notice").contains("center"));
    let centred = server.post("/v1/mesh?format=stl&center=true", &far).ok();
    assert!(centred.header("directrix-offset").starts_with("5000000,0,"));
    assert!(!centred.headers.contains_key("directrix-notice"));
}

#[test]
fn a_body_and_a_result_too_large_for_memory_arrive_whole() {
    let model = padded(&beams(&[RING]), 9 << 20);
    let reply = Server::start(&[]).post("/v1/mesh", &model).ok();
    assert!(reply.body.len() > 16 << 20, "{}", reply.body.len());
    assert_eq!(reply.header("content-length"), reply.body.len().to_string());
    assert!(reply.body == command(model, "mesh -o m.glb", Some("m.glb")));
}

#[test]
fn zipped_and_gzipped_bodies_give_the_same_mesh() {
    let (server, model) = (Server::start(&[]), beams(&[BOX]));
    let plain = server.post("/v1/mesh", &model).ok().body;
    assert!(server.post("/v1/mesh", zip(&model)).ok().body == plain);
    let in_two_members = [gzip(&model[..100]), gzip(&model[100..])].concat();
    for body in [gzip(&model), gzip(zip(&model)), in_two_members] {
        assert!(server.send("POST", "/v1/mesh", &[("content-encoding", "gzip")], &body).ok().body == plain);
    }
}

#[test]
fn filters_take_lists_and_repeats() {
    let (server, model) = (Server::start(&[]), beams(&[BOX, BOX, BOX]));
    let [first, second] = [0, 1].map(|index| format!("{index:022}"));
    for (query, elements) in [
        (format!("include={first},{second}"), "2"),
        (format!("include={first}&include={second}"), "2"),
        (format!("include=IfcBeam&exclude={first}%2C{second}"), "1"),
    ] {
        assert_eq!(server.post(&format!("/v1/mesh?{query}"), &model).ok().header("directrix-elements"), elements);
    }
}

#[test]
fn a_filter_may_have_spaces_and_a_misspelt_one_is_named() {
    let server = Server::start(&[]);
    let reply = server.post("/v1/check?include=IfcColum,+IfcBeam&tolerance=0,5+cm", beams(&[BOX])).ok();
    assert_eq!([reply.header("directrix-elements"), reply.header("directrix-warnings")], ["1", "1"]);
    let message = reply.json()["diagnostics"][0]["message"].as_str().unwrap().to_owned();
    assert!(message.contains("in `include`") && message.ends_with("did you mean IfcColumn?"), "{message}");
}

#[test]
fn the_report_has_the_quantities() {
    let (server, model) = (Server::start(&[]), beams(&[BOX]));
    let report = server.post("/v1/mesh?format=report", &model).ok().json();
    let beam = &report["files"][0]["elements"][0];
    assert!((beam["volume"].as_f64().unwrap() - 24.0).abs() < 1e-6, "{beam}");
    assert!((beam["area"].as_f64().unwrap() - 52.0).abs() < 1e-6, "{beam}");
    let table = server.post("/v1/mesh?format=report&report-format=csv", &model).ok();
    assert!(table.header("content-type").starts_with("text/csv"));
    assert!(table.body == command(&model, "mesh -o m.glb --report r.csv", Some("r.csv")));
}

#[test]
fn render_gives_the_picture_of_the_command() {
    let server = Server::start(&[]);
    for (query, flags) in [("", ""), ("&view=section&station=100", " --view section --station 100")] {
        let reply = server.post(&format!("/v1/render?size=320x200{query}"), VIADUCT).ok();
        assert_eq!(reply.header("content-type"), "image/png");
        assert!(reply.body == command(VIADUCT, &format!("render -o m.png --size 320x200{flags}"), Some("m.png")));
        let (first, last) = reply.header("directrix-stations").split_once(',').unwrap();
        assert!((first.parse().unwrap()..last.parse().unwrap()).contains(&100.0));
    }
    // A query makes a space of a plus.
    let drawing = server.post("/v1/render?station=0+100&format=svg", VIADUCT).ok();
    let headers = ["content-type", "directrix-view", "directrix-stretch"].map(|name| drawing.header(name));
    assert_eq!(headers, ["image/svg+xml", "section", "100,100"]);
    let beyond = server.post("/v1/render?view=section&station=1e6", VIADUCT);
    beyond.problem(400, "bad-option", "station");
}

#[test]
fn check_gives_the_json_of_the_command_and_strict_refuses_any_finding() {
    let (server, model) = (Server::start(&[]), beams(&[BOX, BROKEN]));
    let reply = server.post("/v1/check", &model).ok();
    assert_eq!(reply.text().into_bytes(), command(&model, "check --json", None));
    assert_eq!(reply.json()["diagnostics"][0]["rule"], "MissingEntity");
    server.post("/v1/check?strict=true", beams(&[BOX])).ok();
    // No body geometry is only a warning.
    assert_eq!(server.post("/v1/check", beams(&[])).ok().header("directrix-errors"), "0");
    server.post("/v1/check?strict=true", beams(&[])).problem(422, "strict", "strict");
}

#[test]
fn a_partial_result_says_so_and_strict_refuses_it() {
    let (server, model) = (Server::start(&[]), beams(&[BOX, BROKEN]));
    for route in ["/v1/mesh?", "/v1/render?size=200x200&"] {
        let reply = server.post(&format!("{route}strict=false"), &model).ok();
        let facts = ["complete", "elements", "incomplete-elements", "triangles", "errors", "warnings"];
        assert_eq!(facts.map(|fact| reply.header(&format!("directrix-{fact}"))), ["false", "2", "1", "12", "1", "0"]);
        let problem = server.post(&format!("{route}strict=true"), &model).problem(422, "strict", "strict");
        assert_eq!(problem["diagnostics"][0]["name"], "Beam 1");
        server.post(&format!("{route}strict=true"), beams(&[BOX])).ok();
    }
}

#[test]
fn nothing_meshable_is_422_with_the_first_diagnostics() {
    let server = Server::start(&[]);
    for route in ["/v1/mesh", "/v1/mesh?format=report", "/v1/render"] {
        let problem = server.post(route, beams(&[BROKEN; 150])).problem(422, "nothing-to-mesh", "150 elements");
        assert_eq!(problem["diagnostics"].as_array().unwrap().len(), 100);
        assert_eq!(problem["diagnostics"][0]["rule"], "MissingEntity");
        assert_eq!(problem["diagnosticCount"], 150);
    }
}

#[test]
fn a_body_that_is_no_model_is_refused_with_the_cause() {
    let (server, model) = (Server::start(&[]), beams(&[BOX]));
    for route in ["/v1/mesh", "/v1/render", "/v1/check"] {
        server.post(route, "").problem(400, "unreadable", "empty");
        let problem = server.post(route, "assets/viaduct.ifc").problem(400, "unreadable", "not IFC");
        assert_eq!(problem["diagnostics"][0]["rule"], "Syntax");
    }
    let with = |header, body: &[u8]| server.send("POST", "/v1/mesh", &[header], body);
    with(("content-encoding", "gzip"), &gzip(&model)[..60]).problem(400, "unreadable", "gzip");
    with(("content-encoding", "br"), model.as_bytes()).problem(415, "unsupported-encoding", "gzip");
    with(("content-type", "multipart/form-data"), model.as_bytes()).problem(415, "unsupported-encoding", "form");
}

#[test]
fn a_wrong_option_is_refused_by_name() {
    let server = Server::start(&[]);
    for (path, cause) in [
        ("/v1/mesh?tolerence=1", "no parameter `tolerence`"),
        ("/v1/mesh?output=m.glb", "no parameter `output`"),
        ("/v1/mesh?max-triangles=1G", "no parameter `max-triangles`"),
        ("/v1/check?format=glb", "no parameter `format`"),
        ("/v1/mesh?tolerance=0", "tolerance=0:"),
        ("/v1/mesh?tolerance=NaN", "tolerance=NaN:"),
        ("/v1/mesh?tolerance=1&tolerance=2", "`tolerance` is given twice"),
        ("/v1/mesh?format=fbx", "glb, obj, stl, ifc, tiles, report"),
        ("/v1/mesh?report-format=csv", "needs format=report"),
        ("/v1/mesh?format=obj&compress", "`compress` applies only to GLB"),
        ("/v1/mesh?origin=1,2", "three numbers"),
        ("/v1/mesh?strict=maybe", "true or false"),
        ("/v1/mesh?include=", "include=:"),
        ("/v1/mesh?directions=up", "auto, world, curve"),
        ("/v1/render?size=0x0", "size=0x0:"),
    ] {
        server.post(path, beams(&[BOX])).problem(400, "bad-option", cause);
    }
}
