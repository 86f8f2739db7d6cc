//! An alignment evaluated straight from its design values.

use super::*;

/// How curvature or cant passes from one value to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Linear,
    Bloss,
    Helmert,
    Cosine,
    Sine,
    Viennese,
}

impl Law {
    pub const ALL: [Self; 6] = [Self::Linear, Self::Bloss, Self::Helmert, Self::Cosine, Self::Sine, Self::Viennese];

    pub fn share(self, u: f64) -> f64 {
        match self {
            Self::Linear => u,
            Self::Bloss => u * u * (3.0 - 2.0 * u),
            Self::Helmert if u < 0.5 => 2.0 * u * u,
            Self::Helmert => 1.0 - 2.0 * (1.0 - u) * (1.0 - u),
            Self::Cosine => (1.0 - (PI * u).cos()) / 2.0,
            Self::Sine => u - (TAU * u).sin() / TAU,
            Self::Viennese => u.powi(4) * (35.0 - 84.0 * u + 70.0 * u * u - 20.0 * u.powi(3)),
        }
    }

    /// The integral of the share from 0.
    fn area(self, u: f64) -> f64 {
        match self {
            Self::Linear => u * u / 2.0,
            Self::Bloss => u.powi(3) * (1.0 - u / 2.0),
            Self::Helmert if u < 0.5 => 2.0 * u.powi(3) / 3.0,
            Self::Helmert => u - 0.5 + 2.0 * (1.0 - u).powi(3) / 3.0,
            Self::Cosine => (u - (PI * u).sin() / PI) / 2.0,
            Self::Sine => u * u / 2.0 + ((TAU * u).cos() - 1.0) / (TAU * TAU),
            Self::Viennese => u.powi(5) * (7.0 - 14.0 * u + 10.0 * u * u - 2.5 * u.powi(3)),
        }
    }
}

/// Simpson's rule, with a panel boundary in the middle.
pub fn integral<T>(from: f64, to: f64, function: impl Fn(f64) -> T) -> T
where
    T: std::iter::Sum + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let step = (to - from) / 96.0;
    let panel = |at: f64| function(at) + function(at + step / 2.0) * 4.0 + function(at + step);
    (0..96).map(|index| panel(from + step * f64::from(index))).sum::<T>() * (step / 6.0)
}

/// In plan: a length, and the curvature at its ends, left positive.
#[derive(Clone, Copy, Debug)]
pub struct Bend(pub f64, pub [f64; 2], pub Law);

/// A point and a heading.
pub type Pose = (DVec2, f64);

impl Bend {
    pub fn line(length: f64) -> Self {
        Self(length, [0.0; 2], Law::Linear)
    }

    pub fn arc(length: f64, radius: f64) -> Self {
        Self(length, [radius.recip(); 2], Law::Linear)
    }

    pub fn advance(self, (point, heading): Pose, run: f64) -> Pose {
        let Self(length, [from, to], law) = self;
        let turned = |s: f64| heading + from * s + (to - from) * length * law.area(s / length);
        (point + integral(0.0, run, |s| DVec2::from_angle(turned(s))), turned(run))
    }
}

/// In elevation: a length in plan, and the gradient at its ends.
#[derive(Clone, Copy, Debug)]
pub enum Grade {
    Parabola(f64, [f64; 2]),
    Circle(f64, [f64; 2]),
}

impl Grade {
    pub fn line(length: f64, gradient: f64) -> Self {
        Self::Parabola(length, [gradient; 2])
    }

    pub fn length(self) -> f64 {
        let (Self::Parabola(length, _) | Self::Circle(length, _)) = self;
        length
    }

    /// Positive in a sag. For a parabola, the curvature at its vertex.
    pub fn curvature(self) -> f64 {
        match self {
            Self::Parabola(length, [from, to]) => (to - from) / length,
            Self::Circle(length, [from, to]) => (to.atan().sin() - from.atan().sin()) / length,
        }
    }

    /// The rise and the gradient after a run.
    pub fn at(self, run: f64) -> (f64, f64) {
        let curvature = self.curvature();
        match self {
            Self::Parabola(_, [from, _]) => (run * (from + curvature * run / 2.0), from + curvature * run),
            Self::Circle(_, [from, _]) => {
                let pitch = (from.atan().sin() + curvature * run).asin();
                ((from.atan().cos() - pitch.cos()) / curvature, pitch.tan())
            }
        }
    }
}

/// A length, and the roll at its ends. The axis is lifted by [`Cant::LIFT`] metres for each radian.
#[derive(Clone, Copy, Debug)]
pub struct Cant(pub f64, pub [f64; 2], pub Law);

impl Cant {
    pub const LIFT: f64 = 0.75;
}

#[derive(Clone, Debug)]
pub struct Route {
    pub plan: Vec<Bend>,
    pub profile: Vec<Grade>,
    pub cant: Vec<Cant>,
    /// The station and pose at which each bend starts, and the last one ends.
    pub poses: Vec<(f64, Pose)>,
    /// The same for the grades, with heights.
    pub heights: Vec<(f64, f64)>,
}

/// The stretch that holds a station, given where each starts and the last ends, and the run into it.
fn stretch<T>(starts: &[(f64, T)], station: f64) -> (usize, f64) {
    let index = starts.partition_point(|start| start.0 <= station).clamp(1, starts.len() - 1) - 1;
    (index, station - starts[index].0)
}

impl Route {
    pub fn new(start: DVec3, heading: f64, plan: Vec<Bend>, profile: Vec<Grade>) -> Self {
        let (mut poses, mut heights) = (vec![(0.0, (start.truncate(), heading))], vec![(0.0, start.z)]);
        for (index, bend) in plan.iter().enumerate() {
            poses.push((poses[index].0 + bend.0, bend.advance(poses[index].1, bend.0)));
        }
        for (index, grade) in profile.iter().enumerate() {
            heights.push((heights[index].0 + grade.length(), heights[index].1 + grade.at(grade.length()).0));
        }
        Self { plan, profile, cant: Vec::new(), poses, heights }
    }

    /// At height zero, from the origin along x.
    pub fn level(plan: Vec<Bend>) -> Self {
        let length = plan.iter().map(|bend| bend.0).sum();
        Self::new(DVec3::ZERO, 0.0, plan, vec![Grade::line(length, 0.0)])
    }

    /// 120 m of line, clothoid and arc, over a crest.
    pub fn winding() -> Self {
        let plan = vec![Bend::line(20.0), Bend(40.0, [0.0, 0.0125], Law::Linear), Bend::arc(60.0, 80.0)];
        let profile = vec![Grade::line(30.0, 0.08), Grade::Parabola(70.0, [0.08, -0.05]), Grade::line(20.0, -0.05)];
        Self::new(dvec3(300.0, -200.0, 40.0), 2.0, plan, profile)
    }

    /// The same, banked in its bend.
    pub fn canted() -> Self {
        let cant = [(20.0, [0.0; 2]), (40.0, [0.0, -0.1]), (60.0, [-0.1; 2])];
        Self { cant: cant.map(|(length, rolls)| Cant(length, rolls, Law::Linear)).to_vec(), ..Self::winding() }
    }

    pub fn length(&self) -> f64 {
        self.poses[self.plan.len()].0
    }

    fn roll(&self, mut station: f64) -> f64 {
        let mut roll = 0.0;
        for &Cant(length, [from, to], law) in &self.cant {
            if station >= 0.0 {
                roll = from + (to - from) * law.share((station / length).min(1.0));
            }
            station -= length;
        }
        roll
    }

    /// x ahead, y left and z up, lifted and rolled by cant.
    pub fn frame(&self, station: f64) -> DAffine3 {
        let (index, run) = stretch(&self.heights, station);
        let pitch = self.profile[index].at(run).1.atan();
        self.plumb(station) * DAffine3::from_rotation_y(-pitch) * DAffine3::from_rotation_x(self.roll(station))
    }

    /// At the same point, but with z straight up.
    pub fn plumb(&self, station: f64) -> DAffine3 {
        let (index, run) = stretch(&self.poses, station);
        let (point, heading) = self.plan[index].advance(self.poses[index].1, run);
        let (index, run) = stretch(&self.heights, station);
        let height = self.heights[index].1 + self.profile[index].at(run).0 + Cant::LIFT * self.roll(station);
        DAffine3::from_rotation_translation(DQuat::from_rotation_z(heading), point.extend(height))
    }
}
