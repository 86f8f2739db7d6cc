//! The geometric rules, each a small function that returns what it finds. The schema's WHERE rules depend on the
//! schema version, so the readers in `ifc` apply them.

mod between;
mod directrix;
mod folds;
mod sections;

use crate::base::diagnostic::{COARSEST_JUDGED, Fault, fault};
use crate::geometry::solid::{Sweep, SweepKind};
use crate::tessellate::loft::{Loft, SHARPEST_MITRE};

pub(crate) fn sweep(sweep: &Sweep, loft: &Loft, notes: &mut Vec<Fault>) {
    notes.extend(profile_self_intersects(sweep, loft));
    notes.extend(between::tangle(sweep, loft, loft.budget.tolerance.min(COARSEST_JUDGED)));
    notes.extend(mitre_too_sharp(sweep, loft));
    notes.extend(folds::folds(sweep, loft));
    if sweep.kind != SweepKind::Plain {
        notes.extend(directrix::self_intersects(sweep));
    }
    if sweep.kind == SweepKind::Spine {
        notes.extend(sections::coplanar(sweep, loft.budget.tolerance.min(COARSEST_JUDGED)));
        notes.extend(sections::intersect(sweep, loft));
    }
}

fn profile_self_intersects(sweep: &Sweep, loft: &Loft) -> Vec<Fault> {
    let crossings = loft.crossings.iter().map(|(index, at)| {
        let section = &sweep.sections[*index];
        fault!(ProfileSelfIntersects, section.profile.id, "two edges cross at x = {:.4} m, y = {:.4} m", at.x, at.y)
            .at_station(section.station)
    });
    crossings.collect()
}

fn mitre_too_sharp(sweep: &Sweep, loft: &Loft) -> Vec<Fault> {
    let sharp = loft.kinks.iter().filter(|kink| kink.turn > SHARPEST_MITRE).map(|kink| {
        let turn = kink.turn.to_degrees();
        let most = SHARPEST_MITRE.to_degrees();
        fault!(
            MitreTooSharp,
            sweep.id,
            "the directrix turns {turn:.1}°, allowed is {most:.0}°; the legs end square there"
        )
        .at_station(kink.station)
    });
    sharp.collect()
}
