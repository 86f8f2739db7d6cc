//! Failures that no request can cause on purpose. tests/suite/service covers the rest from outside.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::http::{HeaderMap, StatusCode};
use futures_util::FutureExt;

use super::problem::{Kind, Problem};
use super::*;
use crate::base::limits::Limits;
use crate::engine::{Backend, Model, Options};
use crate::kernels::gpu::sabotage::Failure;
use crate::output::picture::{View, Viewpoint};

const SECOND: Duration = Duration::from_secs(1);
const NEVER: Duration = Duration::from_secs(3600);

fn service(backend: Backend, timeout: Duration) -> Arc<Service> {
    let settings = Settings {
        access: Access::Open { is_loopback: true, names: Vec::new() }.into(),
        backend,
        workers: 1,
        threads: 2,
        queue: 1,
        connections: 1,
        timeout,
        patience: Patience::new(NEVER, 0),
        image_pixels: u64::MAX,
        limits: Limits::default(),
        log_format: LogFormat::Json,
    };
    Arc::new(Service::new(settings, Engine::new(backend)).unwrap())
}

async fn mesh(service: &Arc<Service>) -> Result<Vec<u8>, Problem> {
    post(service, query::Operation::Mesh, "tolerance=0.1").await
}

async fn render(service: &Arc<Service>, size: &str) -> Result<Vec<u8>, Problem> {
    post(service, query::Operation::Render, &format!("tolerance=0.1&view=iso&bare&size={size}")).await
}

async fn post(service: &Arc<Service>, operation: query::Operation, parameters: &str) -> Result<Vec<u8>, Problem> {
    let body = Body::from(include_bytes!("../../../assets/viaduct.ifc").to_vec());
    let query = query::Query::parse(operation, parameters, &service.settings)?;
    let upload = upload::Upload::expect(&HeaderMap::new(), &body, &service.settings.limits)?;
    let (upload, shared) = (upload.receive(body, service.settings.patience).await?, service.clone());
    let (_, spool) = service.workers.run(move |cancel| job::run(&shared, query, upload, cancel)).await?;
    Ok(spool.into_bytes()?)
}

#[tokio::test]
async fn a_panic_on_any_thread_of_a_job_costs_one_request() {
    let service = service(Backend::Cpu, NEVER);
    let panicked = service.workers.run(|_| Ok(rayon::broadcast(|thread| assert_eq!(thread.index(), 0)))).await;
    assert_eq!(panicked.unwrap_err().code.status(), StatusCode::INTERNAL_SERVER_ERROR);
    assert!(mesh(&service).await.unwrap().starts_with(b"glTF"));
    assert!(service.metrics.text().contains("directrix_jobs_ended_total{outcome=\"panicked\"} 1"));
}

#[tokio::test]
async fn a_lost_device_costs_at_most_one_request() {
    let service = service(Backend::Gpu, NEVER);
    let (before, device) = (mesh(&service).await.unwrap(), service.engine.gpu().unwrap());
    assert!(Arc::ptr_eq(&device, &service.engine.gpu().unwrap()));
    device.device.destroy();
    match mesh(&service).await {
        Ok(glb) => assert!(glb == before),
        Err(problem) => assert_eq!(problem.code, Kind::Internal),
    }
    assert!(mesh(&service).await.unwrap() == before);
    assert!(!Arc::ptr_eq(&device, &service.engine.gpu().unwrap()));
}

#[tokio::test]
async fn under_auto_the_next_job_replaces_a_failed_device() {
    let service = service(Backend::Auto, NEVER);
    let warm = || service.device.lock().unwrap().clone().unwrap();
    warm().failed("a test says so");
    mesh(&service).await.unwrap();
    assert!(warm().check().is_ok());
}

#[tokio::test]
async fn a_picture_is_right_or_refused_whichever_submission_is_dropped() {
    let service = service(Backend::Gpu, NEVER);
    let expected = render(&service, "96x64").await.unwrap();
    for submission in 0.. {
        let device = service.engine.gpu().unwrap();
        device.sabotage.set(Failure::Drop(submission));
        let drawn = render(&service, "96x64").await;
        if matches!(device.sabotage.set(Failure::None), Failure::Drop(_)) {
            // There were no more submissions: at least the clearing, the mesh and the resolving.
            assert!(drawn.unwrap() == expected && submission >= 3);
            break;
        }
        assert!(drawn.unwrap_err().detail.contains("had not done"), "{submission}");
    }
}

#[tokio::test]
async fn under_auto_a_picture_outlives_its_device() {
    let service = service(Backend::Auto, NEVER);
    let expected = render(&service, "96x64").await.unwrap();
    service.engine.gpu().unwrap().sabotage.set(Failure::Lose(1));
    assert!(render(&service, "96x64").await.unwrap() == expected);
}

#[tokio::test]
async fn too_little_memory_means_smaller_tiles_and_at_worst_costs_one_request() {
    let service = service(Backend::Gpu, NEVER);
    let pixels = |png: Vec<u8>| image::load_from_memory(&png).unwrap().into_rgba8();
    let whole = pixels(render(&service, "800x450").await.unwrap());
    let glb = mesh(&service).await.unwrap();
    let device = service.engine.gpu().unwrap();

    // Too little for the samples of one tile, so the library, whose bytes are repeatable, refuses.
    device.sabotage.set(Failure::Memory(8 << 20));
    let view = View { size: "800x450".parse().unwrap(), view: Some(Viewpoint::Iso), bare: true, ..View::default() };
    let model = Model::open("assets/viaduct.ifc", &Limits::default()).unwrap();
    assert!(matches!(service.engine.render(&model, &Options::default(), &view), Err(Error::Device(_))));
    let tiled = pixels(render(&service, "800x450").await.unwrap());
    let differing = whole.pixels().zip(tiled.pixels()).filter(|(a, b)| a != b).count();
    assert!(differing < whole.pixels().len() / 1000, "{differing}");

    device.sabotage.set(Failure::Memory(1 << 19));
    assert!(render(&service, "800x450").await.unwrap_err().detail.contains("too little free memory"));
    assert!(mesh(&service).await.unwrap() == glb);
    assert!(Arc::ptr_eq(&device, &service.engine.gpu().unwrap()));
}

#[tokio::test]
async fn a_job_past_its_time_is_cancelled_and_keeps_its_worker_until_it_returns() {
    let service = service(Backend::Cpu, SECOND / 50);
    let ((release, released), (report, reported)) = (mpsc::channel::<()>(), mpsc::channel());
    let stuck = service.workers.run(move |cancel| {
        _ = released.recv();
        report.send(cancel.is_cancelled()).unwrap();
        Ok(())
    });
    assert_eq!(stuck.await.unwrap_err().code, Kind::Timeout);
    assert_eq!(service.workers.run(|_| Ok(())).await.unwrap_err().code, Kind::Busy);

    let later = Instant::now() + 2 * workers::STUCK_AFTER;
    assert!(service.workers.require_one_alive(Instant::now() - SECOND).is_ok());
    assert_eq!(service.workers.require_one_alive(later).unwrap_err().code.status(), StatusCode::SERVICE_UNAVAILABLE);
    drop(release);
    assert!(reported.recv().unwrap());
    while service.workers.run(|_| Ok(())).await.is_err() {}
    assert!(service.workers.require_one_alive(later).is_ok());
}

#[tokio::test]
async fn a_job_abandoned_in_the_queue_never_runs() {
    let service = service(Backend::Cpu, NEVER);
    let (release, released) = mpsc::channel();
    let mut first = Box::pin(service.workers.run(move |_| Ok(released.recv().is_ok())));
    assert!(first.as_mut().now_or_never().is_none());
    assert!(service.workers.run(|_| Ok(())).now_or_never().is_none());
    release.send(()).unwrap();
    assert!(first.await.unwrap());
    service.workers.run(|_| Ok(())).await.unwrap();
    assert!(service.metrics.text().contains("directrix_job_duration_seconds_count 2"));
}

#[test]
fn patience_lasts_at_the_least_rate_and_cannot_be_saved_up() {
    let mut patience = Patience::new(10 * SECOND, 1000);
    (0..100).for_each(|_| patience.record(SECOND, 1000));
    patience.record(Duration::ZERO, 1 << 30);
    assert_eq!(patience.left(), 10 * SECOND);
    (0..12).for_each(|_| patience.record(SECOND, 250));
    assert_eq!(patience.left(), SECOND);
}
