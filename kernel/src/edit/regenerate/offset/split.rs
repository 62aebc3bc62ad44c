//! Splitting the corners of four or more faces before an offset sets out.
//!
//! Such a corner parts at once into corners of three, and a part may have hundreds. Which faces gain an edge follows
//! from the tangent planes alone: each way of cutting the ring of faces into triangles is tried, and the right one
//! leaves no face's border crossing itself. The new edges have no length yet. A corner that this cannot settle is left
//! for `resolve`.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::{Matrix3, Vector2};
use petgraph::unionfind::UnionFind;

use super::equal::common_offset;
use crate::brep::{Body, Coedge, Edge, EdgeId, FaceId, Vertex, VertexId};
use crate::edit::state::Stage;
use crate::geometry::{Curve, Frame, Point, Span, Vector, tolerance};

/// A ring of eight faces can be cut into triangles in 132 ways, and each face more nearly quadruples that.
const MOST_FACES: usize = 8;
/// Three planes whose normals span less volume than this fix no point.
const FLAT_CORNER: f64 = 1e-3;
/// How far along its edges a corner is looked at, in offsets.
const FAR: f64 = 1e4;

/// Three places in a ring of faces, in ascending order.
type Triangle = [usize; 3];

/// A corner, seen so closely that its faces are planes. Lengths are in offsets.
struct Corner {
    vertex: VertexId,
    /// Each face, with the edge by which it leaves the corner. The next face arrives by that.
    ring: Vec<(FaceId, EdgeId)>,
    /// Each face's normal, the way that it moves.
    normals: Vec<Vector>,
    /// The direction in which each edge leaves.
    rays: Vec<Vector>,
    smooth: Vec<bool>,
    /// Corners nearer than this stay one.
    least: f64,
}

/// Corners of three faces, each with its place.
type Split = Vec<(Triangle, Vector)>;

/// The state's body with its corners split, if a `stage` at the end of the edit calls for any.
pub(in crate::edit) fn split_corners(stage: &Stage) -> Option<Body> {
    let (body, front) = (&stage.state.body, &stage.state.front);
    let crowded = front.stars.iter().filter(|(_, star)| (4..=MOST_FACES).contains(&star.len()));
    let corners = crowded.filter_map(|(vertex, star)| Corner::new(stage, *vertex, star));
    let splits: Vec<_> = corners.filter_map(|corner| Some((corner.best()?, corner))).collect();
    let mut split = (!splits.is_empty()).then(|| body.clone())?;
    splits.iter().for_each(|(triangles, corner)| corner.apply(&mut split, triangles));
    Some(split)
}

impl Corner {
    fn new(stage: &Stage, vertex: VertexId, star: &[EdgeId]) -> Option<Self> {
        let (body, point) = (&stage.state.body, stage.state.body.vertices[vertex].point);
        let faces = body.faces_of(star);
        let is_open = |edge: &EdgeId| body.edges[*edge].ends[0] != body.edges[*edge].ends[1];
        let by =
            (faces.len() == star.len() && star.iter().all(is_open)).then(|| common_offset(stage, &faces, point))??;
        let leaving = |edge: EdgeId| Coedge { edge, forward: body.edges[edge].ends[0] == vertex };
        let walker = |edge: EdgeId| body.edges[edge].faces[usize::from(!leaving(edge).forward)];
        let next =
            |&edge: &EdgeId| star.iter().copied().find(|it| walker(*it) == body.edges[edge].across(walker(edge)));
        let ring: Vec<_> =
            std::iter::successors(Some(star[0]), next).take(star.len()).map(|it| (walker(it), it)).collect();
        faces.iter().all(|face| ring.iter().any(|it| it.0 == *face)).then(|| Self {
            vertex,
            normals: ring.iter().map(|(face, _)| body.faces[*face].normal(point) * by.signum()).collect(),
            rays: ring.iter().map(|(_, edge)| body.span(leaving(*edge)).heading(0.0)).collect(),
            smooth: ring.iter().map(|(_, edge)| body.tangent_at(body.edges[*edge].faces, point)).collect(),
            least: (tolerance::TOUCH + 2.0 * body.widest_gap(star.iter().copied())) / by.abs(),
            ring,
        })
    }

    /// Of the splits that leave every border simple, the one with the shortest new edges.
    fn best(&self) -> Option<Split> {
        let place = |triangles: Vec<Triangle>| triangles.into_iter().map(|it| Some((it, self.meeting(it)?))).collect();
        let splits = triangulations(0, self.ring.len() - 1).into_iter().filter_map(place);
        let length = |split: &Split| diagonals(split).map(|[a, b]| (split[a].1 - split[b].1).norm()).sum::<f64>();
        let simple = splits.filter(|split| (0..self.ring.len()).all(|face| self.is_simple(split, face)));
        simple.min_by(|a, b| length(a).total_cmp(&length(b))).filter(|split| length(split) > self.least)
    }

    /// Where three faces meet. A tangent join goes straight along its normal.
    fn meeting(&self, triangle: Triangle) -> Option<Vector> {
        let next = |i: usize| (i + 1) % self.ring.len();
        let mut rows = triangle.map(|i| (self.normals[i], 1.0));
        for (row, i) in
            triangle.into_iter().enumerate().filter(|(_, i)| self.smooth[*i] && triangle.contains(&next(*i)))
        {
            rows[row] = ((self.normals[i] + self.normals[next(i)]).cross(&self.rays[i]) / 2.0, 0.0);
        }
        let matrix = Matrix3::from_rows(&rows.map(|row| row.0.transpose()));
        let inverse = (matrix.determinant().abs() > FLAT_CORNER).then(|| matrix.try_inverse())??;
        Some(inverse * Vector::from(rows.map(|row| row.1)))
    }

    /// The corners that a face passes, from the edge by which it arrives to that by which it leaves.
    fn passed(&self, split: &Split, face: usize) -> Vec<usize> {
        let count = self.ring.len();
        let mut own: Vec<usize> = (0..split.len()).filter(|i| split[*i].0.contains(&face)).collect();
        own.sort_by_key(|i| split[*i].0.iter().map(|other| (face + count - other) % count).sum::<usize>());
        own
    }

    fn is_simple(&self, split: &Split, face: usize) -> bool {
        let mut points: Vec<Vector> = self.passed(split, face).into_iter().map(|i| split[i].1).collect();
        points.dedup_by(|a, b| (*a - *b).norm() <= self.least);
        points.insert(0, points[0] + self.rays[(face + self.ring.len() - 1) % self.ring.len()] * FAR);
        points.push(points[points.len() - 1] + self.rays[face] * FAR);
        let plane = Frame::along(Point::origin(), self.normals[face]);
        let flat: Vec<Vector2<f64>> = points.into_iter().map(|point| plane.local(point.into()).xy()).collect();
        let turns_back = |it: &[Vector2<f64>]| {
            ((it[1] - it[0]).normalize() + (it[2] - it[1]).normalize()).norm() <= tolerance::TANGENT
        };
        let parts = |a: &[Vector2<f64>], b: &[Vector2<f64>]| {
            (a[1] - a[0]).perp(&(b[0] - a[0])) * (a[1] - a[0]).perp(&(b[1] - a[0])) <= 0.0
        };
        let crosses =
            |(i, a): (usize, &[Vector2<f64>])| flat.windows(2).skip(i + 2).any(|b| parts(a, b) && parts(b, a));
        flat.len() == 3 || !flat.windows(3).any(turns_back) && !flat.windows(2).enumerate().any(crosses)
    }

    fn apply(&self, body: &mut Body, split: &Split) {
        let (point, count) = (body.vertices[self.vertex].point, self.ring.len());
        let mut sets = UnionFind::new(split.len());
        for [a, b] in diagonals(split).filter(|[a, b]| (split[*a].1 - split[*b].1).norm() <= self.least) {
            sets.union(a, b);
        }
        let mut vertices = BTreeMap::from([(sets.find(0), self.vertex)]);
        let vertex = |i: usize| {
            *vertices.entry(sets.find(i)).or_insert_with(|| body.vertices.push(Vertex { point, entity: None }))
        };
        let vertices: Vec<VertexId> = (0..split.len()).map(vertex).collect();

        let mut edges: BTreeMap<[usize; 2], EdgeId> = BTreeMap::new();
        for (place, &(face, leaving)) in self.ring.iter().enumerate() {
            let passed = self.passed(split, place);
            let mut coedges = Vec::new();
            for (from, to) in passed.windows(2).map(|it| (it[0], it[1])).filter(|it| vertices[it.0] != vertices[it.1]) {
                let other = split[from].0.into_iter().find(|it| *it != place && split[to].0.contains(it));
                let faces = [face, self.ring[other.unwrap_or((place + 1) % count)].0];
                let line = Curve::Line { origin: point, direction: (split[to].1 - split[from].1).normalize() };
                let new = || Edge::new(Span::new(line, 0.0, tolerance::EXACT), [vertices[from], vertices[to]], faces);
                let edge = *edges.entry([from.min(to), from.max(to)]).or_insert_with(|| body.edges.push(new()));
                coedges.push(Coedge { edge, forward: body.edges[edge].faces[0] == face });
            }
            let edge = &mut body.edges[leaving];
            let side = usize::from(edge.faces[0] != face);
            (edge.ends[side], edge.entity) = (vertices[passed[passed.len() - 1]], None);
            for walk in Arc::make_mut(&mut body.faces[face].loops) {
                if let Some(at) = walk.iter().position(|coedge| coedge.edge == leaving) {
                    walk.insert_from_slice(at, &coedges);
                }
            }
            body.faces[face].touch();
        }
    }
}

/// Every way to cut the polygon of the places from `first` to `last` into triangles.
fn triangulations(first: usize, last: usize) -> Vec<Vec<Triangle>> {
    let mut all = if last == first + 1 { vec![Vec::new()] } else { Vec::new() };
    for apex in first + 1..last {
        let right = triangulations(apex, last);
        for left in triangulations(first, apex) {
            all.extend(right.iter().map(|right| [&left[..], right, &[[first, apex, last]]].concat()));
        }
    }
    all
}

/// Each new edge, as the two corners that it joins.
fn diagonals(split: &Split) -> impl Iterator<Item = [usize; 2]> {
    let pairs = (0..split.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
    pairs.filter(|[a, b]| split[*a].0.iter().filter(|it| split[*b].0.contains(it)).count() == 2)
}
