//! The candidate curves along which the surface groups may come to meet anew.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::candidate_curve::CandidateCurve;
use super::candidates::Gathering;
use super::growth::stays_tangent;
use crate::brep::{EdgeId, FaceId, VertexId};
use crate::geometry::effort::{self, Spent};
use crate::geometry::poles::poles;
use crate::geometry::{Aabb, Curve, Frame, Meeting, Point, Span, Surface, section, tolerance};

/// The most points of the faces' edges from which a section with no closed form is sought.
const MOST_SEEDS: usize = 24;
/// How far a seed is set off from an edge or a summit, in travels of the scene.
const SEED_OFFSET: f64 = 5.0;
/// How far a section of fixed faces is followed beyond what has been swept, in travels of the scene.
const BEYOND_THE_SWEEP: f64 = 10.0;

/// A curve that is this many gaps off its surfaces is not their section.
const STRAYED: f64 = 100.0;

/// The edges between each two faces, which are in ascending order.
type Joins = BTreeMap<[FaceId; 2], Vec<EdgeId>>;

/// The faces of a request, its box, and the counts of its edges and of the faces that sweep.
type Key = ([FaceId; 2], [[u64; 3]; 2], usize, usize);

/// The sections that have been found in a scene.
#[derive(Default)]
pub(in crate::edit) struct Sections(RefCell<BTreeMap<Key, Vec<CandidateCurve>>>);

/// The section of two surface groups that is wanted.
struct Request {
    /// A face of each.
    faces: [FaceId; 2],
    within: Aabb,
    /// The edges that the surface groups share.
    edges: Vec<EdgeId>,
}

impl Gathering<'_> {
    /// `edges` are those between the faces that take part.
    pub fn sections(&self, edges: &BTreeSet<EdgeId>) -> Result<Vec<CandidateCurve>, Spent> {
        let mut joins = Joins::new();
        for &edge in edges {
            joins.entry(sorted(self.scene.before().edges[edge].faces)).or_default().push(edge);
        }
        let mut requests: BTreeMap<[usize; 2], Request> = BTreeMap::new();
        for faces in self.pairs(&joins) {
            // A moving face may take over all of another's outline, but a free-form patch does not reach that far.
            let spreads = |face: FaceId| {
                let surface = self.scene.stage.surface(face);
                self.scene.moves(face) && (surface.frame().is_some() || surface.is_tube())
            };
            let within = match faces.map(spreads) {
                _ if faces.iter().all(|face| self.scene.moves(*face)) => self.shared_reach(faces),
                [true, false] => self.reach[&faces[1]],
                [false, true] => self.reach[&faces[0]],
                _ => self.shared_reach(faces),
            };
            if let [Some(a), Some(b)] = self.groups.beside(faces)
                && a != b
                && !within.is_empty()
            {
                let request = requests.entry(sorted([a, b])).or_insert(Request { faces, within, edges: Vec::new() });
                request.within = request.within.union(within);
                request.edges.extend(joins.get(&faces).into_iter().flatten());
            }
        }
        let mut sections = Vec::new();
        for request in requests.values() {
            effort::check()?;
            sections.extend(self.known_section(request));
        }
        Ok(sections)
    }

    /// The pairs of faces whose whole section is wanted.
    fn pairs(&self, joins: &Joins) -> BTreeSet<[FaceId; 2]> {
        let Self { scene, scope, .. } = self;
        let sited = scope.sites.iter().flat_map(|site| site.iter().flat_map(|&a| site.iter().map(move |&b| [a, b])));
        let mut pairs: BTreeSet<[FaceId; 2]> = sited.filter(|[a, b]| a < b).chain(joins.keys().copied()).collect();
        let (moving, fixed): (Vec<FaceId>, Vec<FaceId>) = scope.faces.iter().partition(|face| scene.moves(**face));
        for mover in moving {
            let reach = scene.bounds(mover).grown(scene.reach());
            let flat = matches!(scene.stage.surface(mover), Surface::Plane(_));
            let met = fixed.iter().filter(|face| flat || scene.bounds(**face).meets(&reach));
            pairs.extend(met.map(|&face| sorted([mover, face])));
        }
        pairs.retain(|faces| self.may_meet_anew(*faces, joins));
        pairs
    }

    /// Faces that keep their places relative to each other meet anew only where one of them is extended. If they
    /// share a line or a conic with a loose end, or an edge that follows an offset, its continuation is their section.
    fn may_meet_anew(&self, faces: [FaceId; 2], joins: &Joins) -> bool {
        let [a, b] = faces.map(|face| self.scene.stage.pose(face));
        let is_loose =
            |edge: &EdgeId| self.scene.before().edges[*edge].ends.iter().any(|end| self.scene.is_loose(*end));
        let is_spline = |edge: &EdgeId| matches!(self.scene.before().edges[*edge].span.curve, Curve::Spline(_));
        let is_known = |edge: &EdgeId| self.scene.policy.doubts_edges || !is_spline(edge);
        let is_sited = || self.scope.sites.iter().any(|site| faces.iter().all(|face| site.contains(face)));
        let lacks_continuation = |edges: &Vec<EdgeId>| match edges.iter().any(is_loose) {
            true => edges.iter().any(|edge| is_loose(edge) && is_spline(edge)),
            false => {
                is_sited()
                    && !self.opens_a_vertex()
                    && edges.iter().all(|edge| !self.scene.before().is_tangent(*edge) && is_known(edge))
            }
        };
        let is_extended = |face: &FaceId| self.growing.contains(face) || self.scope.free.contains(face);
        let is_railed = |edge: &EdgeId| self.scene.trial.rails.contains_key(edge);
        if joins.get(&faces).is_some_and(|edges| edges.iter().all(is_railed)) {
            return false;
        }
        a.is_none() || a != b || faces.iter().any(is_extended) && joins.get(&faces).is_none_or(lacks_continuation)
    }

    /// Whether a vertex of more than three sharp edges is splitting. The moving face then keeps its neighbours, so no
    /// fixed face may reach across to take the place of one.
    fn opens_a_vertex(&self) -> bool {
        let is_sharp = |edge: &EdgeId| !self.scene.before().is_tangent(*edge);
        let mut stars = self.scene.trial.lost_vertices.iter().map(|vertex| &self.scene.stage.state.front.stars[vertex]);
        stars.any(|star| star.len() > 3 && star.iter().all(is_sharp))
    }

    /// A scene is arranged several times over, and asks for most of its sections each time.
    fn known_section(&self, request: &Request) -> Vec<CandidateCurve> {
        // What is swept, and so how far a section of fixed faces goes, depends on the moving faces that take part.
        let is_fixed = request.faces.iter().all(|face| !self.scene.moves(*face));
        let sweepers = self.scope.faces.iter().filter(|face| is_fixed && self.scene.moves(**face)).count();
        let corners = [request.within.min, request.within.max].map(|corner| corner.coords.data.0[0].map(f64::to_bits));
        let mut known = self.scene.sections.0.borrow_mut();
        let key = (request.faces, corners, request.edges.len(), sweepers);
        known.entry(key).or_insert_with(|| self.section(request)).clone()
    }

    fn section(&self, request: &Request) -> Vec<CandidateCurve> {
        let (Self { scene, scope, .. }, Request { faces, within, edges }) = (self, request);
        let before = scene.before();
        let tangent = edges.iter().any(|&edge| before.is_tangent(edge) && stays_tangent(scene, edge));
        let meeting = Meeting { surfaces: faces.map(|face| scene.stage.surface(face)), tangent };
        let fixed = faces.iter().all(|face| !scene.moves(*face));
        let wanted = |point: Point| !fixed || scope.is_swept(scene, point, BEYOND_THE_SWEEP * scene.travel, |_| false);
        let seeds = || {
            let middles = edges.iter().map(|&edge| scene.trial.body.edges[edge].span.point(0.5));
            middles.chain(if tangent { Vec::new() } else { self.seeds(request, meeting, &wanted) }).collect()
        };
        let gap = tolerance::KNIT + 2.0 * before.widest_gap(edges.iter().copied());
        let candidate = |span: Span| {
            let error = [0.0, 0.5, 1.0].map(|at| meeting.gap(span.point(at))).into_iter().fold(0.0, f64::max);
            // A curve that has left its surfaces would draw in every node near it.
            (error <= STRAYED * gap).then(|| CandidateCurve::new(span, *faces, CandidateCurve::gap_of(error)))
        };
        // Faces that were tangent only at a vertex come to have a join as that splits.
        let contact = |vertex: &VertexId| {
            let round = before.faces_of(&scene.stage.state.front.stars[vertex]);
            let is_there = edges.is_empty() && faces.iter().all(|face| round.contains(face));
            is_there.then(|| section::contact(meeting.surfaces, before.vertices[*vertex].point, *within, gap))?
        };
        let joins = scene.trial.lost_vertices.iter().find_map(contact);
        section::branches(meeting, *within, seeds, &wanted, gap)
            .into_iter()
            .chain(joins)
            .filter_map(candidate)
            .collect()
    }

    /// Points near the branches that matter: where each face's edges meet the other's surface, and near the faults.
    fn seeds(
        &self,
        &Request { faces, within, .. }: &Request,
        meeting: Meeting,
        wanted: &dyn Fn(Point) -> bool,
    ) -> Vec<Point> {
        let (body, offset) = (&self.scene.trial.body, SEED_OFFSET * self.scene.travel);
        let mut seeds = Vec::new();
        let mut guesses = self.scope.seeds.clone();
        for (side, face) in faces.into_iter().map(|face| &body.faces[face]).enumerate() {
            let (own, other) = (meeting.surfaces[side], meeting.surfaces[1 - side]);
            for coedge in face.coedges().filter(|coedge| body.edges[coedge.edge].bounds().meets(&within)) {
                let span = body.span(coedge);
                let hits = span.within(within).into_iter().flat_map(|near| near.hits(other, tolerance::LENGTH));
                seeds.extend(hits.filter(|hit| hit.through).map(|hit| span.curve.at(hit.t)));
                // A join that was tangent has a branch on each side now, and none on the edge itself.
                let inward = face.inward(&span, 0.5) * offset;
                guesses.extend([0.0, 0.5].map(|at| span.point(at) + inward));
            }
            let beside = |pole: Point| own.project(pole + Frame::along(pole, own.normal(pole)).x * offset);
            guesses.extend(poles(own, other, within).into_iter().map(beside));
        }
        // On a free-form surface a search from far off is slow, and ends anywhere.
        let is_free = meeting.surfaces.iter().any(|surface| surface.frame().is_none());
        guesses.retain(|guess| within.contains(*guess) && (!is_free || wanted(*guess)));
        let mut guesses: Vec<(f64, Point)> = guesses.into_iter().map(|guess| (meeting.gap(guess), guess)).collect();
        guesses.retain(|(gap, _)| !is_free || *gap <= self.scene.reach());
        guesses.sort_by(|a, b| a.0.total_cmp(&b.0));
        seeds.extend(guesses.into_iter().take(MOST_SEEDS).map(|(_, guess)| guess));
        seeds
    }
}

fn sorted<T: Ord + Copy>([a, b]: [T; 2]) -> [T; 2] {
    [a.min(b), a.max(b)]
}
