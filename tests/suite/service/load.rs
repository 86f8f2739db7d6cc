//! Full queues, clients that stall or leave, and stopping.

use super::models::{BOX, RING, VIADUCT, beams};
use super::server::{Server, wait_until};

#[test]
fn a_full_queue_is_503_until_a_place_is_free() {
    let (server, model) = (Server::start(&["--workers", "1", "--queue", "1"]), beams(&[BOX]));
    let mut first = server.begin("/v1/mesh", model.len());
    // A client that has yet to send holds a place, but not the only worker.
    server.post("/v1/mesh", &model).ok();
    server.wait_for("jobs_admitted", 1.0);

    let second = server.begin("/v1/mesh", model.len());
    let refused = server.post("/v1/mesh", &model);
    refused.problem(503, "busy", "queue");
    assert_eq!(refused.header("retry-after"), "1");
    server.get("/healthz").ok();

    drop(second);
    wait_until("the place is free", || server.post("/v1/mesh", &model).status == 200);
    first.write(&model);
    assert!(first.reply().ok().body.starts_with(b"glTF"));
}

#[test]
fn concurrent_requests_each_get_their_own_answer() {
    let server = Server::start(&["--workers", "3", "--backend", "gpu"]);
    let mesh = |step: usize| server.post(&format!("/v1/mesh?tolerance=0.0{}", step % 4 + 1), VIADUCT).ok().body;
    let alone = [0, 1, 2, 3].map(mesh);
    std::thread::scope(|scope| {
        for step in 0..12 {
            let (mesh, alone) = (&mesh, &alone);
            scope.spawn(move || assert!(mesh(step) == alone[step % 4]));
        }
    });
}

#[test]
fn a_client_that_leaves_cancels_its_job() {
    let server = Server::start(&["--workers", "1", "--max-triangles", "1T", "--max-work", "1T"]);
    // Many minutes of work.
    let model = beams(&[RING; 2000]);
    let mut leaving = server.begin("/v1/mesh?format=report&tolerance=0.0001", model.len());
    leaving.write(&model);
    server.wait_for("jobs_running", 1.0);
    server.get("/healthz").ok();
    drop(leaving);
    server.post("/v1/mesh", beams(&[BOX])).ok();
    assert_eq!(server.metric("jobs_ended_total{outcome=\"cancelled\"}"), 1.0);
    server.wait_for("requests_total{route=\"/v1/mesh\",status=\"499\"}", 1.0);
}

#[test]
fn a_client_that_does_not_read_holds_no_worker() {
    let (server, model) = (Server::start(&["--workers", "1"]), beams(&[RING]));
    let mut stalled = server.begin("/v1/mesh", model.len());
    stalled.write(&model);
    let head = stalled.head().ok();
    server.post("/v1/mesh", beams(&[BOX])).ok();
    server.wait_for("jobs_admitted", 1.0);
    assert_eq!(stalled.rest().len().to_string(), head.header("content-length"));
    server.wait_for("jobs_admitted", 0.0);
}

#[test]
fn stalled_clients_are_dropped() {
    let (server, model) = (Server::start(&["--client-timeout", "3"]), beams(&[RING]));
    let sender = server.begin("/v1/mesh", 100);
    let mut reader = server.open("/v1/mesh", &format!("Content-Length: {}", model.len()));
    reader.write(&model);
    let mut silent = std::net::TcpStream::connect(&server.address).unwrap();

    let promised: usize = reader.head().ok().header("content-length").parse().unwrap();
    sender.reply().problem(408, "slow-upload", "--client-timeout");
    server.wait_for("jobs_admitted", 0.0);
    assert!(reader.rest().len() < promised);
    silent.set_read_timeout(Some(std::time::Duration::from_secs(300))).unwrap();
    assert_eq!(std::io::Read::read(&mut silent, &mut [0]).unwrap(), 0);
}

#[cfg(unix)]
#[test]
fn sigterm_finishes_what_is_under_way() {
    let (mut server, model) = (Server::start(&[]), beams(&[RING]));
    let expected = server.post("/v1/mesh", &model).ok().body;
    let [mut uploading, mut downloading] = [(); 2].map(|()| server.begin("/v1/mesh", model.len()));
    downloading.write(&model);
    downloading.head().ok();

    server.terminate();
    wait_until("it stops listening", || server.log().contains("\"stopping\""));
    uploading.write(&model);
    assert!(uploading.reply().ok().body == expected);
    assert!(downloading.rest() == expected);
    assert!(server.exit().success());
    assert!(server.log().contains("\"stopped\""));
}

#[cfg(unix)]
#[test]
fn a_second_signal_does_not_wait() {
    let mut server = Server::start(&[]);
    let _unfinished = server.begin("/v1/mesh", 100);
    server.terminate();
    wait_until("it stops listening", || server.log().contains("\"stopping\""));
    server.terminate();
    server.exit();
    assert!(server.log().contains("second signal"));
}
