//! What HTTP asks of any server, as proxies and plain clients rely on it.

use super::models::{BOX, RING, beams};
use super::server::Server;

#[test]
fn a_client_that_half_closes_gets_its_response_at_once_or_after_a_wait() {
    let server = Server::start(&["--workers", "1", "--max-triangles", "1T", "--max-work", "1T"]);
    let model = beams(&[BOX]);
    let expected = server.post("/v1/mesh", &model).ok().body;
    let send = |path: &str, model: &str| {
        let mut exchange = server.open(path, &format!("Content-Length: {}", model.len()));
        exchange.write(model);
        exchange
    };
    let quick = send("/v1/mesh", &model);
    quick.finish_sending();
    assert!(quick.reply().ok().body == expected);

    // Behind many minutes of work, until the server has asked whether it is still there.
    let ahead = send("/v1/mesh?format=report&tolerance=0.0001", &beams(&[RING; 2000]));
    server.wait_for("jobs_running", 1.0);
    let mut waiting = send("/v1/mesh", &model);
    waiting.finish_sending();
    assert!(b"HTTP/1.".starts_with(&waiting.peek()));
    drop(ahead);
    let response = waiting.rest();
    assert!(response.starts_with(b"HTTP/1.1 200 OK\r\n") && response.ends_with(&expected));
}

#[test]
fn a_request_needs_exactly_one_host() {
    let token = [("DIRECTRIX_TOKEN", "made-up-for-this-test")];
    for server in [Server::start(&[]), Server::with_variables(&[], &token)] {
        let get = |version: &str, hosts: usize| {
            let mut exchange = server.connect();
            let hosts = "Host: localhost\r\n".repeat(hosts);
            exchange.write(format!("GET /healthz HTTP/{version}\r\n{hosts}Connection: close\r\n\r\n"));
            exchange.reply()
        };
        get("1.1", 0).problem(400, "bad-host", "missing");
        get("1.1", 2).problem(400, "bad-host", "more than once");
        get("1.1", 1).ok();
        // As the probes of some balancers ask.
        get("1.0", 0).ok();
    }
}

#[test]
fn a_refusal_has_the_header_that_its_status_calls_for() {
    let server = Server::start(&["--client-timeout", "1"]);
    let refused = server.send("POST", "/v1/mesh", &[("content-encoding", "br")], b"?");
    assert_eq!((refused.status, refused.header("accept-encoding")), (415, "gzip"));

    let mut stalled = server.connect();
    stalled.write("POST /v1/mesh HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n");
    let refused = stalled.reply();
    assert_eq!((refused.status, refused.header("connection")), (408, "close"));
}
