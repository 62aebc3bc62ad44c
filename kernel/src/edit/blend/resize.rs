//! Giving blends a new size.
//!
//! Where their corners stay what they are, the blends' surfaces move as in any other edit. Otherwise they are peeled,
//! with all that rests on them, and laid again.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::Graph;
use super::history;
use super::job::Job;
use super::profile::Profile;
use super::relay::Stripped;
use crate::Failure;
use crate::brep::{Body, FaceId};
use crate::edit::path::{Edited, Moved, Path, Refusal, refusal};
use crate::edit::scheme::Made;
use crate::geometry::effort::Budget;
use crate::geometry::{Surface, tolerance};

/// The evaluations that moving the surfaces may take for each blend, and besides. It leaves some for laying them again.
const MOVING_EFFORT: (i64, i64) = (100_000, 8_000_000);

/// Gives the chains of some fillets a new radius. `reseat` does so by moving their surfaces.
pub(in crate::edit) fn resize_fillets(
    body: &Body,
    faces: &[FaceId],
    radius: f64,
    job: Job,
    reseat: impl FnOnce() -> Result<Made, Refusal>,
) -> Result<Made, Refusal> {
    let graph = Graph::new(body);
    let chains = graph.whole_chains(faces);
    // A ball holds fillets of one radius only. One that is named takes its fillets along.
    let is_a_ball = |face: &FaceId| matches!(body.faces[*face].surface, Surface::Sphere { .. });
    let ends = chains.iter().flat_map(|&face| graph.ends(face)).filter(|(edge, _)| body.is_tangent(*edge));
    let balls: BTreeSet<FaceId> =
        ends.map(|(_, other)| other).filter(|it| is_a_ball(it) && !chains.contains(it)).collect();
    let is_other_chain = |face: FaceId| !chains.contains(&face) && graph.blend(face).is_some();
    let corners_change = balls.iter().any(|&ball| body.neighbours(ball).any(is_other_chain));
    let relaid = || {
        let edited = relay(&graph, &chains, &|_| Profile::Fillet(radius), job)?;
        let follows = |face: &FaceId| !faces.contains(face);
        let old_radius = |face: FaceId| Some((face, graph.band(face)?.profile.size(), radius));
        let resized = chains.iter().copied().filter(follows).filter_map(old_radius).collect();
        Ok(Made { resized, ..history::with_relaid(edited, faces) })
    };
    if corners_change { relaid() } else { moved_or_else(chains.len(), reseat, relaid) }
}

/// Gives the chains of some chamfers a new longer leg, and keeps their angles.
pub(in crate::edit) fn resize_chamfers(body: &Body, faces: &[FaceId], depth: f64, job: Job) -> Result<Made, Refusal> {
    let graph = Graph::new(body);
    let is_chamfer = |face: &&FaceId| graph.band(**face).is_some_and(|it| matches!(it.profile, Profile::Chamfer(_)));
    if let Some(&face) = faces.iter().find(|face| !is_chamfer(face)) {
        return Err(refusal(Failure::BadRequest("the face is not a chamfer".into()), [face], None, 0.0));
    }
    let chains = graph.whole_chains(faces);
    let relaid = || {
        let edited = relay(&graph, &chains, &|profile| profile.scaled(depth / profile.size()), job)?;
        Ok(history::with_relaid(edited, faces))
    };
    let is_alone = |&face: &FaceId| {
        body.faces[face].surface.frame().is_some() && body.tangent_faces(face).iter().all(|it| chains.contains(it))
    };
    let named: Vec<FaceId> = chains.iter().copied().collect();
    if !chains.iter().all(is_alone) || graph.with_dependants(&named) != chains {
        return relaid();
    }
    let offset = |&face: &FaceId| {
        let bevel = body.bevel(face)?;
        let outward = bevel.height * (1.0 - depth / bevel.legs[0].max(bevel.legs[1]));
        Some((face, if body.faces[face].reversed { -outward } else { outward }))
    };
    let path = Offsets { body, offsets: chains.iter().filter_map(offset).collect() };
    let moved = || {
        let driven = chains.iter().copied().filter(|face| !faces.contains(face)).collect();
        Ok(Made { driven, ..Made::of(crate::edit::push_pull(body, &path, job.keep_topology, job.cancel)?) })
    };
    moved_or_else(chains.len(), moved, relaid)
}

/// If both ways fail, the refusal of the first says how far the size can go.
fn moved_or_else<T>(
    count: usize,
    moved: impl FnOnce() -> Result<T, Refusal>,
    relaid: impl FnOnce() -> Result<T, Refusal>,
) -> Result<T, Refusal> {
    let budget = Budget::new(MOVING_EFFORT.0 * count as i64 + MOVING_EFFORT.1);
    let moved = moved();
    drop(budget);
    moved.or_else(|refusal| match refusal.failure {
        Failure::Cancelled | Failure::TopologyChanges | Failure::SolidVanishes => Err(refusal),
        _ => relaid()
            .inspect_err(|refusal| tracing::debug!(?refusal, "the blends cannot be laid again"))
            .map_err(|other| if other.failure == Failure::Cancelled { other } else { refusal }),
    })
}

fn relay(
    graph: &Graph,
    chains: &BTreeSet<FaceId>,
    resized: &dyn Fn(Profile) -> Profile,
    job: Job,
) -> Result<Edited, Refusal> {
    let gone = graph.with_all_that_follow(chains);
    let profile = |&face: &FaceId| {
        let profile = graph.band(face)?.profile;
        Some((face, if chains.contains(&face) { resized(profile) } else { profile }))
    };
    let profiles: BTreeMap<FaceId, Profile> = gone.iter().filter_map(profile).collect();
    // The share of a blend's size that fits says nothing of how far it can go from its old one.
    Stripped::new(graph, &gone, &profiles)?.relay(job).map_err(|refusal| Refusal { reach: 0.0, ..refusal })
}

/// Analytic faces that each move along their surface's normal.
struct Offsets<'a> {
    body: &'a Body,
    offsets: Vec<(FaceId, f64)>,
}

impl Path for Offsets<'_> {
    fn sizes_blends(&self) -> bool {
        true
    }

    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
        let moved = |&(face, by): &(FaceId, f64)| {
            let surface = self.body.faces[face].surface.offset(by * t)?;
            (by.abs() > tolerance::EXACT).then_some(Moved { face, surface, pose: None })
        };
        Ok(self.offsets.iter().filter_map(moved).collect())
    }
}
