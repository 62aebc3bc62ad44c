//! From a scheme to driven faces, and the automatic choice among schemes.

mod drafts;
mod used_up;

use crate::brep::{Body, FaceId};
use crate::edit::drive::{Allowances, Course, Ends, Motion, Plan, Planner, Ranked, Rings, round_fillets};
use crate::edit::path::{Edited, Refusal, refusal};
use crate::edit::shape::offset;
use crate::geometry::{Surface, tolerance};
use crate::{Cancel, Driven, Failure, Scheme};

/// The automatic choice tries each ring up to this one, and then all that there are.
const LAST_RING_TRIED: u32 = 4;
/// Solving constraints is quick, and failing to make the solid is not: the choice gives up after this many failures.
const MOST_FAILURES: usize = 3;
/// To what share of the edit a refusal says how far it can go, and the same for a scheme that is only being tried.
const PRECISE: f64 = 1e-6;
const ROUGH: f64 = 1.0 / 64.0;

/// [`Driven`] within one body.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Followers {
    Auto,
    None,
    Ring(u32),
    Faces(Vec<FaceId>),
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

impl Drive<'_> {
    /// Makes the edit once, whatever size its drafted faces then have.
    pub(super) fn run_with(
        &self,
        followers: &Followers,
        resizing: bool,
        allowances: &Allowances,
    ) -> Result<Made, Refusal> {
        if let Some(made) = self.past_used_up_faces(followers, resizing) {
            return made;
        }
        let motion = self.motion.simplified(self.body, self.selected);
        let mut planner = Planner::new(self.body, self.selected, motion, allowances, self.cancel)?;
        let mut rings = Rings::new(self.body, self.selected);
        let reseats =
            matches!(motion, Motion::Resize(_)) && self.selected.iter().all(|&face| self.body.is_fillet(face));
        let mut attempt = |driven: Ranked, smooth: bool| {
            self.attempt(&mut planner, &Plan { driven, resizing, smooth, ..Plan::default() }, PRECISE)
        };
        let made = match followers {
            Followers::Auto if reseats => self.reseat(&mut planner),
            Followers::Auto => {
                let made = self.first_that_works(&mut planner, &mut rings, resizing);
                return made.map_err(|refusal| self.with_last_resort(&mut planner, refusal));
            }
            Followers::None => attempt(Ranked::new(), false),
            Followers::Ring(last) => attempt(rings.up_to(*last), true),
            Followers::Faces(faces) => attempt(rings.rank(faces), true),
        };
        made.map_err(|mut refusal| {
            if let Failure::CannotStayTangent { would_work } = &mut refusal.failure {
                *would_work = self.first_that_works(&mut planner, &mut rings, false).ok().and_then(|made| made.chosen);
            }
            self.with_last_resort(&mut planner, refusal)
        })
    }

    /// Ring 1, ring 1 resizing, ring 2, and so on. If none works, the refusal that says most.
    fn first_that_works(&self, planner: &mut Planner, rings: &mut Rings, resizing: bool) -> Result<Made, Refusal> {
        let (mut tried, mut conflict) = (None, None);
        let mut failures: Vec<(Ends, Refusal)> = Vec::new();
        for last in (1..=LAST_RING_TRIED).chain([u32::MAX]) {
            let driven = rings.up_to(last);
            if failures.len() == MOST_FAILURES || tried.replace(driven.len()) == Some(driven.len()) {
                break;
            }
            let ring = driven.values().copied().max().unwrap_or(1);
            // Radii change only where they must, so constraints that hold without would give the same path again.
            let solved = [false, true].into_iter().skip(usize::from(resizing)).find_map(|resizing| {
                let plan = Plan { driven: driven.clone(), resizing, smooth: true, ..Plan::default() };
                let course =
                    self.solve(planner, &plan, ROUGH).map_err(|refusal| _ = conflict.get_or_insert((plan, refusal)));
                Some((course.ok()?, resizing))
            });
            let Some(((course, ends), resizing)) = solved else { continue };
            if failures.iter().any(|(old, refusal)| self.would_fail_alike(old, refusal, &ends)) {
                continue;
            }
            match self.make(&course, &ends) {
                Ok(made) => return Ok(Made { chosen: Some(Scheme { driven: Driven::Ring(ring), resizing }), ..made }),
                Err(refusal) if !another_scheme_may_mend(&refusal) => return Err(refusal),
                Err(refusal) => failures.push((ends, refusal)),
            }
        }
        self.heed_cancel()?;
        let precisely = |(plan, rough): (Plan, Refusal)| planner.course(&plan, PRECISE).err().unwrap_or(rough);
        let refusal = failures.into_iter().next().map(|(_, refusal)| refusal).or_else(|| conflict.map(precisely));
        Err(refusal.expect("ring 1 was tried"))
    }

    /// Whether the faces at fault in one failure would go just where they went then.
    fn would_fail_alike(&self, old: &Ends, refusal: &Refusal, new: &Ends) -> bool {
        let goes_alike = |face: &FaceId| match (old.get(face), new.get(face)) {
            (Some(Surface::Freeform(_)), Some(Surface::Freeform(_))) | (None, None) => true,
            (Some(old), Some(new)) => old.coincides(new, self.body.face_bounds(*face).center(), tolerance::LENGTH),
            _ => false,
        };
        refusal.faces.iter().all(goes_alike)
    }

    /// Resizes fillets between their fixed neighbours, with the rest of their chains.
    fn reseat(&self, planner: &mut Planner) -> Result<Made, Refusal> {
        let (driven, chain) = round_fillets(self.body, self.selected);
        let rings = driven.values().copied().max().map_or(Driven::None, Driven::Ring);
        let chosen = Some(Scheme { driven: rings, resizing: chain.len() > self.selected.len() });
        let plan = Plan { driven, resizing: false, smooth: true, reseated: chain };
        Ok(Made { chosen, ..self.attempt(planner, &plan, PRECISE)? })
    }

    /// Offers to give up the joins, if no scheme keeps them and the edit works without.
    fn with_last_resort(&self, planner: &mut Planner, mut refusal: Refusal) -> Refusal {
        if let Failure::CannotStayTangent { would_work: offer @ None } = &mut refusal.failure {
            let works = self.attempt(planner, &Plan::default(), ROUGH).is_ok();
            *offer = works.then_some(Scheme { driven: Driven::None, resizing: false });
        }
        refusal
    }

    fn attempt(&self, planner: &mut Planner, plan: &Plan, precision: f64) -> Result<Made, Refusal> {
        let (course, ends) = self.solve(planner, plan, precision)?;
        self.make(&course, &ends)
    }

    fn solve<'a>(&self, planner: &mut Planner<'a>, plan: &Plan, precision: f64) -> Result<(Course<'a>, Ends), Refusal> {
        let course = planner.course(plan, precision);
        self.heed_cancel()?;
        let mut course = course?;
        let ends = course.prune(&plan.driven);
        Ok((course, ends))
    }

    fn heed_cancel(&self) -> Result<(), Refusal> {
        if self.cancel.is_cancelled() { Err(refusal(Failure::Cancelled, [], None, 0.0)) } else { Ok(()) }
    }

    fn make(&self, course: &Course, ends: &Ends) -> Result<Made, Refusal> {
        let edited = crate::edit::push_pull(self.body, course, self.keep_topology, self.cancel)
            .map_err(|refusal| offset::with_cause(self, refusal))?;
        let edited = offset::fitted(self.body, edited)?;
        if let Some(face) = course.unfitted(&edited.body) {
            let failure = Failure::Unsupported("no surface could be fitted to the rolling ball of a fillet".into());
            return Err(refusal(failure, [face], None, 0.0));
        }
        let resized = |(&face, end): (&FaceId, &Surface)| {
            let (old, new) = (self.body.faces[face].surface.radius()?, end.radius()?);
            ((new - old).abs() > tolerance::LENGTH).then_some((face, old, new))
        };
        let resized = ends.iter().filter_map(resized).collect();
        Ok(Made { edited, chosen: None, driven: ends.keys().copied().collect(), resized })
    }
}

fn another_scheme_may_mend(refusal: &Refusal) -> bool {
    !matches!(refusal.failure, Failure::SolidVanishes | Failure::TopologyChanges | Failure::Cancelled)
}
