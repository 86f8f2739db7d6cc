//! What /metrics reports. Labels come from the code, never from a request, so their number is bounded.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::{Metric, Registry};

pub(super) const MEDIA_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

type Labels<const COUNT: usize> = [(&'static str, String); COUNT];

fn seconds() -> Histogram {
    Histogram::new([0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0, 120.0])
}

fn register<M: Metric + Clone>(registry: &mut Registry, name: &str, help: &str, metric: M) -> M {
    registry.register(name, help, metric.clone());
    metric
}

/// One in a gauge, for as long as it lives.
pub(super) struct Counted(Gauge);

impl Counted {
    pub fn new(gauge: &Gauge) -> Self {
        gauge.inc();
        Self(gauge.clone())
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.dec();
    }
}

#[derive(Clone)]
pub(super) struct Jobs {
    pub admitted: Gauge,
    pub waiting: Gauge,
    pub running: Gauge,
    ended: Family<Labels<1>, Counter>,
    duration: Histogram,
}

impl Jobs {
    pub fn ended(&self, outcome: &str, duration: Duration) {
        self.ended.get_or_create(&[("outcome", outcome.to_owned())]).inc();
        self.duration.observe(duration.as_secs_f64());
    }
}

pub(super) struct Metrics {
    registry: Registry,
    requests: Family<Labels<2>, Counter>,
    duration: Family<Labels<1>, Histogram>,
    pub jobs: Jobs,
    pub triangles: Counter,
}

impl Metrics {
    pub fn new() -> Self {
        let mut registry = Registry::with_prefix("directrix");
        let all = &mut registry;
        let histograms = Family::new_with_constructor(seconds as fn() -> Histogram);
        Self {
            requests: register(all, "requests", "Requests by route and status", Family::default()),
            duration: register(all, "request_duration_seconds", "Time until the response starts", histograms),
            jobs: Jobs {
                admitted: register(all, "jobs_admitted", "Jobs from upload to download", Gauge::default()),
                waiting: register(all, "jobs_waiting", "Jobs that wait for a worker", Gauge::default()),
                running: register(all, "jobs_running", "Jobs on a worker", Gauge::default()),
                ended: register(all, "jobs_ended", "Jobs by outcome", Family::default()),
                duration: register(all, "job_duration_seconds", "Time on a worker", seconds()),
            },
            triangles: register(all, "triangles", "Triangles meshed", Counter::default()),
            registry,
        }
    }

    pub fn answered(&self, route: &str, status: u16, duration: Duration) {
        self.requests.get_or_create(&[("route", route.to_owned()), ("status", status.to_string())]).inc();
        self.duration.get_or_create(&[("route", route.to_owned())]).observe(duration.as_secs_f64());
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry).expect("a String takes any text");
        text
    }
}
