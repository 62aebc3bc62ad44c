//! The automatic choice among schemes, and the offer of another where one fails.

use std::collections::BTreeSet;

use super::{Constraints, Followers, Made, PRECISE, ROUGH, WIDER_RINGS, may_be_the_blends};
use crate::brep::{Body, FaceId};
use crate::edit::path::Refusal;
use crate::geometry::effort;
use crate::{Driven, Failure, Scheme};

/// The evaluations that may go into looking for a scheme whose joins hold, once those of ring 1 do not.
const SEARCH_EFFORT: i64 = 6_000_000;

impl Constraints<'_> {
    /// Makes the edit under the first scheme whose joins do not conflict: ring 1, then the blends, then ring 2 and
    /// so on, each without resizing and then with.
    ///
    /// If that scheme leads to no valid solid, even with its fillets peeled and laid again, the edit fails.
    /// A wider one might get round the trouble, but only by
    /// moving faces that nothing asks to move.
    pub(super) fn choose(&mut self, always_resizing: bool) -> Result<Made, Refusal> {
        if self.drive.resizes_fillets() {
            return Ok(chosen(self.under(&Followers::Reseat, always_resizing)?, Driven::Reseat, always_resizing));
        }
        let near = [(Followers::Ring(1), Driven::Ring(1)), (Followers::Blends, Driven::Blends)];
        let far = WIDER_RINGS.map(|last| (Followers::Ring(last), Driven::Ring(last)));
        let (mut first_conflict, mut later_conflict, mut effort_left) = (None, None, SEARCH_EFFORT);
        for (followers, mut name) in near.into_iter().chain(far) {
            if followers == Followers::Ring(WIDER_RINGS[0])
                && let Ok(made) = self.under(&Followers::Blends, always_resizing)
            {
                return Ok(chosen(made, Driven::Blends, always_resizing));
            }
            for resizing in [false, true].into_iter().skip(usize::from(always_resizing)) {
                let is_first = name == Driven::Ring(1) && resizing == always_resizing;
                let mut solve = || self.solve(&followers, resizing, ROUGH);
                let solved = match if is_first { solve() } else { effort::out_of(&mut effort_left, solve) } {
                    Ok(solved) => solved,
                    Err(refusal) if refusal.failure == Failure::Cancelled => return Err(refusal),
                    Err(refusal) => {
                        first_conflict = first_conflict.or(Some(refusal).filter(|it| is_first && is_conflict(it)));
                        continue;
                    }
                };
                if let Driven::Ring(last @ 2..) = &mut name {
                    *last = self.rings.up_to(*last).into_values().max().unwrap_or(1);
                }
                tracing::debug!(scheme = ?name, resizing, "auto has chosen");
                match self.make(&solved, &followers, resizing) {
                    Err(refusal) if is_conflict(&refusal) => later_conflict = later_conflict.or(Some(refusal)),
                    Err(refusal)
                        if may_be_the_blends(&refusal)
                            && solved.ends.keys().any(|face| self.drive.body.is_fillet(*face)) =>
                    {
                        let made = self.under(&Followers::Blends, resizing).map_err(|_| refusal)?;
                        return Ok(chosen(made, Driven::Blends, resizing));
                    }
                    made => return Ok(chosen(made?, name, resizing)),
                }
            }
        }
        match later_conflict {
            Some(refusal) => Err(refusal),
            None => {
                // The search may have left too little to place the conflict more closely.
                let solved = self.solve(&Followers::Ring(1), always_resizing, PRECISE);
                let solved = solved.map_err(|it| first_conflict.filter(|_| effort::check().is_err()).unwrap_or(it))?;
                let made = self.make(&solved, &Followers::Ring(1), always_resizing)?;
                Ok(chosen(made, Driven::Ring(1), always_resizing))
            }
        }
    }

    /// Adds to a conflict of joins a scheme under which the whole edit works, and the faces far off that it moves.
    /// Giving up the joins is the last resort.
    pub(super) fn with_offer(&mut self, mut refusal: Refusal, tried: &Followers) -> Refusal {
        let Failure::CannotStayTangent { would_work } = &mut refusal.failure else { return refusal };
        let keeping_joins = if *tried == Followers::Auto { None } else { self.choose(false).ok() };
        let offer =
            keeping_joins.or_else(|| Some(chosen(self.under(&Followers::None, false).ok()?, Driven::None, false)));
        if let Some(made) = offer {
            refusal.would_move = far_faces(self.drive.body, self.drive.selected, &made.driven).into();
            *would_work = made.chosen;
        }
        refusal
    }
}

fn chosen(made: Made, driven: Driven, resizing: bool) -> Made {
    Made { chosen: Some(Scheme { driven, resizing }), ..made }
}

fn is_conflict(refusal: &Refusal) -> bool {
    matches!(refusal.failure, Failure::CannotStayTangent { .. })
}

/// Those of the `driven` faces that are neither in ring 1 nor blends, the largest first.
pub(in crate::edit) fn far_faces(body: &Body, selected: &[FaceId], driven: &[FaceId]) -> Vec<FaceId> {
    let mut far: Vec<FaceId> = driven.iter().copied().filter(|face| !body.is_blend(*face)).collect();
    if !far.is_empty() {
        let near: BTreeSet<FaceId> = selected.iter().flat_map(|face| body.tangent_faces(*face)).collect();
        far.retain(|face| !near.contains(face));
        far.sort_by(|a, b| body.face_measures(*b).area.total_cmp(&body.face_measures(*a).area));
    }
    far
}
