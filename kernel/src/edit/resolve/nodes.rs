//! The points at which strands end or meet.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::scene::Scene;
use super::sheets::Sheets;
use super::strands::Strand;
use crate::brep::{FaceId, VertexId};
use crate::geometry::crossing::{Cut, Junction, junctions};
use crate::geometry::{Aabb, Point, Span, Surface, effort, overlaps, tolerance};

/// How much farther than its gap a sloppy edge may pass from a corner that its surfaces are known to share.
const LENIENCE: f64 = 8.0;

pub(super) struct Node {
    pub point: Point,
    pub vertex: Option<VertexId>,
    pub gap: f64,
    /// Whether it is a vertex that has not moved. Two of those are never one, however near.
    still: bool,
    /// A face of each surface that it is known to lie on.
    surfaces: SmallVec<[FaceId; 4]>,
}

impl Node {
    fn new(point: Point, gap: f64) -> Self {
        Self { point, vertex: None, gap, still: false, surfaces: SmallVec::new() }
    }

    fn distance(&self, point: Point) -> f64 {
        (self.point - point).norm()
    }
}

/// The nodes on one strand, each after its parameter, in the order of travel.
pub(super) type Stops = Vec<(f64, usize)>;

/// For a strand that is an edge, the nodes at its ends.
type Ends = Option<[usize; 2]>;

/// All the nodes, and the stops of each strand.
pub(super) fn find(scene: &Scene, sheets: &Sheets, strands: &[Strand]) -> (Vec<Node>, Vec<Stops>) {
    let on = strands.iter().map(|strand| sheets.beside(strand.faces)).collect();
    let bounds = strands.iter().map(|strand| strand.bounds).collect();
    let mut finder = Finder { scene, sheets, strands, on, bounds, nodes: Vec::new() };
    let ends = finder.add_ends();
    finder.add_junctions(finder.junctions());
    let mut stops = finder.inner_stops(&ends);
    finder.open_rings(&ends, &mut stops);
    for ((stops, strand), ends) in stops.iter_mut().zip(strands).zip(ends) {
        put_in_order(stops, &strand.span, ends);
    }
    (finder.nodes, stops)
}

struct Finder<'a> {
    scene: &'a Scene<'a>,
    sheets: &'a Sheets,
    strands: &'a [Strand],
    /// For each strand, the sheet of each of its faces that takes part.
    on: Vec<[Option<usize>; 2]>,
    bounds: Vec<Aabb>,
    nodes: Vec<Node>,
}

impl Finder<'_> {
    /// Whether both of a strand's faces take part. Any other strand is an edge that is known to cross no other edge.
    fn is_active(&self, strand: usize) -> bool {
        self.on[strand].iter().all(Option::is_some)
    }

    fn active(&self) -> Vec<usize> {
        (0..self.strands.len()).filter(|&strand| self.is_active(strand)).collect()
    }

    fn add_ends(&mut self) -> Vec<Ends> {
        let (before, after) = (self.scene.before(), &self.scene.trial.body);
        let is_still = |vertex: VertexId| after.vertices[vertex].point == before.vertices[vertex].point;
        let mut ends: Vec<Ends> = self.strands.iter().map(|strand| strand.edge.map(|_| [0; 2])).collect();
        let edges = (0..ends.len()).filter(|&i| ends[i].is_some());
        let mut order: Vec<(usize, usize)> = edges.flat_map(|i| [(i, 0), (i, 1)]).collect();
        // Vertices that stay come first, so that whatever lands on one takes its name.
        let rank = |vertex: Option<VertexId>| vertex.map_or(2, |vertex| u8::from(!is_still(vertex)));
        order.sort_by_key(|&(i, side)| (rank(self.strands[i].ends[side]), !self.is_active(i)));

        let mut of_vertex: BTreeMap<VertexId, usize> = BTreeMap::new();
        let mut landings: Vec<usize> = Vec::new();
        for (i, side) in order {
            let (strand, is_active) = (&self.strands[i], self.is_active(i));
            let vertex = strand.ends[side];
            let point = vertex.map_or_else(|| strand.span.point(side as f64), |vertex| after.vertices[vertex].point);
            let still = vertex.is_some_and(is_still);
            let near = |node: &usize| self.nodes[*node].distance(point) <= self.nodes[*node].gap + strand.gap;
            let landed = || (is_active && !still).then(|| landings.iter().copied().find(near)).flatten();
            let known = vertex.and_then(|vertex| of_vertex.get(&vertex).copied()).or_else(landed);
            let node = known.unwrap_or(self.nodes.len());
            if known.is_none() {
                self.nodes.push(Node { vertex, still, ..Node::new(point, 0.0) });
                landings.extend(is_active.then_some(node));
            }
            self.nodes[node].gap = self.nodes[node].gap.max(strand.gap);
            self.nodes[node].surfaces.extend(strand.faces.map(|face| self.sheets.leader(face)));
            of_vertex.extend(vertex.map(|vertex| (vertex, node)));
            ends[i].iter_mut().for_each(|ends| ends[side] = node);
        }
        ends
    }

    /// The one sheet on which an active strand may cross another. Each pair is answered one way round only.
    fn crossing_sheet(&self, [active, other]: [usize; 2]) -> Option<usize> {
        let trial = self.scene.trial;
        let as_it_was = |strand: usize| {
            let edge = self.strands[strand].edge;
            edge.is_some_and(|edge| !trial.changed.contains_key(&edge) && !trial.lost_edges.contains(&edge))
        };
        let mut shared = self.on[active].into_iter().flatten().filter(|sheet| self.on[other].contains(&Some(*sheet)));
        let (Some(sheet), None) = (shared.next(), shared.next()) else { return None };
        let may_cross = if self.is_active(other) { active < other } else { self.strands[active].edge.is_none() };
        (may_cross && !(as_it_was(active) && as_it_was(other))).then_some(sheet)
    }

    /// Every crossing of two strands, with the two.
    fn junctions(&self) -> Vec<(Junction, [usize; 2])> {
        let active = self.active();
        let mut cuts: BTreeMap<(usize, usize), Cut> = BTreeMap::new();
        let mut found = Vec::new();
        for (i, j) in overlaps(&active.iter().map(|&i| self.bounds[i]).collect::<Vec<_>>(), &self.bounds) {
            let pair = [active[i], j];
            let Some(sheet) = self.crossing_sheet(pair) else { continue };
            let (surface, strands) = (&self.sheets.all[sheet].surface, pair.map(|k| &self.strands[k]));
            let [a, b] = pair.map(|k| {
                let other = self.strands[k].faces[usize::from(self.on[k][0] == Some(sheet))];
                let cut = || Cut::new(&self.strands[k].span, surface, self.scene.stage.surface(other));
                *cuts.entry((k, sheet)).or_insert_with(cut)
            });
            // Edges of a flat face that end the edit touching get a vertex there. On the way, a touch is left for
            // another window.
            let ends_touching = |junction: &Junction| {
                self.scene.trial.t >= 1.0
                    && matches!(surface, Surface::Plane(_))
                    && junction.sine <= tolerance::TANGENT
                    && strands.iter().all(|strand| strand.edge.is_some() && is_inner(&strand.span, junction.point))
            };
            let all = junctions(surface, a, b, strands[0].gap + strands[1].gap).into_iter();
            found.extend(all.filter(|it| it.through || ends_touching(it)).map(|junction| (junction, pair)));
        }
        found
    }

    /// Gives each junction a node: the nearest that may stand for it, or else a new one.
    fn add_junctions(&mut self, mut junctions: Vec<(Junction, [usize; 2])>) {
        // A corner is found from each of its surfaces; the steepest crossing places it best.
        junctions.sort_by(|a, b| b.0.sine.total_cmp(&a.0.sine));
        let mut claims = BTreeSet::new();
        for (Junction { point, sine, .. }, pair) in junctions.into_iter().take_while(|_| !effort::is_spent()) {
            effort::spend(self.nodes.len() as i64 / 2);
            let strands = pair.map(|k| &self.strands[k]);
            let gap = strands[0].gap + strands[1].gap;
            let surfaces = strands.map(|strand| strand.faces.map(|face| self.sheets.leader(face))).concat();
            let off = |node: &Node| strands.iter().map(|strand| strand.span.distance(node.point)).fold(0.0, f64::max);
            let widest_reach = 2.0 / sine.max(tolerance::TANGENT);
            let stands_for = |(index, node): &(usize, &Node)| {
                let (gap, distance) = (gap + node.gap, node.distance(point));
                let is_same_sloppy_corner = || {
                    gap > 4.0 * tolerance::TOUCH
                        && surfaces.iter().all(|face| node.surfaces.contains(face))
                        && !claims.contains(&(*index, pair))
                };
                let is_within = |gap: f64| distance <= gap * widest_reach && off(node) <= gap;
                distance <= gap * LENIENCE * widest_reach
                    && is_within(if is_same_sloppy_corner() { gap * LENIENCE } else { gap })
            };
            let candidates = self.nodes.iter().enumerate().filter(stands_for);
            let nearest = candidates.min_by(|a, b| a.1.distance(point).total_cmp(&b.1.distance(point)));
            let index = nearest.map_or(self.nodes.len(), |(index, _)| index);
            if index == self.nodes.len() {
                self.nodes.push(Node::new(point, gap / 2.0));
            }
            claims.insert((index, pair));
            let node = &mut self.nodes[index];
            node.gap = node.gap.max(off(node));
            node.surfaces.extend(surfaces);
        }
    }

    /// The parameter at which a strand passes through a node, if it does.
    fn stop(&self, strand: usize, node: &Node) -> Option<f64> {
        let strand = &self.strands[strand];
        let gap = strand.gap + node.gap;
        // Asking an analytic surface is far quicker than asking a curve, and most nodes in its box are nowhere near.
        let is_far =
            |surface: &Surface| surface.frame().is_some() && surface.distance(node.point).0.abs() > LENIENCE * gap;
        if strand.faces.iter().any(|face| is_far(self.scene.stage.surface(*face))) {
            return None;
        }
        let t = strand.span.nearest(node.point);
        (node.distance(strand.span.curve.at(t)) <= gap).then_some(t)
    }

    /// For each strand, the nodes on it other than its ends.
    fn inner_stops(&self, ends: &[Ends]) -> Vec<Stops> {
        let mut stops = vec![Stops::new(); self.strands.len()];
        let spots: Vec<Aabb> = self.nodes.iter().map(|node| Aabb::of([node.point]).grown(node.gap)).collect();
        for (strand, index) in overlaps(&self.bounds, &spots).into_iter().take_while(|_| !effort::is_spent()) {
            let node = &self.nodes[index];
            let gap = self.strands[strand].gap + node.gap;
            let is_end = |end: &usize| *end == index || self.nodes[*end].distance(node.point) <= gap;
            if (self.is_active(strand) || !node.still) && !ends[strand].iter().flatten().any(is_end) {
                stops[strand].extend(self.stop(strand, node).map(|t| (t, index)));
            }
        }
        stops
    }

    /// Gives a node to each closed section that meets nothing.
    fn open_rings(&mut self, ends: &[Ends], stops: &mut [Stops]) {
        let active = self.active();
        for (i, strand) in self.strands.iter().enumerate() {
            if ends[i].is_none() && stops[i].is_empty() && is_closed(&strand.span) {
                let node = Node::new(strand.span.point(0.0), strand.gap);
                for &other in &active {
                    stops[other].extend(self.stop(other, &node).map(|t| (t, self.nodes.len())));
                }
                self.nodes.push(node);
            }
        }
    }
}

/// Sorts a strand's inner stops, and adds its ends or, if it is closed, the way back to the first.
fn put_in_order(stops: &mut Stops, span: &Span, ends: Ends) {
    stops.sort_by(|a, b| (a.0 - span.start).abs().total_cmp(&(b.0 - span.start).abs()));
    if let Some([first, last]) = ends {
        stops.insert(0, (span.start, first));
        stops.push((span.end, last));
    } else if let Some(&(t, first)) = stops.first().filter(|_| is_closed(span)) {
        stops.push((t + span.end - span.start, first));
    }
}

fn is_inner(span: &Span, point: Point) -> bool {
    [0.0, 1.0].iter().all(|&end| (span.point(end) - point).norm() > tolerance::KNIT) || is_closed(span)
}

fn is_closed(span: &Span) -> bool {
    span.curve.period().is_some_and(|period| (span.end - span.start).abs() >= period * (1.0 - tolerance::EXACT))
}
