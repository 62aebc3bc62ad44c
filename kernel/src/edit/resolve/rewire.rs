//! Critical points at which only the connections at a few corners change.
//!
//! Most are of this kind: an edge shrinks to nothing and another takes its place, a vertex splits, or a narrow face is
//! used up. The edges that have collapsed are contracted, and each corner is solved afresh from the edges that run into
//! it. That needs no section longer than the new edges, and never has to tell nearly tangent curves apart.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::growth::stays_tangent;
use super::scene::Scene;
use crate::brep::{Coedge, EdgeId, FaceId, VertexId};
use crate::edit::detect::{Fault, FaultKind};
use crate::edit::scaffold::{Corner, Link, Scaffold, Tip, crossing};
use crate::edit::state::{Front, State};
use crate::geometry::{Aabb, Meeting, Point, Span, section, tolerance};

/// Where along each side of a narrow face it is asked whether that is used up.
const STATIONS: [f64; 3] = [0.5, 0.15, 0.85];
/// The radius of curvature that is assumed of a surface which has no one radius, in millimetres.
const USUAL_RADIUS: f64 = 20.0;

/// The state with its faulty corners solved again, if all the faults are at corners. It has yet to be checked, and to
/// get its stars. No new edge joins faces that are to be `kept_apart`.
pub(super) fn rewire(scene: &Scene, faults: &[Fault], kept_apart: &[[FaceId; 2]]) -> Option<State> {
    let (state, trial) = (scene.stage.state, scene.trial);
    let contracted = contracted(scene, faults)?;
    let ends = contracted.iter().flat_map(|&edge| state.body.edges[edge].ends.map(|end| (end, edge)));
    let lost = trial.lost_vertices.iter().map(|vertex| (*vertex, state.front.stars[vertex][0]));
    let corners: BTreeMap<VertexId, EdgeId> = ends.chain(lost).collect();
    let boxes: Vec<Aabb> = corners.iter().map(|(&vertex, &edge)| range(scene, vertex, edge)).collect();
    let along = |edge: &EdgeId| state.body.edges[*edge].bounds().grown(scene.reach());
    let zones: Vec<Aabb> = boxes.iter().copied().chain(contracted.iter().map(along)).collect();
    if !faults.iter().all(|fault| zones.iter().any(|zone| zone.contains(fault.point))) {
        return None;
    }

    let mut scaffold = Scaffold::new(&trial.body);
    scaffold.kept_apart = kept_apart.to_vec();
    for &edge in &trial.lost_edges {
        let link = Link::of_edge(&state.body, edge);
        scaffold.stand_in(if contracted.contains(&edge) { link } else { followed(scene, edge, link)? });
    }
    for ((&vertex, &edge), within) in corners.iter().zip(boxes) {
        let fan = scaffold.fan(Coedge { edge, forward: state.body.edges[edge].ends[0] == vertex });
        let legs = fan.into_iter().map(|coedge| scaffold.loosen(coedge)).collect();
        scaffold.add_corner(Corner { legs, within, pinned: None });
    }
    for &edge in &contracted {
        let link = scaffold.loosen(Coedge { edge, forward: true }).link;
        scaffold.contract(link);
    }
    // Contracting more edges may mend a corner, but must not take away a face that the motion has not used up.
    let is_lost = |edge: EdgeId| contracted.contains(&edge) || trial.lost_edges.contains(&edge);
    // A moving face that is still wide has only lost the walls round it.
    let is_narrow = |face: FaceId| {
        let rim: f64 = state.body.faces[face].coedges().map(|it| state.body.edges[it.edge].span.length()).sum();
        state.body.face_measures(face).area <= rim * scene.reach()
    };
    let may_go = |face: FaceId| {
        state.body.faces[face].coedges().all(|coedge| is_lost(coedge.edge)) && (!scene.moves(face) || is_narrow(face))
    };
    let solved = scaffold.solve(Some(&may_go)).ok()?;
    // Whether faces that lie on one surface become one is not a matter for one corner.
    if !solved.front.origins.is_empty() {
        return None;
    }
    let mut front = Front::clone(&state.front);
    let gone = state.body.faces.changed_since(&solved.body.faces).map(|(id, _)| id);
    gone.filter(|face| solved.body.faces.get(*face).is_none()).for_each(|face| front.forget(face));
    Some(State { body: solved.body, t: trial.t, front: Rc::new(front) })
}

/// The edges that have collapsed, and all the others of each face that is used up with them. `None` if a long edge is
/// lost on its own, since no corner accounts for that.
fn contracted(scene: &Scene, faults: &[Fault]) -> Option<BTreeSet<EdgeId>> {
    let body = scene.before();
    let collapsed = |fault: &Fault| if let FaultKind::Collapsed(edge) = fault.kind { Some(edge) } else { None };
    // Between faces at a shallow angle a corner moves fast, and its edge may still have been long.
    let is_short = |edge: &EdgeId| {
        let edge = &body.edges[*edge];
        let [then, now] =
            [body, &scene.trial.body].map(|it| it.vertices[edge.ends[1]].point - it.vertices[edge.ends[0]].point);
        edge.span.length() <= scene.reach() || then.dot(&now) < 0.0 && edge.span.length() <= 2.0 * then.norm()
    };
    let (mut edges, long): (BTreeSet<EdgeId>, BTreeSet<EdgeId>) =
        faults.iter().filter_map(collapsed).partition(is_short);
    let beside = body.faces_of(&edges.iter().copied().collect::<Vec<_>>());
    let narrow: Vec<FaceId> = beside.into_iter().filter(|face| is_used_up(scene, *face, &edges)).collect();
    edges.extend(narrow.into_iter().flat_map(|face| body.faces[face].coedges()).map(|coedge| coedge.edge));
    long.is_subset(&edges).then_some(edges)
}

/// Whether each edge of a face, but for those that have `collapsed`, has passed over one that ran back alongside it.
fn is_used_up(scene: &Scene, face: FaceId, collapsed: &BTreeSet<EdgeId>) -> bool {
    /// Edges run opposite ways if their directions have a cosine below this.
    const OPPOSED: f64 = -0.5;
    let body = scene.before();
    let [walk] = &body.faces[face].loops[..] else { return false };
    let sides = walk.iter().filter(|coedge| !collapsed.contains(&coedge.edge));
    let sides: Vec<(EdgeId, Span)> = sides.map(|coedge| (coedge.edge, body.span(*coedge))).collect();
    let now = |edge: EdgeId, then: Point| {
        let surfaces = body.edges[edge].faces.map(|face| scene.stage.surface(face));
        Meeting { surfaces, tangent: body.is_tangent(edge) }.settle(then)
    };
    let has_passed = |(edge, side): &(EdgeId, Span), share: f64| {
        let (point, heading) = (side.point(share), side.heading(share));
        let feet = sides.iter().map(|(other, span)| (*other, span, span.nearest(point)));
        let opposed = feet.filter(|(_, span, t)| span.tangent(*t).dot(&heading) < OPPOSED);
        let (other, foot) = opposed
            .map(|(other, span, t)| (other, span.curve.at(t)))
            .min_by(|a, b| (a.1 - point).norm().total_cmp(&(b.1 - point).norm()))
            .filter(|(_, foot)| (foot - point).norm() <= scene.reach())?;
        let width = (now(other, foot)? - now(*edge, point)?).dot(&body.faces[face].inward(side, share));
        Some(width <= tolerance::TOUCH)
    };
    sides.iter().all(|side| STATIONS.iter().all(|share| has_passed(side, *share) == Some(true)))
}

/// The box in which the vertices that take the place of one must be. Where two of its faces come to touch, it moves
/// with the square root of their travel.
fn range(scene: &Scene, vertex: VertexId, edge: EdgeId) -> Aabb {
    let body = scene.before();
    let radius = |face: FaceId| scene.stage.surface(face).radius().unwrap_or(USUAL_RADIUS);
    let radius = body.faces_of(&scene.stage.state.star(vertex, edge)).into_iter().map(radius).fold(0.0, f64::max);
    Aabb::of([body, &scene.trial.body].map(|it| it.vertices[vertex].point))
        .grown(scene.reach() + (8.0 * radius * scene.travel).sqrt())
}

/// The `link` of an edge that has lost an end, brought on to its surfaces where they now are.
fn followed(scene: &Scene, id: EdgeId, link: Link) -> Option<Link> {
    let (trial, edge) = (scene.trial, &scene.before().edges[id]);
    let meeting = Meeting { surfaces: edge.faces.map(|face| scene.stage.surface(face)), tangent: link.is_tangent() };
    let known = trial.rails.get(&id).cloned().or_else(|| Some(edge.span.moved(trial.carriers.get(&id)?)));
    let span = match known {
        None if link.is_tangent() => Some(stays_tangent(scene, id).then(|| contact(scene, id, meeting))??),
        known => known,
    };
    let tip = |end: usize| {
        let (old, vertex) = (link.tips[end], edge.ends[end]);
        let placed = Some(trial.body.vertices[vertex].point).filter(|_| !trial.lost_vertices.contains(&vertex));
        let on_curve =
            span.as_ref().map(|span| Tip { point: span.point(end as f64), heading: span.heading(end as f64) });
        let is_near = |point: &Point| (point - old.point).norm() <= scene.reach();
        let on_section = || {
            let point = placed.or_else(|| meeting.settle(old.point).filter(is_near)).unwrap_or(old.point);
            let across = crossing(&trial.body, edge.faces, point).try_normalize(tolerance::TANGENT);
            Tip { point, heading: across.map_or(old.heading, |across| across * link.convexity) }
        };
        let tip = on_curve.unwrap_or_else(on_section);
        let before = on_curve.unwrap_or(old).point;
        let point = placed.unwrap_or(tip.point);
        (Tip { point, ..tip }, (point - before).dot(&tip.heading))
    };
    let [(start, lost), (end, gained)] = [0, 1].map(tip);
    let middle = span.as_ref().map(|span| span.point(0.5)).or_else(|| meeting.settle(link.middle));
    Some(Link {
        tips: [start, end],
        middle: middle.unwrap_or(link.middle),
        length: span.as_ref().map_or(link.length, Span::length) + gained - lost,
        curve: span.map(|span| span.curve),
        ..link
    })
}

/// The stretch of a tangent join's new curve that is across from its old one. The curve goes on beyond both ends.
fn contact(scene: &Scene, id: EdgeId, meeting: Meeting) -> Option<Span> {
    let (edge, gap) = (&scene.before().edges[id], tolerance::KNIT + 2.0 * scene.before().edge_gap(id));
    let (old, within) = (&edge.span, edge.bounds().grown(scene.reach()));
    let is_wanted = |point: Point| old.distance(point) <= scene.reach();
    let whole = section::branches(meeting, within, || vec![old.point(0.5)], &is_wanted, gap).pop()?;
    let (curve, middle) = (&whole.curve, whole.nearest(old.point(0.5)));
    let [start, end] = [[0.25, 0.0], [0.75, 1.0]]
        .map(|way| way.into_iter().fold(middle, |t, share| curve.parameter_near(old.point(share), t)));
    (start != end).then(|| Span::new(curve.clone(), start, end))
}

/// Whether a corner of three faces has ceased to be: the tangent join between two of them passes the third by.
pub(in crate::edit) fn join_misses(scene: &Scene, vertex: VertexId) -> bool {
    let (body, star) = (scene.before(), &scene.stage.state.front.stars[&vertex]);
    let faces = body.faces_of(star);
    let misses = |&id: &EdgeId| {
        let third = faces.iter().find(|face| !body.edges[id].faces.contains(face))?;
        let curve = followed(scene, id, Link::of_edge(body, id))?.curve?;
        let within = range(scene, vertex, id);
        let near = section::clipped(curve, within, None)?;
        let gap = scene.stage.state.front.gaps[&vertex];
        let hits = near.hits(scene.stage.surface(*third), gap);
        // A join along a cone is a whole line, and leaves the cone at its tip.
        let is_on =
            |point: Point, face: FaceId| scene.stage.surface(face).distance(point).0.abs() <= gap + body.edge_gap(id);
        let is_corner =
            |point: Point| within.contains(point) && body.edges[id].faces.iter().all(|it| is_on(point, *it));
        Some(!hits.iter().any(|hit| is_corner(near.curve.at(hit.t))))
    };
    faces.len() == 3 && star.iter().filter(|edge| body.is_tangent(**edge)).any(|edge| misses(edge) == Some(true))
}
