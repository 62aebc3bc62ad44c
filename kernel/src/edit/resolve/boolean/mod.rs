//! Uniting a small solid, the tool, with a body, or subtracting it.
//!
//! The faces are cut into cells as at a critical point. But nothing has moved, so a cell is not chosen by continuity:
//! it is a part of the result if that has material on just one of its sides.

mod sections;
mod sides;

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::arrangement::Arrangement;
use super::candidate_curve::CandidateCurve;
use super::candidates::{Gathering, existing, frontier};
use super::groups::SurfaceGroups;
use super::network::Network;
use super::scene::{Scene, Scope};
use super::untouched::UntouchedLoops;
use super::{Stuck, assemble, dump, rebuilt_faces, tidy};
use crate::brep::{EdgeId, FaceId};
use crate::edit::state::State;
use crate::geometry::effort::Spent;
use crate::geometry::{Point, Vector, tolerance};

/// What to do with the tool. Its faces are the scene's moving ones, and look the way that they will in the result.
pub(in crate::edit) struct Boolean<'a> {
    pub subtracts: bool,
    /// The faces of the body that may meet the tool, or be in it.
    pub near: &'a [FaceId],
    /// Planes, each as a point and a normal. A piece that lies wholly beyond one is neither added nor taken away.
    pub limits: &'a [(Point, Vector)],
}

/// The body with the tool united or subtracted.
pub(in crate::edit) struct Combined {
    pub state: State,
    /// The tool's faces on whose surfaces the body has gained some boundary. Where a tool that adds material only
    /// closes off a hole, that does not count.
    pub exposed: BTreeSet<FaceId>,
}

/// `None` if the tool changes nothing.
pub(in crate::edit) fn combine(scene: &Scene, boolean: &Boolean) -> Result<Option<Combined>, Stuck> {
    let mut scope = Scope::new(scene, &[]);
    scope.faces.extend(boolean.near.iter().chain(scene.stage.state.front.movers.keys()));
    let mut arrangement = arrange(scene, &scope)?;
    let before = sides::values(scene, &arrangement, false);
    let in_tool = sides::values(scene, &arrangement, true);
    arrangement.known = sides::known(scene, &arrangement, [&before, &in_tool], boolean.subtracts)?;
    let open = |point| Stuck { reason: "the faces do not close up", faces: Vec::new(), point };
    let values = arrangement.choose(&BTreeSet::new()).inspect_err(|at| dump::offer(scene, &arrangement, Some(*at)));
    let mut values = values.map_err(|point| open(Some(point)))?;
    undo_beyond(&arrangement, boolean.limits, &before, &mut values);
    if values == before {
        return Ok(None);
    }

    let (mut state, changed) = assemble::assemble(scene, &arrangement, &values).ok_or(open(None))?;
    // A dome that has lost all its cells is gone: it does not close up into a ball.
    for face in arrangement.groups.faces().filter(|face| !scene.before().faces[*face].loops.is_empty()) {
        if state.body.faces.get(face).is_some_and(|face| face.loops.is_empty()) {
            state.body.faces.remove(face);
            std::rc::Rc::make_mut(&mut state.front).forget(face);
        }
    }
    let rebuilt = rebuilt_faces(scene, &arrangement, &state);
    if rebuilt.iter().any(|face| state.body.check_links(*face).is_err()) {
        return Err(open(None));
    }
    tidy(&mut state, &changed, &rebuilt);
    let is_gained = |cell: usize| values[cell] != 0 && values[cell] != before[cell];
    Ok(Some(Combined { state, exposed: exposed(scene, &arrangement, boolean.subtracts, is_gained) }))
}

fn exposed(
    scene: &Scene,
    arrangement: &Arrangement,
    subtracts: bool,
    is_gained: impl Fn(usize) -> bool,
) -> BTreeSet<FaceId> {
    let network = &arrangement.network;
    let mut exposed = BTreeSet::new();
    for (index, group) in arrangement.groups.all.iter().enumerate() {
        let is_tool_edge = |it: &CandidateCurve| it.edge.is_some() && !it.is_fixed(scene);
        let counts = |segment: &&usize| {
            subtracts || network.segments[**segment].candidates(&network.candidates).any(is_tool_edge)
        };
        let segments = arrangement.cells[index].segments.iter().filter(counts);
        if segments.flat_map(|segment| arrangement.beside(*segment, index)).any(&is_gained) {
            exposed.extend(group.faces.iter().map(|(face, _)| *face).filter(|face| scene.moves(*face)));
        }
    }
    exposed
}

fn arrange(scene: &Scene, scope: &Scope) -> Result<Arrangement, Spent> {
    let (body, groups) = (scene.before(), SurfaceGroups::new(scene, scope));
    let edges = scope.faces.iter().flat_map(|&face| body.faces[face].coedges()).map(|coedge| coedge.edge);
    let edges: BTreeSet<EdgeId> =
        edges.filter(|&edge| body.edges[edge].faces.iter().all(|face| scope.faces.contains(face))).collect();
    let mut candidates: Vec<CandidateCurve> = edges.into_iter().filter_map(|edge| existing(scene, edge)).collect();
    // The tool's corners get vertices afresh, so that each may land on one of the body's.
    candidates.iter_mut().filter(|edge| !edge.is_fixed(scene)).for_each(|edge| edge.ends = [None; 2]);

    let sections = sections::all(scene, scope, &groups, &candidates)?;
    let gathering = Gathering { scene, scope, groups: &groups, growing: BTreeSet::new(), reach: BTreeMap::new() };
    candidates.extend(gathering.clipped(sections)?);
    let untouched = UntouchedLoops::new(scene, scope, &groups, &candidates);
    candidates.extend(frontier(scene, scope, &untouched));

    let mut network = Network::new(scene, &groups, candidates)?;
    network.prune(|segment, all| segment.candidates(all).any(|candidate| candidate.edge.is_some()));
    let is_frontier = |candidate: &CandidateCurve| groups.beside(candidate.faces).contains(&None);
    let required = network.segments.iter().map(|segment| segment.candidates(&network.candidates).any(is_frontier));
    let required: Vec<bool> = required.collect();
    let mut arrangement = Arrangement::of(scene, groups, network, untouched, &required)?;
    // A cap may be left as a knife edge against a fillet. Whoever asked sees that it is exposed, and moves it.
    arrangement.rules.iter_mut().for_each(|rule| rule.folds.clear());
    Ok(arrangement)
}

/// Gives their old values back to the cells round each changed piece that lies wholly beyond a limit.
fn undo_beyond(arrangement: &Arrangement, limits: &[(Point, Vector)], before: &[i8], values: &mut [i8]) {
    let mut pieces = UnionFind::new(values.len());
    let mut rims = Vec::new();
    for (rule, segment) in arrangement.rules.iter().zip(&arrangement.network.segments) {
        let mut changed = rule.sides.iter().flatten().copied().filter(|&cell| values[cell] != before[cell]);
        let Some(first) = changed.next() else { continue };
        changed.for_each(|cell| _ = pieces.union(first, cell));
        rims.push((first, &segment.span));
    }
    for (point, normal) in limits {
        let reaches_back = |at: Point| (at - point).dot(normal) < -tolerance::KNIT;
        let within = rims.iter().filter(|(_, span)| span.sample_points().any(reaches_back));
        let within: BTreeSet<usize> = within.map(|(cell, _)| pieces.find(*cell)).collect();
        for cell in (0..values.len()).filter(|cell| !within.contains(&pieces.find(*cell))) {
            values[cell] = before[cell];
        }
    }
}
