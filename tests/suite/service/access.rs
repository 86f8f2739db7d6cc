//! Tokens, and the Host and Origin checks that stand in for one.

use super::models::{BOX, beams};
use super::server::{Server, directrix};

const TOKEN: &str = "made-up-for-this-test";

#[test]
fn a_token_from_a_variable_or_a_file_guards_jobs_and_metrics() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{TOKEN}\n")).unwrap();
    let from_file = Server::start(&["--token-file", file.path().to_str().unwrap()]);
    for server in [from_file, Server::with_variables(&[], &[("DIRECTRIX_TOKEN", TOKEN)])] {
        let model = beams(&[BOX]);
        let post = |headers: &[(&str, &str)]| server.send("POST", "/v1/mesh", headers, model.as_bytes());
        for wrong in
            ["Bearer", &format!("Bearer {TOKEN}x"), &format!("Bearer {}", &TOKEN[..5]), &format!("Basic {TOKEN}")]
        {
            post(&[("authorization", wrong)]).problem(401, "unauthorized", "Bearer");
        }
        for route in ["/v1/mesh", "/v1/render", "/v1/check"] {
            assert_eq!(server.post(route, &model).header("www-authenticate"), "Bearer");
        }
        server.get("/metrics").problem(401, "unauthorized", "Bearer");

        let right = ("authorization", &*format!("bearer {TOKEN}"));
        post(&[right, ("host", "mesh.example"), ("origin", "https://portal.example")]).ok();
        server.send("GET", "/metrics", &[right], &[]).ok();
        server.get("/healthz").ok();
        server.get("/").ok();
        assert!(server.get("/openapi.json").json()["paths"]["/v1/mesh"]["post"]["security"].is_array());
        assert!(!server.log().contains(TOKEN));
    }
}

#[test]
fn without_a_token_other_sites_are_refused() {
    let (server, model) = (Server::start(&["--allow-host", "mesh.example"]), beams(&[BOX]));
    let post = |headers: &[(&str, &str)]| server.send("POST", "/v1/mesh", headers, model.as_bytes());
    for host in ["localhost", "LOCALHOST:8080", "127.0.0.1:1", "[::1]:8080", "mesh.example:443"] {
        post(&[("host", host), ("origin", &format!("http://{host}"))]).ok();
    }
    // A proxy that rewrites Host.
    post(&[("origin", "https://mesh.example")]).ok();
    for host in ["other.example", "localhost.other.example", "127.0.0.1.other.example", "a@localhost", "192.0.2.1"] {
        post(&[("host", host)]).problem(403, "foreign-site", "Host");
        server.send("GET", "/", &[("host", host)], &[]).problem(403, "foreign-site", "Host");
    }
    for origin in ["https://other.example", "null", "http://localhost:3000", "http://mesh.example.other.example"] {
        post(&[("host", "localhost:8080"), ("origin", origin)]).problem(403, "foreign-site", "Origin");
    }
}

/// The port is taken, so a server that got past its checks would stop at listening instead.
#[test]
fn unsafe_or_unusable_settings_stop_it_from_starting() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    for (host, flags, token, cause) in [
        ("0.0.0.0", &[][..], None, "--no-auth"),
        ("127.0.0.1", &[], None, "cannot listen on 127.0.0.1"),
        ("127.0.0.1", &[], Some(" "), "DIRECTRIX_TOKEN"),
        ("127.0.0.1", &["--no-auth"], Some(TOKEN), "contradicts"),
        ("127.0.0.1", &["--token-file", "absent"], None, "cannot read absent"),
        ("127.0.0.1", &["--token-file", "absent"], Some(TOKEN), "not both"),
        ("127.0.0.1", &["--workers", "0"], None, "--workers"),
        ("127.0.0.1", &["--allow-host", "https://mesh.example"], None, "a name alone"),
        #[cfg(target_os = "linux")]
        ("0.0.0.0", &["--no-auth"], None, "cannot listen on 0.0.0.0"),
        #[cfg(target_os = "linux")]
        ("0.0.0.0", &[], Some(TOKEN), "cannot listen on 0.0.0.0"),
    ] {
        let mut command = directrix();
        command.args(["serve", "--listen", &format!("{host}:{port}")]).args(flags);
        let done = command.envs(token.map(|token| ("DIRECTRIX_TOKEN", token))).output().unwrap();
        let said = String::from_utf8_lossy(&done.stderr);
        assert!(done.status.code() == Some(2) && said.contains(cause), "{host} {flags:?}: {said}");
    }
}
