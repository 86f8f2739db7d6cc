//! The parameters of the point of a surface that is nearest to a given one. All in the surface's own coordinates.

use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use super::domain::Extent;
use super::form::Form;

/// The fewest and the most seeds along one parameter of a B-spline surface. Between those, each span has a few.
const PATCH_SEEDS: [usize; 2] = [12, 96];
/// The same along the curve of an extrusion or a revolution, which is all that needs seeds there.
const CURVE_SEEDS: [usize; 2] = [48, 8192];
const SEEDS_A_SPAN: usize = 3;
/// The nearest seed may lie on another fold of the surface, so this many are tried.
const TRIED_SEEDS: usize = 4;
/// Seeds that are compared with a point in one step of work.
const SEEDS_A_STEP: usize = 16;
/// Metres. A point this near the surface lies on it, so no other start can do better.
const ON_SURFACE: f64 = 1e-6;
/// Metres. A descent ends with a step this short.
const SETTLED: f64 = 1e-11;
/// Steps of one descent. It converges quadratically for a point on the surface, and linearly for one beside it.
const MOST_STEPS: usize = 40;
/// Times that a step which leads farther away is halved.
const MOST_HALVINGS: usize = 8;
/// Derivatives with a squared sine below this between them span no plane, as at a pole.
const PARALLEL: f64 = 1e-14;

/// Where a search may start.
#[derive(Debug)]
pub(super) struct Seed {
    uv: DVec2,
    /// See [`Search::key`].
    key: DVec3,
}

pub(super) struct Search<'a> {
    pub form: &'a Form,
    pub extents: &'a [Extent; 2],
    /// Made on first use.
    pub seeds: &'a OnceLock<Vec<Seed>>,
    pub target: DVec3,
    /// Points evaluated so far.
    pub work: usize,
}

impl Search<'_> {
    /// `hint` is where a point nearby was found.
    pub fn nearest(&mut self, hint: Option<DVec2>) -> DVec2 {
        if let Some(uv) = self.by_formula() {
            return uv;
        }
        let mut best = hint.map_or((DVec2::ZERO, f64::INFINITY), |hint| self.descend(hint));
        if best.1 <= ON_SURFACE {
            return best.0;
        }
        for start in self.starts() {
            let found = self.descend(start);
            if found.1 < best.1 - ON_SURFACE {
                best = found;
            }
            if best.1 <= ON_SURFACE {
                break;
            }
        }
        best.0
    }

    /// The nearest point of the fold of the surface on which `start` lies.
    pub fn nearby(&mut self, start: DVec2) -> DVec2 {
        self.by_formula().unwrap_or_else(|| self.descend(start).0)
    }

    fn by_formula(&self) -> Option<DVec2> {
        let level = self.target.truncate();
        let uv = match self.form {
            Form::Plane => level,
            Form::Cylinder { .. } => DVec2::new(level.to_angle(), self.target.z),
            Form::Torus { major, .. } => DVec2::new(level.to_angle(), self.target.z.atan2(level.length() - major)),
            _ => return None,
        };
        Some(self.confined(uv))
    }

    fn confined(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.extents[0].confined(uv.x), self.extents[1].confined(uv.y))
    }

    /// What is left of a point once the extrusion or the revolution is taken out, which no seed need cover.
    fn key(&self, point: DVec3) -> DVec3 {
        match self.form {
            Form::Extruded { direction, .. } => point.reject_from_normalized(*direction),
            Form::Revolved { axis, .. } => DVec3::new(point.cross(*axis).length(), point.dot(*axis), 0.0),
            _ => point,
        }
    }

    /// Seeds lie in the middles of cells, and so never on a pole or a crease, where a descent could not choose.
    fn sow(&self) -> Vec<Seed> {
        let values = |axis: usize, [fewest, most]: [usize; 2]| -> Vec<f64> {
            let joints = &self.extents[axis].joints;
            let spans = joints.len() - 1;
            let count = (SEEDS_A_SPAN * spans).clamp(fewest, most);
            let value = |place: f64| {
                joints[place as usize] * (1.0 - place.fract()) + joints[place as usize + 1] * place.fract()
            };
            (0..count).map(|index| value((index as f64 + 0.5) * spans as f64 / count as f64)).collect()
        };
        let [us, vs] = match self.form {
            Form::Extruded { .. } => [values(0, CURVE_SEEDS), vec![0.0]],
            Form::Revolved { .. } => [vec![0.0], values(1, CURVE_SEEDS)],
            _ => [values(0, PATCH_SEEDS), values(1, PATCH_SEEDS)],
        };
        let all = us.iter().flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)));
        all.map(|uv| Seed { uv, key: self.key(self.form.at(uv).point) }).collect()
    }

    /// The nearest seeds, the nearest first, each extruded or revolved to the target.
    fn starts(&mut self) -> Vec<DVec2> {
        let seeds = self.seeds.get_or_init(|| self.sow());
        self.work += seeds.len() / SEEDS_A_STEP;
        let key = self.key(self.target);
        let mut nearest = Vec::<(f64, DVec2)>::with_capacity(TRIED_SEEDS + 1);
        for seed in seeds {
            let distance = seed.key.distance_squared(key);
            let rank = nearest.partition_point(|(other, _)| *other <= distance);
            if rank < TRIED_SEEDS {
                nearest.insert(rank, (distance, seed.uv));
                nearest.truncate(TRIED_SEEDS);
            }
        }
        let carried = |uv: DVec2| match self.form {
            Form::Extruded { direction, .. } => uv.with_y((self.target - self.form.at(uv).point).dot(*direction)),
            Form::Revolved { axis, .. } => {
                let from = self.form.at(uv).point.reject_from_normalized(*axis);
                uv.with_x(axis.cross(from).dot(self.target).atan2(from.dot(self.target)))
            }
            _ => uv,
        };
        nearest.into_iter().map(|(_, uv)| carried(uv)).collect()
    }

    /// Gauss-Newton steps for as long as they lead nearer. Returns the parameters and the distance that is left.
    fn descend(&mut self, start: DVec2) -> (DVec2, f64) {
        let mut uv = self.confined(start);
        let mut here = self.form.at(uv);
        for _ in 0..MOST_STEPS {
            let way = self.target - here.point;
            let mut step = self.step(uv, here.slopes, way);
            let metres = (here.slopes[0] * step.x + here.slopes[1] * step.y).length();
            if metres.is_nan() || metres < SETTLED {
                break;
            }
            let nearer = (0..MOST_HALVINGS).find_map(|_| {
                self.work += 1;
                let tried = self.confined(uv + step);
                let there = self.form.at(tried);
                step /= 2.0;
                (there.point.distance(self.target) < way.length() + SETTLED).then_some((tried, there))
            });
            let Some(nearer) = nearer else { break };
            (uv, here) = nearer;
        }
        (uv, here.point.distance(self.target))
    }

    /// The change of the parameters that goes `way` as nearly as the tangent plane allows.
    fn step(&self, uv: DVec2, [by_u, by_v]: [DVec3; 2], way: DVec3) -> DVec2 {
        let pull = DVec2::new(by_u.dot(way), by_v.dot(way));
        let squares = DVec2::new(by_u.length_squared(), by_v.length_squared());
        let each_alone = pull / squares.max(DVec2::splat(f64::MIN_POSITIVE));
        let skew = by_u.dot(by_v);
        let determinant = squares.x * squares.y - skew * skew;
        if determinant <= PARALLEL * squares.x * squares.y {
            return if squares.x > squares.y { each_alone.with_y(0.0) } else { each_alone.with_x(0.0) };
        }
        let step = DVec2::new(squares.y * pull.x - skew * pull.y, squares.x * pull.y - skew * pull.x) / determinant;

        // A parameter that presses against its end stays there, and the other slides along that border.
        let is_blocked = |axis: usize| {
            let [first, last] = self.extents[axis].range();
            let presses = if step[axis] < 0.0 { uv[axis] <= first } else { uv[axis] >= last };
            presses && self.extents[axis].period.is_none()
        };
        match [is_blocked(0), is_blocked(1)] {
            [false, false] => step,
            [true, false] => each_alone.with_x(0.0),
            [false, true] => each_alone.with_y(0.0),
            [true, true] => DVec2::ZERO,
        }
    }
}
