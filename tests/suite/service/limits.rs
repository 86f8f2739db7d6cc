//! Each bound on one request, from both sides.

use super::models::{BOX, RING, beams, gzip, padded, zip};
use super::server::Server;

#[test]
fn the_body_is_bounded_whether_or_not_it_declares_its_size() {
    let (server, model) = (Server::start(&["--max-input-size", "2K"]), beams(&[BOX]));
    server.post("/v1/mesh", padded(&model, 2048)).ok();
    server.post("/v1/mesh", padded(&model, 2049)).problem(413, "too-large", "--max-input-size");

    let declared = server.open("/v1/mesh", "Expect: 100-continue\r\nContent-Length: 999999999999");
    declared.reply().problem(413, "too-large", "2048 bytes");

    let mut chunked = server.open("/v1/mesh", "Transfer-Encoding: chunked");
    chunked.write(format!("400\r\n{}\r\n", " ".repeat(1024)).repeat(3));
    chunked.reply().problem(413, "too-large", "2048 bytes");
}

#[test]
fn a_client_that_sends_all_before_it_reads_still_gets_its_refusal() {
    let server = Server::start(&["--max-input-size", "2K"]);
    server.post("/v1/mesh", vec![b' '; 32 << 20]).problem(413, "too-large", "--max-input-size");
}

#[test]
fn the_unzipped_size_is_bounded_by_a_variable_too() {
    let server = Server::with_variables(&["--max-input-size", "64K"], &[("DIRECTRIX_MAX_UNZIPPED_SIZE", "1M")]);
    let post = |encoding, body: Vec<u8>| server.send("POST", "/v1/mesh", &[("content-encoding", encoding)], &body);
    let [fits, too_large] = [0, 1].map(|more| padded(&beams(&[BOX]), (1 << 20) + more));
    post("gzip", gzip(&fits)).ok();
    post("identity", zip(&fits)).ok();
    for (encoding, body) in [("gzip", gzip(&too_large)), ("identity", zip(&too_large)), ("gzip", gzip(zip(&too_large)))]
    {
        post(encoding, body).problem(413, "too-large", "--max-unzipped-size");
    }
}

#[test]
fn triangles_and_pixels_are_bounded() {
    let server = Server::start(&["--max-triangles", "12", "--max-pixels", "40K"]);
    server.post("/v1/render?size=200x200", beams(&[BOX])).ok();
    server.post("/v1/render?size=200x201", beams(&[BOX])).problem(413, "too-large", "--max-pixels");
    let problem = server.post("/v1/mesh", beams(&[BOX, BOX])).problem(413, "too-large", "--max-triangles");
    assert_eq!(problem["diagnostics"][0]["rule"], "LimitExceeded");
}

#[test]
fn a_job_past_its_time_is_stopped() {
    let server = Server::start(&["--timeout", "0.05", "--max-triangles", "1T", "--max-work", "1T"]);
    server.post("/v1/mesh?format=report&tolerance=0.0001", beams(&[RING; 2000])).problem(504, "timeout", "--timeout");
    server.wait_for("jobs_ended_total{outcome=\"cancelled\"}", 1.0);
}
