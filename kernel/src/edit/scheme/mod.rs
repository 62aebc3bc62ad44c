//! From a scheme to driven faces, and from those to a finished edit.

mod auto;
mod drafts;
mod legs;
mod used_up;

use std::collections::BTreeSet;

pub(super) use self::auto::far_faces;
use super::blend;
use super::drive::{Allowances, Course, Ends, Motion, Plan, Planner, Ranked, Rings, round_fillets};
use super::path::{Edited, Refusal, heed, refusal};
use super::shape::offset;
use crate::brep::{Body, FaceId};
use crate::geometry::effort::{self, Spent};
use crate::geometry::{Surface, tolerance};
use crate::{Cancel, Failure, Scheme};

/// To what share of the edit a refusal says how far it can go, and the same for a scheme that is only being tried.
const PRECISE: f64 = 1e-6;
const ROUGH: f64 = 1.0 / 64.0;
/// A scheme that spreads until the joins hold tries these rings, the last of which is all that there are.
const WIDER_RINGS: [u32; 4] = [2, 3, 4, u32::MAX];

/// [`Driven`](crate::Driven) within one body.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Followers {
    Auto,
    None,
    Ring(u32),
    Faces(Vec<FaceId>),
    Blends,
    Reseat,
}

/// An edit of one body.
pub(crate) struct Drive<'a> {
    pub body: &'a Body,
    pub selected: &'a [FaceId],
    pub motion: Motion,
    pub keep_topology: bool,
    pub cancel: &'a Cancel,
}

/// A finished edit of one body.
pub(crate) struct Made {
    pub edited: Edited,
    /// The scheme that was chosen, if there was a choice.
    pub chosen: Option<Scheme>,
    pub driven: Vec<FaceId>,
    pub resized: Vec<(FaceId, f64, f64)>,
}

/// The tangent constraints of one edit, which keep what they have worked out from one scheme to the next.
struct Constraints<'a> {
    drive: &'a Drive<'a>,
    planner: Planner<'a>,
    rings: Rings<'a>,
    /// The plans that have no solution, to within [`ROUGH`].
    conflicts: Vec<(Plan, Refusal)>,
    /// The plans that have one, but lead to no valid solid.
    dead_ends: Vec<(Plan, Refusal)>,
    /// How many legs of the edit came before this one.
    leg: usize,
}

/// Where a scheme takes the faces.
struct Solved<'a> {
    course: Course<'a>,
    ends: Ends,
    plan: Plan,
}

impl Made {
    /// An edit in which no face followed another.
    pub fn of(edited: Edited) -> Self {
        Self { edited, chosen: None, driven: Vec::new(), resized: Vec::new() }
    }
}

impl Drive<'_> {
    /// Makes the edit once, whatever size its drafted faces then have.
    fn run_with(&self, followers: &Followers, resizing: bool, allowances: &Allowances) -> Result<Made, Refusal> {
        if let Some(made) = self.past_used_up_faces(followers, resizing) {
            return made;
        }
        let mut constraints = Constraints::new(self, allowances)?;
        let made = match followers {
            Followers::Auto => constraints.choose(resizing),
            named => constraints.under(named, resizing),
        };
        made.map_err(|refusal| constraints.with_offer(refusal, followers))
    }

    /// Whether the edit resizes nothing but fillets.
    fn resizes_fillets(&self) -> bool {
        matches!(self.motion, Motion::Resize(_)) && self.selected.iter().all(|&face| self.body.is_fillet(face))
    }
}

/// Whether an edit that was refused might be made with its fillets peeled off.
fn may_be_the_blends(refusal: &Refusal) -> bool {
    matches!(refusal.failure, Failure::CannotStayTangent { .. } | Failure::FacesSeparate | Failure::Unresolved(_))
}

impl<'a> Constraints<'a> {
    fn new(drive: &'a Drive<'a>, allowances: &Allowances) -> Result<Self, Refusal> {
        let Drive { body, selected, cancel, .. } = *drive;
        let planner = Planner::new(body, selected, drive.motion.simplified(body, selected), allowances, cancel)?;
        Ok(Self {
            drive,
            planner,
            rings: Rings::new(body, selected),
            conflicts: Vec::new(),
            dead_ends: Vec::new(),
            leg: 0,
        })
    }

    /// Makes the edit under a scheme other than `auto`.
    fn under(&mut self, followers: &Followers, resizing: bool) -> Result<Made, Refusal> {
        let drive = self.drive;
        let mut driven = || {
            let solved =
                self.solve(followers, resizing, ROUGH).or_else(|_| self.solve(followers, resizing, PRECISE))?;
            self.make(&solved, followers, resizing)
        };
        let job = blend::Job { keep_topology: drive.keep_topology, cancel: drive.cancel };
        match (followers, drive.motion) {
            (Followers::Reseat, Motion::Resize(radius)) if drive.resizes_fillets() => {
                blend::resize_fillets(drive.body, drive.selected, radius, job, driven)
            }
            (Followers::Blends, _) => driven().or_else(|refusal| {
                let bare = |body: &Body, selected: &[FaceId]| {
                    Drive { body, selected, ..*drive }.run(&Followers::Blends, resizing)
                };
                let relaid =
                    may_be_the_blends(&refusal).then(|| blend::under_fillets(drive.body, drive.selected, job, bare));
                let logged = |relaid: Result<Made, Refusal>| {
                    relaid.inspect_err(|refusal| tracing::debug!(?refusal, "the fillets cannot be laid again")).ok()
                };
                relaid.flatten().and_then(logged).ok_or(refusal)
            }),
            _ => driven(),
        }
    }

    /// Takes the body along a solved course. Several schemes may come to one plan, which is followed only once.
    fn make(&mut self, solved: &Solved, followers: &Followers, resizing: bool) -> Result<Made, Refusal> {
        let (Solved { course, ends, plan }, drive, leg) = (solved, self.drive, self.leg);
        let Drive { body, selected, motion, keep_topology, cancel } = *drive;
        if let Some((_, refusal)) = self.dead_ends.iter().find(|(known, _)| known == plan) {
            return Err(refusal.clone());
        }
        let reseated = if *followers == Followers::Reseat { selected } else { &[] };
        let may_roll_on = |face: &FaceId| drive.can_go_on_after(leg) && body.is_fillet(*face);
        let rolling: BTreeSet<FaceId> = ends.keys().chain(reseated).copied().filter(may_roll_on).collect();
        let (edited, reached) = super::advance(body, course, &rolling, keep_topology, cancel)
            .map_err(|refusal| offset::with_cause(body, selected, motion, refusal))
            .inspect_err(|refusal| self.dead_ends.push((plan.clone(), refusal.clone())))?;
        let edited = offset::fitted(body, edited)?;
        let resized = |(&face, end): (&FaceId, &Surface)| {
            let end = if reached < 1.0 { &edited.body.faces.get(face)?.surface } else { end };
            let (old, new) = (body.faces[face].surface.radius()?, end.radius()?);
            ((new - old).abs() > tolerance::LENGTH).then_some((face, old, new))
        };
        let resized = ends.iter().filter_map(resized).collect();
        let made = Made { edited, chosen: None, driven: ends.keys().copied().collect(), resized };
        if reached < 1.0 { drive.next_leg(made, reached, leg, followers, resizing) } else { Ok(made) }
    }

    /// If the joins conflict on the way, finds where to within `precision`.
    fn solve(&mut self, followers: &Followers, resizing: bool, precision: f64) -> Result<Solved<'a>, Refusal> {
        let Drive { body, selected, .. } = *self.drive;
        let smooth = |driven: Ranked| Plan { driven, resizing, smooth: true, ..Plan::default() };
        let plan = match followers {
            Followers::None => Plan { resizing, ..Plan::default() },
            Followers::Ring(last) => smooth(self.rings.up_to(*last)),
            Followers::Faces(faces) => smooth(self.rings.rank(faces)),
            Followers::Reseat if self.drive.resizes_fillets() => {
                let (driven, reseated) = round_fillets(body, selected);
                Plan { reseated, ..smooth(driven) }
            }
            Followers::Reseat => {
                let failure = Failure::BadRequest("`reseat` works only when resizing fillets".into());
                return Err(refusal(failure, selected.iter().copied(), None, 0.0));
            }
            // The fewest blends that will do, since a part's blends may all hang together.
            Followers::Blends | Followers::Auto => {
                let mut first = None;
                for last in WIDER_RINGS {
                    let plan = smooth(self.rings.blends_up_to(last));
                    match self.solve_plan(plan, if first.is_none() { precision } else { ROUGH }) {
                        Ok(solved) => return Ok(solved),
                        Err(refusal) => first = first.or(Some(refusal)),
                    }
                }
                return Err(first.expect("a ring was tried"));
            }
        };
        self.solve_plan(plan, precision)
    }

    fn solve_plan(&mut self, plan: Plan, precision: f64) -> Result<Solved<'a>, Refusal> {
        if let Some((_, refusal)) = self.conflicts.iter().find(|(known, _)| precision == ROUGH && *known == plan) {
            return Err(refusal.clone());
        }
        // A search that was cut short says nothing of the joins.
        let cut_short =
            |_| refusal(Failure::Unresolved(Spent::REASON.into()), self.drive.selected.iter().copied(), None, 0.0);
        effort::check().map_err(cut_short)?;
        let course = self.planner.course(&plan, precision);
        let course = course.map_err(|conflict| effort::check().map_or_else(cut_short, |()| conflict));
        heed(self.drive.cancel)?;
        tracing::debug!(driven = ?plan.driven, plan.resizing, conflict = ?course.as_ref().err(), "solved the joins");
        match course {
            Ok(mut course) => Ok(Solved { ends: course.prune(&plan.driven), course, plan }),
            Err(refusal) => {
                self.conflicts.push((plan, refusal.clone()));
                Err(refusal)
            }
        }
    }
}
