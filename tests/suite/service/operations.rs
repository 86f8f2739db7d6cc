//! What an operator or an integrator sees: logs, metrics, the description and the manual.

use serde_json::Value;

use super::models::{BOX, BROKEN, beams};
use super::server::{Server, directrix, wait_until};

const MANUAL: &str = include_str!("../../../docs/service.md");

fn keys(object: &Value) -> Vec<&str> {
    let mut keys: Vec<&str> = object.as_object().unwrap().keys().map(String::as_str).collect();
    keys.sort_unstable();
    keys
}

#[test]
fn each_request_is_logged_as_json_under_its_id() {
    let server = Server::start(&[]);
    let named = server.send("POST", "/v1/mesh", &[("x-request-id", "portal-7")], b"no model");
    assert_eq!(named.header("x-request-id"), "portal-7");
    let odd = server.send("POST", "/v1/check", &[("x-request-id", "a \"b\"")], beams(&[BOX]).as_bytes());
    let id = odd.header("x-request-id");
    assert!(id.len() == 16 && id != server.get("/healthz").header("x-request-id"));

    wait_until("both are logged", || server.log().contains(id) && server.log().ends_with('\n'));
    let lines: Vec<Value> = server.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let line = |id: &str| lines.iter().find(|line| line["span"]["id"] == id).unwrap();
    assert_eq!((&line("portal-7")["route"], &line("portal-7")["status"]), (&"/v1/mesh".into(), &400.into()));
    assert_eq!(line("portal-7")["detail"], named.json()["detail"]);
    assert_eq!(line(id)["status"], 200);
}

#[test]
fn metrics_count_requests_by_route_and_not_by_what_a_client_names() {
    let server = Server::start(&[]);
    (0..3).for_each(|_| _ = server.post("/v1/mesh", beams(&[BOX])).ok());
    server.get("/page/../Cargo.toml").problem(404, "not-found", "/openapi.json");
    let wrong = server.get("/v1/mesh");
    wrong.problem(405, "wrong-method", "Allow");
    assert_eq!(wrong.header("allow"), "POST");

    assert_eq!(server.metric("requests_total{route=\"/v1/mesh\",status=\"200\"}"), 3.0);
    assert_eq!(server.metric("requests_total{route=\"other\",status=\"404\"}"), 1.0);
    assert_eq!(server.metric("request_duration_seconds_count{route=\"/v1/mesh\"}"), 4.0);
    assert_eq!(server.metric("triangles_total"), 36.0);
    for line in server.get("/metrics").text().lines().filter_map(|line| line.strip_prefix("# TYPE ")) {
        assert!(MANUAL.contains(line.split(' ').next().unwrap()), "the manual lacks {line}");
    }
}

#[test]
fn the_description_matches_the_answers() {
    let server = Server::start(&[]);
    let api = server.get("/openapi.json").ok().json();
    let schemas = &api["components"]["schemas"];
    let problem = server.post("/v1/mesh", beams(&[BROKEN])).json();
    assert_eq!(keys(&problem), keys(&schemas["Problem"]["properties"]));
    assert_eq!(keys(&problem["diagnostics"][0]), keys(&schemas["Diagnostic"]["properties"]));

    for (path, item) in api["paths"].as_object().unwrap() {
        let (reply, operation) = match item.get("post") {
            Some(operation) => (server.post(path, beams(&[BOX])).ok(), operation),
            None => (server.get(path).ok(), &item["get"]),
        };
        let described = &operation["responses"]["200"];
        assert!(
            keys(&described["content"]).iter().any(|kind| reply.header("content-type").starts_with(kind)),
            "{path}"
        );
        for name in reply.headers.keys().map(|name| name.as_str()).filter(|name| name.starts_with("directrix-")) {
            assert!(keys(&described["headers"]).contains(&name), "{path} {name}");
        }
    }
}

#[test]
fn every_described_choice_of_a_picture_is_taken() {
    let server = Server::start(&[]);
    let api = server.get("/openapi.json").json();
    let parameters = api["paths"]["/v1/render"]["post"]["parameters"].as_array().unwrap();
    let schema = |name: &str| &parameters.iter().find(|parameter| parameter["name"] == name).unwrap()["schema"];
    assert_eq!([&schema("azimuth")["type"], &schema("bare")["type"]], ["number", "boolean"]);
    assert_eq!(schema("station")["type"], serde_json::json!(["number", "string"]));
    for choice in schema("color-by")["enum"].as_array().unwrap() {
        server.post(&format!("/v1/render?size=64x64&color-by={}", choice.as_str().unwrap()), beams(&[BOX])).ok();
    }
}

fn flags(command: &str) -> Vec<String> {
    let help = String::from_utf8(directrix().args([command, "-h"]).output().unwrap().stdout).unwrap();
    let options = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
    let names = options.filter_map(|line| line.split_once("--")?.1.split([' ', '[']).next());
    names.filter(|name| *name != "help").map(str::to_owned).collect()
}

#[test]
fn every_option_of_a_command_is_a_parameter_unless_it_concerns_files_or_the_machine() {
    let api = Server::start(&[]).get("/openapi.json").json();
    let local = ["output", "report", "preview", "json", "jobs", "skip-existing", "update", "adapter", "every", "index"];
    for command in ["mesh", "render", "check"] {
        let parameters = api["paths"][format!("/v1/{command}")]["post"]["parameters"].as_array().unwrap();
        let flags = flags(command);
        assert!(flags.contains(&"tolerance".to_owned()));
        for flag in flags.iter().filter(|flag| !local.contains(&flag.as_str()) && !flag.starts_with("max-")) {
            assert!(parameters.iter().any(|parameter| parameter["name"] == *flag), "{command} --{flag}");
        }
        for name in parameters.iter().map(|parameter| parameter["name"].as_str().unwrap()) {
            assert!(MANUAL.contains(&format!("`{name}`")), "the manual lacks the parameter {name}");
        }
    }
    for code in api["components"]["schemas"]["ProblemCode"]["enum"].as_array().unwrap() {
        assert!(MANUAL.contains(&format!("`{}`", code.as_str().unwrap())), "the manual lacks the code {code}");
    }
    for flag in flags("serve") {
        assert!(MANUAL.contains(&format!("--{flag}")), "the manual lacks --{flag}");
    }
}
