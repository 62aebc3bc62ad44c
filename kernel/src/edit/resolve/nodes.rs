//! The points at which candidate curves end or meet.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::candidate_curve::CandidateCurve;
use super::groups::SurfaceGroups;
use super::scene::Scene;
use crate::brep::{FaceId, VertexId};
use crate::geometry::crossing::{Cut, Junction, STEEP, junctions};
use crate::geometry::effort::{self, Spent};
use crate::geometry::{Aabb, Curve, Point, Span, Surface, overlaps, tolerance};

/// How much farther than its gap a sloppy edge may pass from a corner or a curve that its surfaces are known to share.
pub(super) const LENIENCE: f64 = 8.0;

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

/// The nodes on one candidate curve, each after its parameter, in the order of travel.
pub(super) type Stops = Vec<(f64, usize)>;

/// For a candidate curve that is an edge, the nodes at its ends.
type Ends = Option<[usize; 2]>;

/// All the nodes, and the stops of each candidate curve.
pub(super) fn find(
    scene: &Scene,
    groups: &SurfaceGroups,
    candidates: &[CandidateCurve],
) -> Result<(Vec<Node>, Vec<Stops>), Spent> {
    let on = candidates.iter().map(|candidate| groups.beside(candidate.faces)).collect();
    let bounds = candidates.iter().map(|candidate| candidate.bounds).collect();
    let mut finder = Finder { scene, groups, candidates, on, bounds, nodes: Vec::new() };
    let ends = finder.add_ends();
    finder.add_junctions(finder.junctions()?)?;
    let mut stops = finder.inner_stops(&ends)?;
    finder.open_rings(&ends, &mut stops);
    for ((stops, candidate), ends) in stops.iter_mut().zip(candidates).zip(ends) {
        put_in_order(stops, &candidate.span, ends);
    }
    Ok((finder.nodes, stops))
}

struct Finder<'a> {
    scene: &'a Scene<'a>,
    groups: &'a SurfaceGroups,
    candidates: &'a [CandidateCurve],
    /// For each candidate curve, the surface group of each of its faces that takes part.
    on: Vec<[Option<usize>; 2]>,
    bounds: Vec<Aabb>,
    nodes: Vec<Node>,
}

impl Finder<'_> {
    /// Whether both of a candidate curve's faces take part. Any other candidate curve is an edge that is known to cross
    /// no other edge.
    fn is_active(&self, candidate: usize) -> bool {
        self.on[candidate].iter().all(Option::is_some)
    }

    fn active(&self) -> Vec<usize> {
        (0..self.candidates.len()).filter(|&candidate| self.is_active(candidate)).collect()
    }

    fn add_ends(&mut self) -> Vec<Ends> {
        let (before, after) = (self.scene.before(), &self.scene.trial.body);
        let is_still = |vertex: VertexId| after.vertices[vertex].point == before.vertices[vertex].point;
        let mut ends: Vec<Ends> = self.candidates.iter().map(|candidate| candidate.edge.map(|_| [0; 2])).collect();
        let edges = (0..ends.len()).filter(|&i| ends[i].is_some());
        let mut order: Vec<(usize, usize)> = edges.flat_map(|i| [(i, 0), (i, 1)]).collect();
        // Vertices that stay come first, so that whatever lands on one takes its name.
        let rank = |vertex: Option<VertexId>| vertex.map_or(2, |vertex| u8::from(!is_still(vertex)));
        order.sort_by_key(|&(i, side)| (rank(self.candidates[i].ends[side]), !self.is_active(i)));

        let mut of_vertex: BTreeMap<VertexId, usize> = BTreeMap::new();
        let mut landings: Vec<usize> = Vec::new();
        for (i, side) in order {
            let (candidate, is_active) = (&self.candidates[i], self.is_active(i));
            let vertex = candidate.ends[side];
            let point = vertex.map_or_else(|| candidate.span.point(side as f64), |vertex| after.vertices[vertex].point);
            let still = vertex.is_some_and(is_still);
            let near = |node: &usize| self.nodes[*node].distance(point) <= self.nodes[*node].gap + candidate.gap;
            let landed = || (is_active && !still).then(|| landings.iter().copied().find(near)).flatten();
            let known = vertex.and_then(|vertex| of_vertex.get(&vertex).copied()).or_else(landed);
            let node = known.unwrap_or(self.nodes.len());
            if known.is_none() {
                self.nodes.push(Node { vertex, still, ..Node::new(point, 0.0) });
                landings.extend(is_active.then_some(node));
            }
            self.nodes[node].gap = self.nodes[node].gap.max(candidate.gap);
            self.nodes[node].surfaces.extend(candidate.faces.map(|face| self.groups.leader(face)));
            of_vertex.extend(vertex.map(|vertex| (vertex, node)));
            ends[i].iter_mut().for_each(|ends| ends[side] = node);
        }
        ends
    }

    /// The one surface group on which an active candidate curve may cross another. Each pair is answered one way round
    /// only.
    fn crossing_group(&self, [active, other]: [usize; 2]) -> Option<usize> {
        let trial = self.scene.trial;
        let as_it_was = |candidate: usize| {
            let edge = self.candidates[candidate].edge;
            edge.is_some_and(|edge| !trial.changed.contains_key(&edge) && !trial.lost_edges.contains(&edge))
        };
        let mut shared = self.on[active].into_iter().flatten().filter(|group| self.on[other].contains(&Some(*group)));
        // Branches of one section cross only where its surfaces are tangent, as the two ellipses of equal bores do.
        let is_conic = |candidate: usize| {
            let CandidateCurve { edge, span, .. } = &self.candidates[candidate];
            edge.is_none() && matches!(span.curve, Curve::Ellipse { .. })
        };
        let group = shared.next().filter(|_| shared.next().is_none() || is_conic(active) && is_conic(other))?;
        let may_cross = if self.is_active(other) { active < other } else { self.candidates[active].edge.is_none() };
        (may_cross && !(as_it_was(active) && as_it_was(other))).then_some(group)
    }

    /// Every crossing of two candidate curves, with the two.
    fn junctions(&self) -> Result<Vec<(Junction, [usize; 2])>, Spent> {
        let active = self.active();
        let mut cuts: BTreeMap<(usize, usize), Cut> = BTreeMap::new();
        let mut found = Vec::new();
        for (i, j) in overlaps(&active.iter().map(|&i| self.bounds[i]).collect::<Vec<_>>(), &self.bounds) {
            effort::check()?;
            let pair = [active[i], j];
            let Some(group) = self.crossing_group(pair) else { continue };
            let (surface, candidates) = (&self.groups.all[group].surface, pair.map(|k| &self.candidates[k]));
            let [a, b] = pair.map(|k| {
                let other = self.candidates[k].faces[usize::from(self.on[k][0] == Some(group))];
                let cut = || Cut::new(&self.candidates[k].span, surface, self.scene.stage.surface(other));
                *cuts.entry((k, group)).or_insert_with(cut)
            });
            let is_one_section = self.on[pair[0]].iter().all(|group| self.on[pair[1]].contains(group));
            let [a, b] = [a, b].map(|cut| Cut { by: cut.by.filter(|_| !is_one_section), ..cut });
            // Edges of a flat face that end the edit touching get a vertex there. On the way, a touch is left for
            // another window.
            let ends_touching = |junction: &Junction| {
                self.scene.trial.t >= 1.0
                    && matches!(surface, Surface::Plane(_))
                    && junction.sine <= tolerance::TANGENT
                    && candidates
                        .iter()
                        .all(|candidate| candidate.edge.is_some() && is_inner(&candidate.span, junction.point))
            };
            // A search along a closed section sees only a touch where that starts and ends.
            let is_at_seam = |junction: &Junction| {
                junction.sine >= STEEP
                    && candidates.iter().any(|it| {
                        it.edge.is_none()
                            && is_closed(&it.span)
                            && (it.span.point(0.0) - junction.point).norm() <= candidates[0].gap + candidates[1].gap
                    })
            };
            let all = junctions(surface, a, b, candidates[0].gap + candidates[1].gap).into_iter();
            found.extend(
                all.filter(|it| it.through || ends_touching(it) || is_at_seam(it)).map(|junction| (junction, pair)),
            );
        }
        Ok(found)
    }

    /// Gives each junction a node: the nearest that may stand for it, or else a new one.
    fn add_junctions(&mut self, mut junctions: Vec<(Junction, [usize; 2])>) -> Result<(), Spent> {
        // A corner is found from each of its surfaces; the steepest crossing places it best.
        junctions.sort_by(|a, b| b.0.sine.total_cmp(&a.0.sine));
        let (mut claims, mut rough) = (BTreeSet::new(), BTreeSet::new());
        for (Junction { point, sine, .. }, pair) in junctions {
            effort::check()?;
            effort::spend(self.nodes.len() as i64 / 2);
            let candidates = pair.map(|k| &self.candidates[k]);
            let gap = candidates[0].gap + candidates[1].gap;
            let surfaces = candidates.map(|candidate| candidate.faces.map(|face| self.groups.leader(face))).concat();
            let off = |node: &Node| {
                candidates.iter().map(|candidate| candidate.span.distance(node.point)).fold(0.0, f64::max)
            };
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
            let is_exact = candidates.iter().all(|it| !matches!(it.span.curve, Curve::Spline(_)));
            let candidates = self.nodes.iter().enumerate().filter(stands_for);
            let nearest = candidates.min_by(|a, b| a.1.distance(point).total_cmp(&b.1.distance(point)));
            let index = nearest.map_or(self.nodes.len(), |(index, _)| index);
            if index == self.nodes.len() {
                self.nodes.push(Node::new(point, gap / 2.0));
                rough.extend((!is_exact).then_some(index));
            } else if is_exact && self.nodes[index].distance(point) <= tolerance::TOUCH && rough.remove(&index) {
                // Lines and conics place it better than a fitted curve can, however steeply that crosses.
                self.nodes[index].point = point;
            }
            claims.insert((index, pair));
            let node = &mut self.nodes[index];
            node.gap = node.gap.max(off(node));
            node.surfaces.extend(surfaces);
        }
        Ok(())
    }

    /// The parameter at which a candidate curve passes through a node, if it does.
    fn stop(&self, candidate: usize, node: &Node) -> Option<f64> {
        let candidate = &self.candidates[candidate];
        let gap = candidate.gap + node.gap;
        // Asking an analytic surface is far quicker than asking a curve, and most nodes in its box are nowhere near.
        let is_far =
            |surface: &Surface| surface.frame().is_some() && surface.distance(node.point).0.abs() > LENIENCE * gap;
        if candidate.faces.iter().any(|face| is_far(self.scene.stage.surface(*face))) {
            return None;
        }
        let t = candidate.span.nearest(node.point);
        (node.distance(candidate.span.curve.at(t)) <= gap).then_some(t)
    }

    /// For each candidate curve, the nodes on it other than its ends.
    fn inner_stops(&self, ends: &[Ends]) -> Result<Vec<Stops>, Spent> {
        let mut stops = vec![Stops::new(); self.candidates.len()];
        let spots: Vec<Aabb> = self.nodes.iter().map(|node| Aabb::of([node.point]).grown(node.gap)).collect();
        for (candidate, index) in overlaps(&self.bounds, &spots) {
            effort::check()?;
            let node = &self.nodes[index];
            let gap = self.candidates[candidate].gap + node.gap;
            let is_end = |end: &usize| *end == index || self.nodes[*end].distance(node.point) <= gap;
            if (self.is_active(candidate) || !node.still) && !ends[candidate].iter().flatten().any(is_end) {
                stops[candidate].extend(self.stop(candidate, node).map(|t| (t, index)));
            }
        }
        Ok(stops)
    }

    /// Gives a node to each closed section that meets nothing.
    fn open_rings(&mut self, ends: &[Ends], stops: &mut [Stops]) {
        let active = self.active();
        for (i, candidate) in self.candidates.iter().enumerate() {
            if ends[i].is_none() && stops[i].is_empty() && is_closed(&candidate.span) {
                let node = Node::new(candidate.span.point(0.0), candidate.gap);
                for &other in &active {
                    stops[other].extend(self.stop(other, &node).map(|t| (t, self.nodes.len())));
                }
                self.nodes.push(node);
            }
        }
    }
}

/// Sorts a candidate curve's inner stops, and adds its ends or, if it is closed, the way back to the first.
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
