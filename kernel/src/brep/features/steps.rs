//! Counterbores and countersinks: the steps by which a hole widens towards a mouth.

use rustc_hash::FxHashSet;

use super::{ALIGNED, FeatureKind, Item};
use crate::brep::{Body, FaceId};
use crate::geometry::{Point, Surface, Vector, tolerance};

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
        let cones = seeds.iter().filter(|face| matches!(self.faces[**face].surface, Surface::Cone { .. }));
        let mut bores = Vec::from_iter(cones.flat_map(|cone| self.neighbours(*cone)).chain(seeds.iter().copied()));
        bores.sort_unstable();
        let mut items = Vec::new();
        for hole in self.round_features(bores.into_iter(), FeatureKind::Hole).iter().filter(|it| it.faces.len() > 1) {
            for descent in [1.0, -1.0].into_iter().filter_map(|way| Descent::of(self, hole, way)) {
                items.extend(descent.bands.iter().filter(|band| seeds.contains(&band.face)).filter_map(|band| {
                    if kind == FeatureKind::Counterbore { descent.counterbore(band) } else { descent.countersink(band) }
                }));
            }
        }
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
        let bore_top = self.narrower_below(wall, radius)?;
        let below = |level: f64| {
            let is_between = move |band: &&Band| band.low >= level - ALIGNED && band.high <= wall.low + ALIGNED;
            self.bands.iter().filter(is_between).filter(|band| band.bore.is_none())
        };
        let flats = || below(bore_top).filter(|band| self.body.flat_normal(band.face).is_some());
        let flat = flats().map(|band| band.low).reduce(f64::max);
        let floor = Vec::from_iter(below(flat.unwrap_or(bore_top)).map(|band| band.face));
        let ends = if flat.is_some() { flats().map(|band| band.face).collect() } else { floor.clone() };
        let mouth = self.bands.iter().map(|band| band.high).fold(wall.high, f64::max);
        let mut faces = [&floor[..], &[wall.face]].concat();
        faces.sort_unstable();
        let (walls, sizes) = (vec![wall.face], self.sized(wall.face, radius, [flat.unwrap_or(wall.low), mouth]));
        (!floor.is_empty()).then_some(Item { faces, walls, ends, ..sizes })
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
        Some(Item { walls, ends: vec![cone.face], ..self.sized(cone.face, radius, [cone.low, mouth]) })
    }

    fn sized(&self, face: FaceId, radius: f64, [low, high]: [f64; 2]) -> Item {
        let axis = Some((self.origin + self.up * f64::midpoint(low, high), self.up));
        Item { radius: Some(radius), depth: Some(high - low), axis, ..Item::of(face) }
    }
}
