//! What a resolution starts from, and which faces take part in it.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::policy::Policy;
use super::sections::Sections;
use crate::brep::{Body, EdgeId, FaceId, VertexId};
use crate::edit::detect::Fault;
use crate::edit::path::Refusal;
use crate::edit::regenerate::Regenerated;
use crate::edit::state::Stage;
use crate::edit::timeline::Timeline;
use crate::geometry::{Aabb, Point, effort, tolerance};

/// A scene's [`reach`](Scene::reach), in its travels.
pub(in crate::edit) const TRAVELS_IN_REACH: f64 = 20.0;

/// A valid body, and the same topology a little later, where it no longer fits.
pub(in crate::edit) struct Scene<'a> {
    pub stage: &'a Stage<'a>,
    pub midway: Stage<'a>,
    pub trial: &'a Regenerated,
    /// How far the surfaces have moved between the two, at most.
    pub travel: f64,
    pub policy: Policy<'a>,
    pub sections: Sections,
}

impl<'a> Scene<'a> {
    pub fn new(
        stage: &'a Stage<'a>,
        timeline: &Timeline,
        trial: &'a Regenerated,
        travel: f64,
    ) -> Result<Self, Refusal> {
        let midway = Stage::new(stage.state, timeline, (stage.state.t + stage.t) / 2.0)?;
        let policy = Policy { flips_walls: !timeline.sizes_blends(), ..Policy::MOTION };
        Ok(Self { stage, midway, trial, travel, policy, sections: Sections::default() })
    }

    /// Whether a face's surface passes over a point, or comes within `gap` of it.
    pub(super) fn sweeps(&self, face: FaceId, point: Point, gap: f64) -> bool {
        if effort::is_cancelled() {
            return false;
        }
        let (then, now) = self.stage.distances(face, point);
        if then.min(now) <= gap && then.max(now) >= -gap {
            return true;
        }
        // A fillet that rolls over a point only touches it, so follow the parabola through three instants. One that
        // grows as it rolls keeps to that only roughly.
        let near = then.abs().min(now.abs()) <= self.reach();
        near && {
            let middle = self.midway.surface(face).distance(point).0;
            let (bend, slope) = ((then + now) / 2.0 - middle, (now - then) / 2.0);
            let nearest = middle - slope * slope / (4.0 * bend);
            slope.abs() < 2.0 * bend.abs() && nearest * then.signum() <= gap + bend.abs() / 3.0
        }
    }

    pub(super) fn before(&self) -> &Body {
        &self.stage.state.body
    }

    pub(super) fn moves(&self, face: FaceId) -> bool {
        self.stage.state.front.moves(face)
    }

    /// How far from a face or a fault the scene may make a difference. Where surfaces meet at a shallow angle, their
    /// section moves many times as fast as they do.
    pub(super) fn reach(&self) -> f64 {
        TRAVELS_IN_REACH * self.travel
    }

    pub(super) fn is_loose(&self, vertex: VertexId) -> bool {
        self.stage.state.front.is_loose(vertex)
    }

    /// A box round a face before and after.
    pub(super) fn bounds(&self, face: FaceId) -> Aabb {
        self.before().face_bounds(face).union(self.trial.body.face_bounds(face))
    }

    /// The faces at both ends of an edge.
    fn round(&self, edge: EdgeId) -> SmallVec<[FaceId; 8]> {
        let stars = self.before().edges[edge].ends.map(|end| self.stage.state.star(end, edge));
        self.before().faces_of(&stars.into_iter().flatten().collect::<Vec<_>>())
    }
}

/// The faces whose boundaries may change. All others stay as they were regenerated.
pub(super) struct Scope {
    pub faces: BTreeSet<FaceId>,
    /// Sets of faces that come together at one place, any two of which may come to share an edge.
    pub sites: BTreeSet<Vec<FaceId>>,
    /// Faces that may be extended although none of their edges sets out that way.
    pub free: BTreeSet<FaceId>,
    pub seeds: Vec<Point>,
    /// Each moving face, with the box in which its surface counts as sweeping; one that takes part sweeps everywhere.
    sweepers: Vec<(FaceId, Option<Aabb>)>,
}

impl Scope {
    pub fn new(scene: &Scene, faults: &[Fault]) -> Self {
        let (faces, sites, free, sweepers) = Default::default();
        let seeds = faults.iter().map(|fault| fault.point).collect();
        let mut scope = Self { faces, sites, free, seeds, sweepers };
        let lost = scene.trial.lost_edges.iter().map(|&edge| scene.round(edge).to_vec());
        let site = |fault: &Fault| {
            let mut faces = fault.faces(scene.stage.state).to_vec();
            // Edges between fixed faces come to cross only as a moving face draws them out.
            if !faces.iter().any(|face| scene.moves(*face)) {
                let round = fault.edges(scene.stage.state).into_iter().flat_map(|edge| scene.round(edge));
                faces.extend(round.filter(|face| scene.moves(*face)));
            }
            faces
        };
        let sites = faults.iter().map(site).chain(lost);
        if scene.policy.is_gradual {
            scope.admit(scene, sites);
        } else {
            scope.admit(scene, [sites.flatten().collect()]);
        }
        scope
    }

    /// Takes in more sites, and then every face at a fixed vertex that has been swept over.
    pub fn admit(&mut self, scene: &Scene, sites: impl IntoIterator<Item = Vec<FaceId>>) {
        for mut site in sites {
            site.retain(|face| !scene.policy.discarded.contains(face));
            site.sort_unstable();
            site.dedup();
            self.faces.extend(&site);
            self.sites.insert(site);
        }
        let reach = |face: FaceId| scene.bounds(face).grown(scene.travel + scene.bounds(face).diagonal() / 10.0);
        let movers = scene.stage.state.front.movers.keys();
        self.sweepers = movers.map(|&face| (face, (!self.faces.contains(&face)).then(|| reach(face)))).collect();

        let before = scene.before();
        let movers: Vec<FaceId> = self.faces.iter().copied().filter(|face| scene.moves(*face)).collect();
        let mut queue: Vec<FaceId> = self.faces.iter().copied().filter(|face| !scene.moves(*face)).collect();
        while let Some(face) = queue.pop() {
            for edge in before.faces[face].coedges().map(|coedge| &before.edges[coedge.edge]) {
                let passed = |point: Point| movers.iter().any(|&mover| scene.sweeps(mover, point, tolerance::KNIT));
                let overrun = |&end: &VertexId| !scene.is_loose(end) && passed(before.vertices[end].point);
                let other = edge.across(face);
                let inside = || !scene.moves(other) && [0.3, 0.7].iter().all(|&at| passed(edge.span.point(at)));
                if !self.faces.contains(&other)
                    && !scene.policy.discarded.contains(&other)
                    && (edge.ends.iter().any(overrun) || inside())
                {
                    self.faces.insert(other);
                    queue.extend(Some(other).filter(|other| !scene.moves(*other)));
                }
            }
        }
    }

    /// Takes in the faces near each fault, lets them be extended, and lets any two of them meet.
    pub fn widen(&mut self, scene: &Scene, reach: f64) {
        let before = scene.before();
        let edges =
            self.faces.iter().flat_map(|&face| before.faces[face].coedges()).map(|coedge| &before.edges[coedge.edge]);
        let edges: Vec<_> = edges.map(|edge| (edge, edge.bounds())).collect();
        let site = |seed: &Point| {
            let near = edges
                .iter()
                .filter(|(edge, bounds)| bounds.distance(*seed) <= reach && edge.span.distance(*seed) <= reach);
            near.flat_map(|(edge, _)| edge.faces).collect()
        };
        let sites: Vec<Vec<FaceId>> = effort::until_cancelled(&self.seeds).map(site).collect();
        self.admit(scene, sites);
        self.free.extend(self.sites.iter().flatten());
    }

    /// Whether a point may have changed sides. Where it cannot have, the body is as it was.
    pub fn is_swept(&self, scene: &Scene, point: Point, gap: f64, but: impl Fn(FaceId) -> bool) -> bool {
        let sweepers =
            self.sweepers.iter().filter(|(face, reach)| reach.is_none_or(|reach| reach.contains(point)) && !but(*face));
        scene.policy.open_space.contains(point) || sweepers.into_iter().any(|(face, _)| scene.sweeps(*face, point, gap))
    }
}
