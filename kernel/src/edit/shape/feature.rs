//! From the faces of a feature to the tool that would make it.
//!
//! The feature's faces meet the rest of the body, its hosts, along rims. Caps on the hosts' surfaces close those.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::tool::{Tool, append, new_face};
use crate::brep::{Body, Coedge, Defect, Edge, EdgeId, Face, FaceId, Flaw, Loop, Shell, VertexId};
use crate::edit::ends;
use crate::edit::path::{Refusal, bad_request};
use crate::geometry::{Point, Pose, Span, Surface, cyclic, tolerance};

/// Faces that all add material, or all take it away.
pub(super) struct Piece {
    /// In ascending order.
    pub faces: Vec<FaceId>,
    /// The first edge of each inner loop of theirs that belongs to another feature. The tool is whole there.
    filled: BTreeSet<(FaceId, EdgeId)>,
}

/// The pieces of the `selected` faces, in layers: each after the one that it stands on or is sunk in, as the hole in a
/// boss comes after the boss.
pub(super) fn layers(body: &Body, selected: &[FaceId]) -> Result<Vec<Vec<Piece>>, Refusal> {
    let mut faces: BTreeSet<FaceId> = selected.iter().copied().collect();
    let ends: Vec<FaceId> = selected.iter().flat_map(|&face| body.neighbours(face)).collect();
    let ends: BTreeSet<FaceId> = ends.into_iter().collect();
    faces.extend(ends.into_iter().filter(|&end| is_end_of(body, end, selected)));
    let faces: Vec<FaceId> = faces.into_iter().collect();
    ends::refuse_unknown(body, faces.iter())?;
    let index = |face: FaceId| faces.binary_search(&face).ok();

    let mut seams: Vec<(FaceId, &Loop)> = Vec::new();
    for &face in &faces {
        let Some(outer) = body.outer_loop(face) else { continue };
        let loops = &body.faces[face].loops;
        let beyond = |walk: &Loop| body.edges[walk[0].edge].across(face);
        let rises = |walk: &Loop| body.faces[face].surface.distance(body.inner_point(beyond(walk))).0 > 0.0;
        let inner = loops.iter().enumerate().filter(|(i, _)| *i != outer).map(|(_, walk)| walk);
        let apart = inner.filter(|walk| index(beyond(walk)).is_none() || rises(walk) == rises(&loops[outer]));
        seams.extend(apart.map(|walk| (face, walk)));
    }
    let parted: BTreeSet<EdgeId> = seams.iter().flat_map(|(_, walk)| walk.iter().map(|it| it.edge)).collect();
    let mut sets = UnionFind::new(faces.len());
    for (i, &face) in faces.iter().enumerate() {
        let edges = body.faces[face].coedges().filter(|coedge| !parted.contains(&coedge.edge));
        edges.filter_map(|coedge| index(body.edges[coedge.edge].across(face))).for_each(|j| _ = sets.union(i, j));
    }
    let set = |face: FaceId| index(face).map(|i| sets.find(i));

    let mut pieces = BTreeMap::new();
    for &face in &faces {
        pieces.entry(set(face)).or_insert(Piece { faces: Vec::new(), filled: BTreeSet::new() }).faces.push(face);
    }
    let mut rests_on = Vec::new();
    for (face, walk) in seams {
        let (base, other) = (set(face), set(body.edges[walk[0].edge].across(face)));
        if base != other {
            pieces.entry(base).and_modify(|piece| _ = piece.filled.insert((face, walk[0].edge)));
            rests_on.push((other, base));
        }
    }
    let mut layers = Vec::new();
    while !pieces.is_empty() {
        let waiting: BTreeSet<_> = rests_on.iter().filter(|it| pieces.contains_key(&it.1)).map(|it| it.0).collect();
        let (later, now): (BTreeMap<_, _>, BTreeMap<_, _>) = pieces.into_iter().partition(|it| waiting.contains(&it.0));
        if now.is_empty() {
            return Err(not_whole(selected, None));
        }
        layers.push(now.into_values().collect());
        pieces = later;
    }
    Ok(layers)
}

/// Whether a flat face is walled in by the selected faces, as a floor or a top that the selection left out.
fn is_end_of(body: &Body, face: FaceId, selected: &[FaceId]) -> bool {
    let is_walled = |it: &Coedge| selected.binary_search(&body.edges[it.edge].across(face)).is_ok();
    body.outer_loop(face).is_some_and(|outer| body.faces[face].loops[outer].iter().all(is_walled))
}

fn not_whole(faces: &[FaceId], point: Option<Point>) -> Refusal {
    bad_request("the faces are not a whole feature, such as a hole, a boss or a pocket", faces.iter().copied(), point)
}

/// A coedge of a cap, with a face on the cap's surface.
type Side = (FaceId, Coedge);

impl Piece {
    pub fn tool(&self, body: &Body) -> Result<Tool, Refusal> {
        // The body lends its ids, and keeps only what the tool has.
        let mut open = body.clone();
        for &id in &self.faces {
            let kept = body.faces[id].loops.iter().filter(|walk| !self.filled.contains(&(id, walk[0].edge)));
            open.faces[id].loops = kept.cloned().collect();
        }
        let mut sides = self.rims(&open);
        let bridges = self.bridges(&mut open, &sides)?;
        sides.extend(bridges);
        let caps = self.caps(&mut open, sides)?;
        let (closed, caps) = extracted(&open, &self.faces, &caps);

        // Measured from the origin, a small volume far away would be lost in rounding.
        let apex = closed.bounds().center();
        let volume: f64 = closed.faces.ids().map(|face| closed.face_measures(face).volume_from(apex)).sum();
        let is_cap = |cap: &FaceId| closed.face_measures(*cap).area > 0.0 && !wraps(&closed, &closed.faces[*cap]);
        if !caps.iter().all(is_cap)
            || volume.abs() <= closed.area() * tolerance::KNIT
            || caps.is_empty() && volume > 0.0
        {
            return Err(not_whole(&self.faces, None));
        }
        // Slots that cross in a bore give caps that run through each other.
        let is_tangled = |defect: &Defect| defect.flaw == Flaw::LoopsCross && caps.contains(&defect.faces[0]);
        if caps.len() > 2
            && let Some(defect) = closed.defects_of(caps.iter().copied()).into_iter().find(is_tangled)
        {
            return Err(not_whole(&self.faces, defect.point));
        }
        let mut body = Body { shells: closed.shells.clone(), ..Body::default() };
        append(&mut body, &closed, &Pose::identity(), volume < 0.0, |_| None);
        Ok(Tool { body, caps, subtracts: volume < 0.0 })
    }

    /// The edges with the hosts, as those walk them. Hosts that are parts of one surface go by one name.
    fn rims(&self, body: &Body) -> Vec<Side> {
        let (mut sides, mut hosts) = (Vec::new(), Vec::new());
        for (face, coedge) in self.faces.iter().flat_map(|&id| body.faces[id].coedges().map(move |it| (id, it))) {
            let (host, near) = (body.edges[coedge.edge].across(face), body.span(coedge).point(0.5));
            let is_alike = |other: &&FaceId| {
                let [a, b] = [host, **other].map(|id| &body.faces[id]);
                a.surface.coincides(&b.surface, near, tolerance::SAME_SURFACE)
                    && a.normal(near).dot(&b.normal(near)) > 0.0
            };
            if self.faces.binary_search(&host).is_err() {
                let known = hosts.iter().find(is_alike).copied();
                hosts.extend(Some(host).filter(|_| known.is_none()));
                sides.push((known.unwrap_or(host), coedge.reversed()));
            }
        }
        sides
    }

    /// Where a rim passes from one host to another, the feature has cut their edge in two. Makes the edges that join
    /// those up again, across the mouth.
    fn bridges(&self, body: &mut Body, rims: &[Side]) -> Result<Vec<Side>, Refusal> {
        let leaving: BTreeMap<VertexId, FaceId> = rims.iter().map(|(host, it)| (body.ends(*it)[0], *host)).collect();
        let turns = rims.iter().map(|&(host, it)| (body.ends(it)[1], it.edge, [host, leaving[&body.ends(it)[1]]]));
        let turns: Vec<_> = turns.filter(|(.., [from, to])| from != to).collect();
        let mut sides = Vec::new();
        for &(start, rim, [from, to]) in turns.iter().filter(|(.., [from, to])| from < to) {
            let point = body.vertices[start].point;
            let is_outside = |edge: &&EdgeId| body.edges[**edge].faces.iter().all(|it| !self.faces.contains(it));
            let star = body.star(start, rim);
            let bridge = |edge: &EdgeId| {
                let ends = turns.iter().filter(|turn| turn.2 == [to, from]).map(|turn| turn.0);
                let spans = ends.filter_map(|end| Some((continued(body, *edge, start, end)?, end)));
                spans.min_by(|a, b| a.0.length().total_cmp(&b.0.length()))
            };
            let bridge = star.iter().filter(is_outside).find_map(bridge);
            let (span, end) = bridge.ok_or_else(|| not_whole(&self.faces, Some(point)))?;
            let coedge = Coedge { edge: body.edges.push(Edge::new(span, [start, end], [from, to])), forward: true };
            sides.extend([(from, coedge), (to, coedge.reversed())]);
        }
        Ok(sides)
    }

    /// Adds a face for each loop of the `sides`. It looks the other way from its host, since it is on the other side of
    /// the same edges.
    fn caps(&self, body: &mut Body, sides: Vec<Side>) -> Result<Vec<FaceId>, Refusal> {
        let count = sides.len();
        let mut leaving: BTreeMap<_, _> = sides.into_iter().map(|(host, it)| ((host, body.ends(it)[0]), it)).collect();
        if leaving.len() < count {
            return Err(not_whole(&self.faces, None));
        }
        let mut caps = Vec::new();
        while let Some(((host, start), first)) = leaving.pop_first() {
            let (mut walk, cap, mut end) = (Loop::from_slice(&[first]), body.faces.next_id(), body.ends(first)[1]);
            while end != start {
                let open = || not_whole(&self.faces, Some(body.vertices[end].point));
                walk.push(leaving.remove(&(host, end)).ok_or_else(open)?);
                end = body.ends(walk[walk.len() - 1])[1];
            }
            walk.iter().for_each(|coedge| body.edges[coedge.edge].faces[usize::from(!coedge.forward)] = cap);
            ends::refuse_unknown(body, [host].iter())?;
            let Face { surface, reversed, .. } = &body.faces[host];
            caps.push(body.faces.push(new_face(surface.clone(), !reversed, vec![walk])));
        }
        Ok(caps)
    }
}

/// The curve of an edge, from its end at `start` onward to the vertex `end`, if it passes there.
fn continued(body: &Body, id: EdgeId, start: VertexId, end: VertexId) -> Option<Span> {
    let (edge, goal) = (&body.edges[id], body.vertices[end].point);
    let Span { curve, start: back, end: from } =
        if edge.ends[1] == start { edge.span.clone() } else { edge.span.reversed() };
    let way = (from - back).signum();
    let sweep = (curve.parameter(goal) - from) * way;
    let sweep = curve.period().map_or(sweep, |period| sweep.rem_euclid(period));
    let span = Span::new(curve, from, from + sweep * way);
    (sweep > 0.0 && (span.point(1.0) - goal).norm() <= tolerance::KNIT + 2.0 * body.edge_gap(id)).then_some(span)
}

/// Whether a face's loop goes right round its surface, and so bounds nothing alone. On a sphere it does bound a part.
fn wraps(body: &Body, face: &Face) -> bool {
    let along =
        |coedge: Coedge| (0..8).map(move |i| face.surface.parameters(body.span(coedge).point(f64::from(i) / 8.0)));
    let places: Vec<[f64; 2]> = face.coedges().flat_map(along).map(Into::into).collect();
    let goes_round = |(axis, period): (usize, Option<f64>)| {
        let turned: f64 = cyclic::pairs(&places).map(|(a, b)| cyclic::shortest(b[axis] - a[axis], period)).sum();
        period.is_some_and(|period| turned.abs() > period / 2.0)
    };
    !matches!(face.surface, Surface::Sphere { .. }) && face.surface.periods().into_iter().enumerate().any(goes_round)
}

/// A body of some `faces` and `caps`, which must be closed, and the caps as it names them.
fn extracted(source: &Body, faces: &[FaceId], caps: &[FaceId]) -> (Body, Vec<FaceId>) {
    let mut body = Body { shells: vec![Shell { inside: None }], ..Body::default() };
    let names: BTreeMap<FaceId, FaceId> = faces.iter().chain(caps).copied().zip((0..).map(FaceId)).collect();
    let (mut vertices, mut edges) = (BTreeMap::new(), BTreeMap::new());
    for old in faces.iter().chain(caps).map(|id| &source.faces[*id]) {
        let mut coedge = |coedge: &Coedge| {
            let edge = *edges.entry(coedge.edge).or_insert_with(|| {
                let old = &source.edges[coedge.edge];
                let mut vertex =
                    |id| *vertices.entry(id).or_insert_with(|| body.vertices.push(source.vertices[id].clone()));
                let ends = [vertex(old.ends[0]), vertex(old.ends[1])];
                body.edges.push(Edge::new(old.span.clone(), ends, old.faces.map(|face| names[&face])))
            });
            Coedge { edge, ..*coedge }
        };
        let loops = old.loops.iter().map(|walk| walk.iter().map(&mut coedge).collect()).collect();
        let entities = old.entities.iter().copied().take(1).collect();
        body.faces.push(Face { entities, ..new_face(old.surface.clone(), old.reversed, loops) });
    }
    (body, caps.iter().map(|cap| names[cap]).collect())
}
