//! An edit in several legs.
//!
//! When a driven fillet has used up the face that it rolls on, it rolls on to the next. The joins are then others, so
//! the rest of the edit is solved afresh from there, under the same scheme.

use super::{Constraints, Drive, Followers, Made};
use crate::brep::FaceId;
use crate::edit::drive::{Allowances, Motion, Ride};
use crate::edit::path::Refusal;

/// A fillet that is handed to and fro would never arrive. After this many legs it is trimmed like any other face.
const MOST_LEGS: usize = 12;

impl Drive<'_> {
    /// Whether another leg may follow the one that has so many before it.
    pub(super) fn can_go_on_after(&self, leg: usize) -> bool {
        leg < MOST_LEGS && rest_of(self.motion, 1.0).is_some()
    }

    /// Goes on to the end from a leg that has `reached` a share of the edit.
    pub(super) fn next_leg(
        &self,
        first: Made,
        reached: f64,
        leg: usize,
        followers: &Followers,
        resizing: bool,
    ) -> Result<Made, Refusal> {
        let Made { edited, mut driven, mut resized, .. } = first;
        let heirs = |faces: &[FaceId]| edited.heirs(faces.iter().copied());
        let (selected, motion) = (heirs(self.selected), rest_of(self.motion, 1.0 - reached).unwrap_or(self.motion));
        let followers =
            if let Followers::Faces(named) = followers { &Followers::Faces(heirs(named)) } else { followers };
        tracing::debug!(reached, "a fillet rolls on to the next face");
        let drive = Drive { body: &edited.body, selected: &selected, motion, ..*self };
        let next = Constraints::new(&drive, &Allowances::new());
        let next = next.and_then(|all| Constraints { leg: leg + 1, ..all }.under(followers, resizing));
        let next = next.map_err(|refusal| edited.earlier_refusal(refusal, reached))?;

        driven.extend(next.driven.iter().map(|face| edited.origin(*face)));
        driven.sort_unstable();
        driven.dedup();
        for (face, old, new) in next.resized.into_iter().map(|(face, old, new)| (edited.origin(face), old, new)) {
            match resized.iter_mut().find(|known| known.0 == face) {
                Some(known) => known.2 = new,
                None => resized.push((face, old, new)),
            }
        }
        Ok(Made { edited: edited.then(self.body, next.edited, reached), chosen: None, driven, resized })
    }
}

/// The last `share` of a motion, if that is a motion of the same kind.
fn rest_of(motion: Motion, share: f64) -> Option<Motion> {
    Some(match motion {
        Motion::Rigid(Ride::Translation(by)) => Motion::Rigid(Ride::Translation(by * share)),
        Motion::Rigid(Ride::Rotation { axis, through, angle }) => {
            Motion::Rigid(Ride::Rotation { axis, through, angle: angle * share })
        }
        Motion::Offset(by) => Motion::Offset(by * share),
        Motion::Resize(_) | Motion::Replace(_) => motion,
        Motion::Rigid(Ride::Carry { .. }) | Motion::Draft(_) => return None,
    })
}
