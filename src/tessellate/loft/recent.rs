//! Remembers the curved profiles that a thread has lately divided. Thousands of bars have a few diameters between them.
//!
//! A profile is recognised by its bits, so no result depends on what is remembered.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use glam::DVec2;

use crate::geometry::profile::{Divisions, Outline, Profile};

/// Profiles that are remembered. Each is compared with every new one.
const REMEMBERED: usize = 4;
/// A larger outline is not kept, since a thread may outlive its job by far.
const MOST_POINTS: usize = 256;

/// A profile as points, and a place where its edges cross.
#[derive(Clone)]
pub(super) struct Divided {
    pub outline: Rc<Outline>,
    pub crossing: Option<DVec2>,
}

thread_local! {
    /// The latest first.
    static RECENT: RefCell<VecDeque<(Arc<Profile>, Divisions, Divided)>> = const { RefCell::new(VecDeque::new()) };
}

/// `None` divides no edge.
pub(super) fn divided(profile: &Arc<Profile>, divisions: Option<&Divisions>) -> Divided {
    let divide = || {
        let outline = Outline::new(profile, divisions);
        Divided { crossing: outline.crossing(), outline: Rc::new(outline) }
    };
    let Some(divisions) = divisions else { return divide() };
    RECENT.with_borrow_mut(|recent| {
        // Equal divisions have equally many loops.
        let has_shape = |known: &Profile| known.loops.iter().zip(&profile.loops).all(|(a, b)| a.has_shape_of(b));
        if let Some((.., found)) = recent.iter().find(|(known, chords, _)| chords == divisions && has_shape(known)) {
            return found.clone();
        }
        let made = divide();
        if made.outline.points.len() <= MOST_POINTS {
            recent.truncate(REMEMBERED - 1);
            recent.push_front((profile.clone(), divisions.clone(), made.clone()));
        }
        made
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::profile::{Role, shapes};

    #[test]
    fn only_the_same_shape_in_the_same_chords_is_shared() {
        let circle = |radius: f64, chords: u32| {
            let profile = Profile::new(1, vec![shapes::ellipse(Role::Outer, DVec2::splat(radius))], "");
            divided(&Arc::new(profile), Some(&vec![vec![chords; 4]])).outline
        };
        let first = circle(0.01, 3);
        assert!(circle(0.02, 3).points.iter().all(|point| (point.length() - 0.02).abs() < 1e-15));
        assert_eq!(circle(0.01, 5).points.len(), 20);
        assert!(Rc::ptr_eq(&first, &circle(0.01, 3)));
    }
}
