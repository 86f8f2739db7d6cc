//! A surface in the coordinates of its item.

use std::sync::OnceLock;

use glam::{DAffine3, DVec2, DVec3};

use super::domain::Extent;
use super::form::{Form, SurfacePoint};
use super::nearest::{Search, Seed};
use crate::base::limits::Meter;

#[derive(Debug)]
pub(crate) struct Surface {
    pub form: Form,
    /// Rigid.
    pub place: DAffine3,
    /// Along u and along v. The poles are in the item's coordinates.
    pub extents: [Extent; 2],
    /// The work of one call of [`at`](Self::at), in the meter's steps.
    pub steps_a_point: usize,
    seeds: OnceLock<Vec<Seed>>,
}

/// The searches charge their work without failing. The meter gives its verdict at the next charge that can.
impl Surface {
    pub fn new(form: Form, place: DAffine3, meter: &Meter) -> Self {
        let mut extents = [0, 1].map(|axis| Extent::of(&form, axis));
        for pole in extents.iter_mut().flat_map(|extent| &mut extent.poles).flatten() {
            *pole = place.transform_point3(*pole);
        }
        let steps_a_point = form.steps_a_point();
        _ = meter.spend(steps_a_point * extents.iter().map(Extent::points_evaluated).sum::<usize>());
        Self { form, place, extents, steps_a_point, seeds: OnceLock::new() }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane)
    }

    /// A parameter beyond its range goes round if the surface is closed, and else stops at the end.
    pub fn at(&self, uv: DVec2) -> SurfacePoint {
        let own = self.form.at(DVec2::new(self.extents[0].confined(uv.x), self.extents[1].confined(uv.y)));
        SurfacePoint {
            point: self.place.transform_point3(own.point),
            slopes: own.slopes.map(|slope| self.place.transform_vector3(slope)),
        }
    }

    /// The parameters of the nearest point. `hint` is where a point nearby was found.
    pub fn nearest(&self, point: DVec3, hint: Option<DVec2>, meter: &Meter) -> DVec2 {
        self.search(point, meter, |search| search.nearest(hint))
    }

    /// The same, on the fold of the surface on which `start` lies.
    pub fn nearby(&self, point: DVec3, start: DVec2, meter: &Meter) -> DVec2 {
        self.search(point, meter, |search| search.nearby(start))
    }

    /// Metres from a point to the surface.
    pub fn distance(&self, point: DVec3, meter: &Meter) -> f64 {
        self.at(self.nearest(point, None, meter)).point.distance(point)
    }

    fn search(&self, point: DVec3, meter: &Meter, run: impl FnOnce(&mut Search<'_>) -> DVec2) -> DVec2 {
        let target = self.place.matrix3.transpose() * (point - self.place.translation);
        let was_sown = self.seeds.get().is_some();
        let mut search = Search { form: &self.form, extents: &self.extents, seeds: &self.seeds, target, work: 0 };
        let uv = run(&mut search);
        let sown = self.seeds.get().filter(|_| !was_sown).map_or(0, Vec::len);
        if search.work + sown > 0 {
            _ = meter.spend((search.work + sown) * self.steps_a_point);
        }
        uv
    }
}
