//! Counterbores and countersinks: the steps by which a hole widens towards a mouth.

use rustc_hash::FxHashSet;

use super::surround::Region;
use super::{ALIGNED, FeatureKind, Item};
use crate::brep::{Body, FaceId};
use crate::geometry::{Point, Surface, Vector, tolerance};

/// The ledges that let a printer bridge a counterbore's floor are a few layers deep in all: less than this, in mm.
const DEEPEST_BRIDGE: f64 = 1.5;

/// A hole seen from one of its ends.
struct Descent<'a> {
    body: &'a Body,
    /// A point of the axis.
    origin: Point,
    /// Along the axis, out of that end.
    up: Vector,
    /// Each face of the hole.
    bands: Vec<Band>,
}

/// One face of a hole, between two heights.
struct Band {
    face: FaceId,
    low: f64,
    high: f64,
    /// Its radius, if it is a bore.
    bore: Option<f64>,
}

impl Body {
    /// The counterbores or countersinks that have a face among `seeds`.
    pub(super) fn steps(&self, seeds: FxHashSet<FaceId>, kind: FeatureKind) -> Vec<Item> {
        // A step that is broken open cannot lead to its hole, but the bore beside it, or beyond a bevel, can.
        let is_bevel =
            |face: &FaceId| matches!(self.faces[*face].surface, Surface::Cone { .. } | Surface::Torus { .. });
        let mut bores: Region =
            seeds.iter().flat_map(|face| self.neighbours(*face)).chain(seeds.iter().copied()).collect();
        bores.extend(Vec::from_iter(bores.iter().copied().filter(is_bevel).flat_map(|face| self.neighbours(face))));
        let mut items = Vec::new();
        for hole in self.round_features(bores.into_iter(), FeatureKind::Hole).iter() {
            for descent in [1.0, -1.0].into_iter().filter_map(|way| Descent::of(self, hole, way)) {
                items.extend(descent.bands.iter().filter(|band| seeds.contains(&band.face)).filter_map(|band| {
                    if kind == FeatureKind::Counterbore { descent.counterbore(band) } else { descent.countersink(band) }
                }));
            }
        }
        // Two holes that break into each other may share a step.
        let mut seen = FxHashSet::default();
        items.retain(|item| seen.insert(item.walls[0]));
        items
    }
}

impl<'a> Descent<'a> {
    /// `None` if the hole is closed at that end.
    fn of(body: &'a Body, hole: &Item, way: f64) -> Option<Self> {
        let (origin, up) = hole.axis.map(|(origin, direction)| (origin, direction * way))?;
        let band = |&face: &FaceId| {
            let [low, high] = body.heights(&[face], up).map(|height| height - origin.coords.dot(&up));
            Band { face, low, high, bore: body.bore_radius(face) }
        };
        let bands: Vec<Band> = hole.faces.iter().map(band).collect();
        let is_closed = bands.iter().any(|band| hole.ends.contains(&band.face) && band.low > 0.0);
        (!is_closed).then_some(Self { body, origin, up, bands })
    }

    /// The top of the nearest bore below a band that is narrower than `radius`, unless there is such a bore above it.
    /// Then the band is part of a groove.
    fn narrower_below(&self, band: &Band, radius: f64) -> Option<f64> {
        let is_narrower = |other: &&Band| other.bore.is_some_and(|bore| bore < radius - tolerance::SAME_SURFACE);
        let mut narrower = self.bands.iter().filter(is_narrower);
        let top = narrower.clone().map(|other| other.high).reduce(f64::max)?;
        narrower.all(|other| other.low < band.low).then_some(top)
    }

    fn counterbore(&self, wall: &Band) -> Option<Item> {
        let radius = wall.bore?;
        let Some(bore_top) = self.narrower_below(wall, radius) else { return self.bridged(wall, radius) };
        let below = |level: f64| {
            let is_between = move |band: &&Band| band.low >= level - ALIGNED && band.high <= wall.low + ALIGNED;
            self.bands.iter().filter(is_between).filter(|band| band.bore.is_none())
        };
        let flats = || below(bore_top).filter(|band| self.body.flat_normal(band.face).is_some());
        let flat = flats().map(|band| band.low).reduce(f64::max);
        let floor = Vec::from_iter(below(flat.unwrap_or(bore_top)).map(|band| band.face));
        let ends = if flat.is_some() { flats().map(|band| band.face).collect() } else { floor.clone() };
        let mut faces = [&floor[..], &[wall.face]].concat();
        faces.sort_unstable();
        let (walls, sizes) = (vec![wall.face], self.sized(wall.face, radius, [flat.unwrap_or(wall.low), self.mouth()]));
        (!floor.is_empty()).then_some(Item { faces, walls, ends, ..sizes })
    }

    fn mouth(&self) -> f64 {
        self.bands.iter().map(|band| band.high).fold(f64::NEG_INFINITY, f64::max)
    }

    /// A counterbore whose floor steps down to the bore in flat ledges, so that it prints without support.
    fn bridged(&self, wall: &Band, radius: f64) -> Option<Item> {
        let body = self.body;
        let height = |point: Point| (point - self.origin).dot(&self.up);
        let off_axis = |point: Point| (point - self.origin).cross(&self.up).norm();
        let is_low =
            |point: Point| off_axis(point) <= radius + ALIGNED && (height(point) - wall.low).abs() <= DEEPEST_BRIDGE;
        let is_ledge = |face: FaceId| body.flat_normal(face).is_some() && body.outline(face).all(is_low);
        let (mut ledges, mut open, mut has_bore) = (Region::new(), vec![wall.face], false);
        while let Some(face) = open.pop() {
            for next in body.neighbours(face) {
                if let Surface::Cylinder { frame, radius: own } = &body.faces[next].surface {
                    has_bore |= *own < radius - ALIGNED && off_axis(frame.origin) <= ALIGNED && body.goes_round(next);
                } else if !ledges.contains(&next) && is_ledge(next) {
                    ledges.insert(next);
                    open.push(next);
                }
            }
        }
        let faces_up =
            |face: &FaceId| body.flat_normal(*face).is_some_and(|normal| (normal - self.up).norm() <= ALIGNED);
        let ends = Vec::from_iter(ledges.iter().copied().filter(faces_up));
        let seat =
            ends.iter().flat_map(|face| body.outline(*face)).map(height).reduce(f64::max).filter(|_| has_bore)?;
        let faces = Vec::from_iter(Region::from_iter(ledges.into_iter().chain([wall.face])));
        Some(Item { faces, walls: vec![wall.face], ends, ..self.sized(wall.face, radius, [seat, self.mouth()]) })
    }

    fn countersink(&self, cone: &Band) -> Option<Item> {
        let (body, face) = (self.body, &self.body.faces[cone.face]);
        if cone.bore.is_some() || !matches!(face.surface, Surface::Cone { .. }) {
            return None;
        }
        let height = |point: &Point| (point - self.origin).dot(&self.up);
        let rim = body.extremes(cone.face, self.up).into_iter().max_by(|a, b| height(a).total_cmp(&height(b)))?;
        let radius = (rim - self.origin).cross(&self.up).norm();
        self.narrower_below(cone, radius).filter(|_| face.normal(rim).dot(&self.up) > 0.0)?;
        let beside = |band: &&Band| body.neighbours(cone.face).any(|face| face == band.face);
        // A cone that rises from a floor only bevels the corner of a counterbore.
        self.bands.iter().filter(beside).find(|band| band.low < cone.low - ALIGNED)?;
        // The head of a screw may be sunk further, below a short wall.
        let recess = self.bands.iter().filter(beside).find(|band| band.bore.is_some() && band.low > cone.low);
        let (walls, mouth) = (vec![recess.unwrap_or(cone).face], recess.unwrap_or(cone).high);
        let faces = Vec::from_iter(Region::from([cone.face, walls[0]]));
        Some(Item { faces, walls, ends: vec![cone.face], ..self.sized(cone.face, radius, [cone.low, mouth]) })
    }

    fn sized(&self, face: FaceId, radius: f64, [low, high]: [f64; 2]) -> Item {
        let axis = Some((self.origin + self.up * f64::midpoint(low, high), self.up));
        Item { radius: Some(radius), depth: Some(high - low), axis, ..Item::of(face) }
    }
}
