//! Peeling blends off, and laying some of them again on whatever their edges have become.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::Graph;
use super::history;
use super::job::Job;
use super::lay::{Blended, lay};
use super::peel::{Peeled, Trace, peel};
use super::profile::Profile;
use super::runs::{self, Orders};
use crate::Failure;
use crate::brep::{Body, EdgeId, FaceId};
use crate::edit::ends;
use crate::edit::path::{Edited, Refusal, refusal};
use crate::geometry::{Surface, tolerance};

/// A blend's edge passes within this many millimetres of its traces, though either may be sloppy.
const ON_THE_EDGE: f64 = 100.0 * tolerance::SAME_SURFACE;

/// A body without some of its blends, and what it takes to put them back.
pub(super) struct Stripped<'a> {
    original: &'a Body,
    pub edited: Edited,
    marks: Vec<Mark>,
    /// The faces that were peeled along with those, and that had no edge of their own.
    corners: Vec<FaceId>,
}

/// An edge that is to be blended again.
struct Mark {
    blend: FaceId,
    profile: Profile,
    edge: EdgeId,
    faces: [FaceId; 2],
}

/// Removes faces by peeling. The blends that lie alongside them stay, and are laid again on the edges that are left.
pub(in crate::edit) fn take_off(graph: &Graph, faces: &[FaceId], job: Job) -> Result<Edited, Refusal> {
    let gone = graph.with_dependants(faces);
    let staying = graph.whole_chains(&graph.alongside(&gone));
    let all = graph.with_dependants(&gone.union(&staying).copied().collect::<Vec<_>>());
    let profiles = staying.difference(&gone).filter_map(|&face| Some((face, graph.band(face)?.profile)));
    let profiles: BTreeMap<FaceId, Profile> = profiles.collect();
    let stripped = Stripped::new(graph, &all, &profiles)?;
    if profiles.is_empty() { Ok(stripped.edited) } else { stripped.relay(job) }
}

impl<'a> Stripped<'a> {
    /// Peels the faces that are to be `gone`. Those that have `profiles` are to come back with them.
    pub fn new(
        graph: &Graph<'a>,
        gone: &BTreeSet<FaceId>,
        profiles: &BTreeMap<FaceId, Profile>,
    ) -> Result<Self, Refusal> {
        let original = graph.body;
        let around: BTreeSet<FaceId> = gone.iter().flat_map(|&face| original.neighbours(face)).collect();
        ends::refuse_unknown(original, around.difference(gone))?;
        let peeled = peel(graph, gone).map_err(|mut unfit| {
            unfit.faces.retain(|face| original.faces.get(*face).is_some());
            unfit
        });
        let Peeled { state, traces } = peeled?;
        let edited = ends::finish(original, state, Vec::new())?;
        let mut marks = Vec::new();
        for (&blend, &profile) in profiles {
            let found = traces.get(&blend).into_iter().flatten().filter_map(|trace| edge_at(&edited, trace));
            let known = marks.len();
            marks.extend(found.map(|(edge, faces)| Mark { blend, profile, edge, faces }));
            let turns_a_corner = || graph.supports(blend).iter().any(|support| gone.contains(support));
            if marks.len() == known && !turns_a_corner() {
                return Err(lost(original, blend));
            }
        }
        let corners = gone.iter().copied().filter(|face| marks.iter().all(|mark| mark.blend != *face)).collect();
        let stripped = Self { original, edited, marks, corners };
        stripped.refuse_sharp_edges().map(|()| stripped)
    }

    fn orders(&self) -> Orders {
        let is_turned = |mark: &Mark| self.edited.body.edges[mark.edge].faces != mark.faces;
        self.marks.iter().map(|mark| (mark.edge, mark.profile.turned_if(is_turned(mark)))).collect()
    }

    /// A blend is laid along the whole of a smooth line of edges, so none of that line may have been sharp.
    fn refuse_sharp_edges(&self) -> Result<(), Refusal> {
        let (original, body, mut orders) = (self.original, &self.edited.body, self.orders());
        runs::propagate(body, &mut orders);
        for (edge, profile) in orders.iter().map(|(edge, profile)| (&body.edges[*edge], profile)) {
            let [left, right] = edge.faces.map(|face| self.edited.origin(face));
            let around = original.faces.get(left).into_iter().flat_map(|face| face.coedges());
            for old in around.map(|it| it.edge).filter(|old| original.edges[*old].across(left) == right) {
                let span = &original.edges[old].span;
                // A stub at a corner is shorter than the blend is wide.
                if span.length() > profile.size() && edge.span.distance(span.point(0.5)) <= ON_THE_EDGE {
                    let cause = "a fillet or chamfer that stops partway along an edge cannot be added again".into();
                    return Err(refusal(Failure::Unsupported(cause), [left, right], Some(span.point(0.5)), 0.0));
                }
            }
        }
        Ok(())
    }

    /// Takes in an edit of the stripped body. A marked edge may have split in that, or gone.
    pub fn follow(&mut self, next: Edited) {
        let fresh = self.edited.body.edges.next_id();
        let mut marks = Vec::new();
        for mark in &self.marks {
            let [left, right] = mark.faces.map(|face| next.heirs([face]));
            for &face in &left {
                let edges = next.body.faces[face].coedges().map(|coedge| coedge.edge);
                let edges = edges.filter(|edge| *edge == mark.edge || *edge >= fresh);
                let pairs = edges.map(|edge| (edge, [face, next.body.edges[edge].across(face)]));
                let pairs = pairs.filter(|(_, faces)| right.contains(&faces[1]));
                marks.extend(pairs.map(|(edge, faces)| Mark { edge, faces, ..*mark }));
            }
        }
        let earlier = std::mem::replace(&mut self.edited, history::unchanged(self.original));
        (self.edited, self.marks) = (history::then(self.original, earlier, next), marks);
    }

    /// Lays the marked blends again. Each new face succeeds the old one, and has its name and colour.
    pub fn relay(self, job: Job) -> Result<Edited, Refusal> {
        let orders = self.orders();
        let Self { original, edited, marks, corners } = self;
        let triangles = corners.iter().any(|face| matches!(original.faces[*face].surface, Surface::Plane(_)));
        let fresh = edited.body.faces.next_id();
        let laid = lay(&edited.body, orders, triangles, job);
        let Blended { edited: laid, faces } =
            laid.map_err(|refusal| history::traced_back(original, &edited, refusal))?;

        let mut heirs: BTreeMap<FaceId, BTreeSet<FaceId>> = BTreeMap::new();
        for mark in &marks {
            heirs
                .entry(mark.blend)
                .or_default()
                .extend(faces.get(&mark.edge).into_iter().flat_map(|new| laid.heirs([*new])));
        }
        let mut edited = history::then(original, edited, laid);
        let claimed: BTreeSet<FaceId> = heirs.values().flatten().copied().collect();
        let new =
            (fresh.0..edited.body.faces.next_id().0).map(FaceId).filter(|id| edited.body.faces.get(*id).is_some());
        for face in new.filter(|face| !claimed.contains(face) && edited.body.faces[*face].entities.is_empty()) {
            let middle = edited.body.face_bounds(face).center();
            let away = |old: &&FaceId| (original.face_bounds(**old).center() - middle).norm();
            if let Some(&old) = corners.iter().min_by(|a, b| away(a).total_cmp(&away(b))) {
                heirs.entry(old).or_default().insert(face);
            }
        }
        for (old, new) in &mut edited.successors {
            let Some(faces) = heirs.remove(old) else { continue };
            *new = faces.into_iter().filter(|face| edited.body.faces.get(*face).is_some()).collect();
            new.iter().for_each(|&face| edited.body.faces[face].entities = original.faces[*old].entities.clone());
        }
        Ok(edited)
    }
}

/// The edge that a trace is on, with its faces in the trace's order.
fn edge_at(edited: &Edited, trace: &Trace) -> Option<(EdgeId, [FaceId; 2])> {
    let [left, right] = trace.faces.map(|face| edited.heirs([face]).first().copied());
    let (body, faces) = (&edited.body, [left?, right?]);
    let edges = body.faces[faces[0]].coedges().map(|coedge| coedge.edge);
    let mut edges = edges.filter(|edge| body.edges[*edge].across(faces[0]) == faces[1]);
    edges.find(|edge| body.edges[*edge].span.distance(trace.point) <= ON_THE_EDGE).map(|edge| (edge, faces))
}

fn lost(body: &Body, blend: FaceId) -> Refusal {
    let failure = Failure::Unsupported("the original edge under this fillet or chamfer could not be found".into());
    refusal(failure, [blend], Some(body.inner_point(blend)), 0.0)
}
