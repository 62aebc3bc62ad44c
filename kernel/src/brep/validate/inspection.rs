//! What the rules share: a body, the region to check, and which things there are near each other.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::region::Region;
use crate::brep::{Body, Border, EdgeId, FaceId, Side};
use crate::geometry::crossing::Hit;
use crate::geometry::{Aabb, Point, Span, Surface, overlaps, tolerance};

/// A point is clearly in a face, or clearly out of it, if it is this many gaps from the border.
const GAPS_CLEAR: f64 = 5.0;

pub(super) struct Inspection<'a> {
    pub body: &'a Body,
    pub region: &'a Region,
    /// The body that this one was edited from, or else this one.
    pub earlier: &'a Body,
    nearby: OnceCell<Nearby>,
    borders: RefCell<FxHashMap<FaceId, Rc<Outline>>>,
}

/// The border of a face, and the edge of each of its spans.
type Outline = (Border, Vec<EdgeId>);

/// The pairs whose boxes meet, of which at least one is in the region.
pub(super) struct Nearby {
    /// An edge, and a face that it does not bound.
    pub edges: Vec<(EdgeId, FaceId)>,
    /// Two faces, with the box in which they may meet.
    pub faces: Vec<([FaceId; 2], Aabb)>,
}

impl<'a> Inspection<'a> {
    pub fn new(body: &'a Body, region: &'a Region, earlier: &'a Body) -> Self {
        Self { body, region, earlier, nearby: OnceCell::new(), borders: RefCell::default() }
    }

    /// The faces of the region whose surfaces are known.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> {
        self.region.faces.keys().copied().filter(|face| self.is_known(*face))
    }

    pub fn is_known(&self, face: FaceId) -> bool {
        !matches!(self.body.faces[face].surface, Surface::Unknown)
    }

    /// How near anything must come to an edge to touch it.
    pub fn gap(&self, edge: EdgeId) -> f64 {
        tolerance::TOUCH + 2.0 * self.body.edge_gap(edge)
    }

    /// The same for the sloppiest edge of a face.
    pub fn face_gap(&self, face: FaceId) -> f64 {
        self.body.faces[face].coedges().map(|coedge| self.gap(coedge.edge)).fold(tolerance::TOUCH, f64::max)
    }

    /// Where a point of a face's surface lies. It is on the border unless it is clearly to one side.
    pub fn locate(&self, id: FaceId, point: Point, gap: f64) -> Side {
        let face = &self.body.faces[id];
        if self.body.face_bounds(id).distance(point) > GAPS_CLEAR * gap {
            return Side::Outside;
        }
        let border = || Rc::new((self.body.border(face.coedges()), face.coedges().map(|it| it.edge).collect()));
        let entry = self.borders.borrow_mut().entry(id).or_insert_with(border).clone();
        match entry.0.facing(point, |at| face.normal(at)) {
            Some((edge, _, distance)) if distance <= GAPS_CLEAR * gap.max(self.gap(entry.1[edge])) => Side::On,
            Some((_, false, _)) => Side::Outside,
            _ => Side::Inside,
        }
    }

    /// Where a span meets a face's surface, near the face.
    pub fn hits(&self, span: &Span, face: FaceId, gap: f64) -> Vec<Hit> {
        let surface = &self.body.faces[face].surface;
        if surface.frame().is_some() {
            return span.hits(surface, gap);
        }
        // Far from its face, a free-form surface is slow to ask and means nothing.
        let near = span.within(self.body.face_bounds(face).grown(100.0 * gap));
        near.map_or_else(Vec::new, |near| near.hits(surface, gap))
    }

    pub fn are_neighbours(&self, [a, b]: [FaceId; 2]) -> bool {
        let is_simpler = self.body.faces[a].loops.len() <= self.body.faces[b].loops.len();
        let [simpler, other] = if is_simpler { [a, b] } else { [b, a] };
        self.body.neighbours(simpler).any(|face| face == other)
    }

    /// A box round all that a face of the region may have gained.
    pub fn zones(&self) -> Vec<(FaceId, Aabb)> {
        let mut changed = self.region.vacated.clone();
        for edge in self.region.edges.iter().map(|edge| &self.body.edges[*edge]) {
            for face in edge.faces {
                changed.entry(face).and_modify(|zone| *zone = zone.union(edge.bounds()));
            }
        }
        let zone = |face: FaceId| {
            // Other surfaces may bulge out of the box round a patch's border.
            let is_straight = matches!(self.body.faces[face].surface, Surface::Plane(_) | Surface::Cylinder { .. });
            let patch = changed.get(&face).filter(|_| is_straight && !self.region.faces[&face]);
            let bounds = self.body.face_bounds(face);
            (face, patch.map_or(bounds, |patch| patch.intersection(bounds)).grown(tolerance::KNIT))
        };
        self.faces().map(zone).collect()
    }

    pub fn nearby(&self) -> &Nearby {
        self.nearby.get_or_init(|| {
            let (body, zones) = (self.body, self.zones());
            let all = zones.iter().fold(Aabb::EMPTY, |all, (_, zone)| all.union(*zone));
            let faces = body.faces.ids().filter(|face| self.is_known(*face));
            let faces = faces.map(|face| (face, body.face_bounds(face).grown(tolerance::KNIT)));
            let faces: Vec<(FaceId, Aabb)> = faces.filter(|(_, bounds)| bounds.meets(&all)).collect();
            let coedges = faces.iter().flat_map(|(face, _)| body.faces[*face].coedges()).filter(|it| it.forward);
            let edges = coedges.map(|it| (it.edge, body.edges[it.edge].bounds())).filter(|(_, it)| it.meets(&all));
            let (changed, others): (Vec<_>, Vec<_>) = edges.partition(|(edge, _)| self.region.edges.contains(edge));

            let edges = meeting(&changed, &faces).chain(meeting(&others, &zones)).map(|(edge, face, _)| (edge, face));
            let edges = edges.filter(|(edge, face)| !body.edges[*edge].faces.contains(face)).collect();
            let is_new = |(a, b, _): &(FaceId, FaceId, Aabb)| a < b || a > b && self.region.faces.get(b) != Some(&true);
            let faces = meeting(&zones, &faces).filter(is_new).map(|(a, b, within)| ([a, b], within)).collect();
            Nearby { edges, faces }
        })
    }
}

/// The pairs whose boxes meet, with what the boxes share.
pub(super) fn meeting<A: Copy, B: Copy>(a: &[(A, Aabb)], b: &[(B, Aabb)]) -> impl Iterator<Item = (A, B, Aabb)> {
    let (first, second): (Vec<Aabb>, Vec<Aabb>) =
        (a.iter().map(|it| it.1).collect(), b.iter().map(|it| it.1).collect());
    overlaps(&first, &second).into_iter().map(|(i, j)| (a[i].0, b[j].0, a[i].1.intersection(b[j].1)))
}
