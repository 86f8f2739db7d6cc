//! The stations abreast of which points lie.

use glam::DVec3;

use super::directrix::Directrix;

/// Metres along the curve within which a station is found.
const CLOSE: f64 = 1e-6;
/// Beside a bend each step gains a digit or two. So many are needed only near its centre, or round a corner.
const MOST_STEPS: usize = 100;
/// A search for the farthest point settles on it after two or three turns.
const MOST_TURNS: usize = 8;

impl Directrix {
    /// The curve's point at a station and its unit direction there, which is level where stations count in plan.
    fn heading(&self, station: f64) -> (DVec3, DVec3) {
        let frame = self.track.frame(station);
        let ahead = frame.ahead();
        (frame.origin, if self.is_alignment { ahead.with_z(0.0).normalize_or(ahead) } else { ahead })
    }

    /// The station whose cross section holds a point, found by walking from `near`. Past an end the curve goes
    /// straight on.
    pub fn station_abreast(&self, point: DVec3, near: f64) -> f64 {
        let mut station = near;
        let mut share = 1.0;
        let mut last_step = 0.0_f64;
        for _ in 0..MOST_STEPS {
            // On a straight, the point is exactly this far ahead.
            let (origin, ahead) = self.heading(station);
            let gap = (point - origin).dot(ahead);
            // Far outside a bend, or outside a corner, that overshoots. Shorter steps then close in.
            if gap * last_step < 0.0 && (share * gap).abs() > last_step.abs() / 2.0 {
                share /= 2.0;
            }
            last_step = share * gap;
            station += last_step;
            if last_step.abs() < CLOSE {
                break;
            }
        }
        station
    }

    /// The least and the greatest station of some points that lie near `near`, within half a turn of the curve.
    pub fn stations_spanned(&self, points: &[DVec3], near: f64) -> [f64; 2] {
        let start = points.first().map_or(near, |&point| self.station_abreast(point, near));
        [-1.0, 1.0].map(|sign| {
            // A station is the greatest once no point lies ahead of its cross section. Until then, the point that is
            // farthest ahead has a greater one. So only a few points need a walk of their own.
            let mut station = start;
            for _ in 0..MOST_TURNS {
                let (origin, ahead) = self.heading(station);
                let leads = points.iter().map(|&point| (sign * (point - origin).dot(ahead), point));
                let farthest = leads.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(lead, _)| lead > CLOSE);
                let Some((_, point)) = farthest else { break };
                let further = self.station_abreast(point, station);
                if sign * (further - station) < CLOSE {
                    break;
                }
                station = further;
            }
            station
        })
    }
}
