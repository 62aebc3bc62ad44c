//! Teardrops and slots: closed rings of round and flat walls along one direction.

use std::f64::consts::{PI, TAU};

use super::surround::Region;
use super::{ALIGNED, FeatureKind, Item};
use crate::brep::{Body, Coedge, FaceId};
use crate::geometry::{Curve, Frame, Point, Surface, Vector, tolerance};

/// A ring with more walls than this is a pocket's.
const MOST_WALLS: usize = 6;
/// The end of a slot turns through half a circle to within this, and a teardrop's arc through no less.
const HALF_TURN_SLACK: f64 = 0.1;
/// A teardrop's roof is within this many radii of its axis. One of 45° reaches √2, and one of 30° reaches 2.
const HIGHEST_ROOF: f64 = 2.1;
/// A roof spans at least this angle of its arc. A bore that goes further round only has flats at one end.
const NARROWEST_ROOF: f64 = 0.3;

/// A concave cylinder.
#[derive(Clone, Copy)]
struct Arc {
    face: FaceId,
    frame: Frame,
    radius: f64,
    sweep: f64,
}

impl Body {
    /// The teardrops or slots that have a round wall among `seeds`.
    pub(super) fn profiles(&self, seeds: impl Iterator<Item = FaceId>, kind: FeatureKind) -> Vec<Item> {
        let (mut taken, mut items) = (Region::new(), Vec::new());
        for arc in seeds.filter_map(|face| self.arc(face)).filter(|arc| arc.sweep >= PI - HALF_TURN_SLACK) {
            let Some(walls) = self.ring(arc).filter(|_| !taken.contains(&arc.face)) else { continue };
            let found = if kind == FeatureKind::Slot { self.slot(&walls) } else { self.teardrop(arc, &walls) };
            if let Some((centre, sizes)) = found {
                taken.extend(&walls);
                items.push(self.completed(walls, centre, arc.frame.z, sizes));
            }
        }
        items
    }

    fn arc(&self, face: FaceId) -> Option<Arc> {
        let Surface::Cylinder { frame, radius } = self.faces[face].surface else { return None };
        self.faces[face].reversed.then(|| Arc { face, frame, radius, sweep: self.sweep(face, &frame) })
    }

    /// The walls that meet an arc and each other along its axis, at no outside corner, if they close up.
    fn ring(&self, arc: Arc) -> Option<Vec<FaceId>> {
        let along = |direction: Vector| direction.cross(&arc.frame.z).norm() <= ALIGNED;
        let is_wall = |face: FaceId| match &self.faces[face].surface {
            Surface::Plane(frame) => frame.z.dot(&arc.frame.z).abs() <= ALIGNED,
            Surface::Cylinder { frame, .. } => self.faces[face].reversed && along(frame.z),
            _ => false,
        };
        let (mut walls, mut next) = (vec![arc.face], 0);
        while let Some(&wall) = walls.get(next) {
            let is_join = |coedge: &Coedge| {
                let edge = &self.edges[coedge.edge];
                let is_upright = matches!(edge.span.curve, Curve::Line { .. }) && along(edge.span.heading(0.5));
                is_upright && is_wall(edge.across(wall)) && !self.is_convex(coedge.edge)
            };
            let joins = Vec::from_iter(self.faces[wall].coedges().filter(is_join));
            // The edges on a wall's two sides run opposite ways.
            let rises = |coedge: &Coedge| self.span(*coedge).heading(0.5).dot(&arc.frame.z) > 0.0;
            if !joins.iter().any(rises) || joins.iter().all(rises) || walls.len() > MOST_WALLS {
                return None;
            }
            for other in joins.iter().map(|coedge| self.edges[coedge.edge].across(wall)) {
                walls.extend(Some(other).filter(|other| !walls.contains(other)));
            }
            next += 1;
        }
        walls.sort_unstable();
        Some(walls)
    }

    /// A point of the axis, and the sizes.
    fn slot(&self, walls: &[FaceId]) -> Option<(Point, Item)> {
        let [a, b] = Vec::from_iter(walls.iter().filter_map(|face| self.arc(*face)))[..] else { return None };
        let is_end = |arc: Arc| (arc.sweep - PI).abs() <= HALF_TURN_SLACK && (arc.radius - a.radius).abs() <= ALIGNED;
        let (apart, _, towards) = a.frame.cylindrical(b.frame.origin);
        let (width, length) = (Some(2.0 * a.radius), Some(apart + 2.0 * a.radius));
        let sizes = Item { radius: Some(a.radius), width, length, ..Item::of(a.face) };
        (walls.len() == 4 && is_end(a) && is_end(b)).then_some((a.frame.origin + towards * (apart / 2.0), sizes))
    }

    fn teardrop(&self, arc: Arc, walls: &[FaceId]) -> Option<(Point, Item)> {
        let roof = || walls.iter().copied().filter(|face| *face != arc.face);
        // The ridge may be rounded off.
        let is_flat_or_small = |face| self.arc(face).is_none_or(|it| it.radius < arc.radius / 2.0 && it.sweep < PI);
        let is_low = |point: Point| arc.frame.cylindrical(point).0 <= HIGHEST_ROOF * arc.radius;
        // Half a circle and three flats is a keyway. A bore with one small flat is a hole.
        let is_round = (PI + HALF_TURN_SLACK..TAU - NARROWEST_ROOF).contains(&arc.sweep)
            && (walls.len() > 2 || !self.goes_round(arc.face));
        let fits = is_round && roof().all(is_flat_or_small) && roof().flat_map(|face| self.outline(face)).all(is_low);
        fits.then_some((arc.frame.origin, Item { radius: Some(arc.radius), ..Item::of(arc.face) }))
    }

    /// A ring of walls with its blends and floor, measured along `up`.
    fn completed(&self, walls: Vec<FaceId>, centre: Point, up: Vector, sizes: Item) -> Item {
        let mut region: Region = walls.iter().copied().collect();
        self.add_blends(&mut region);
        let ends = self.floors(&region);
        region.extend(&ends);
        let faces = Vec::from_iter(region);
        let [low, high] = self.heights(&faces, up);
        let axis = Some((centre + up * (f64::midpoint(low, high) - centre.coords.dot(&up)), up));
        let depth = Some(high - low).filter(|depth| *depth > tolerance::LENGTH);
        Item { faces, depth, axis, through: ends.is_empty(), walls, ends, ..sizes }
    }
}
