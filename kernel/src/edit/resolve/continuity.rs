//! The cells that continuity leaves no choice about: a point that no surface has passed is on the side that it was.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_4;

use super::arrangement::{Arrangement, CUTTING, EXTENDING};
use super::groups::SurfaceGroup;
use super::scene::{Scene, Scope};
use crate::brep::{Border, FaceId, Side};
use crate::geometry::{Point, Surface, effort, tolerance};

/// Surfaces that meet at less than this sine do not show which side of their section is ahead.
const SHALLOW: f64 = 5.0 * tolerance::TANGENT;
/// A distance that falls evenly to nothing has more than this share left half-way.
const EVENLY: f64 = 0.3;
/// The parameters of points far apart on a whole sphere or torus.
const SPREAD: [(f64, f64); 3] = [(0.3, 0.9), (2.4, -0.2), (4.5, -1.0)];

/// Whether a surface that is on a point at one end of the scene, and `distance` from it at the other, is never on it in
/// between. A fillet that passes through its own likeness is, so its distance does not fall evenly.
fn passes_once(scene: &Scene, face: FaceId, point: Point, distance: f64) -> bool {
    scene.midway.surface(face).distance(point).0 / distance > EVENLY
}

/// Points of a sphere, torus or cone that are well outside its one face, and so stay outside. There is no unbounded cell
/// there to keep the face from closing up.
fn far_side(scene: &Scene, group: &SurfaceGroup) -> Vec<Point> {
    /// From farther off than this many radii, it is not clear which way round leads to the border.
    const FARTHEST: f64 = 1.2;
    let (before, &[(id, _)]) = (scene.before(), &group.faces[..]) else { return Vec::new() };
    let face = &before.faces[id];
    if let Some(apex) = face.surface.apex().filter(|_| matches!(face.surface, Surface::Cone { .. })) {
        return beside_apex(scene, group, apex).into_iter().collect();
    }
    let (Surface::Sphere { radius, .. } | Surface::Torus { minor: radius, .. }) = face.surface else {
        return Vec::new();
    };
    // Just after a ball has come free, the hole that is left in it is about as wide as a chord of that height.
    let well_outside = (8.0 * radius * scene.travel).sqrt()..FARTHEST * radius;
    let border = before.border(face.coedges());
    let is_outside = |point: &Point| {
        face.surface.distance(*point).0.abs() <= tolerance::LENGTH
            && border.facing(*point, |at| face.normal(at)).is_some_and(|it| !it.1 && well_outside.contains(&it.2))
    };
    let (u, v) = face.surface.parameters(before.inner_point(id));
    let meridian = (1..8).map(|step| face.surface.eval(u, v + f64::from(step) * FRAC_PI_4).0);
    let moved = |then: Point| group.surface.project(scene.stage.pose(id).map_or(then, |pose| pose * then));
    meridian.filter(is_outside).map(moved).collect()
}

/// A point near the `apex` that a cone had, if its one face was well clear of that. It would close up over its tip.
fn beside_apex(scene: &Scene, group: &SurfaceGroup, apex: Point) -> Option<Point> {
    let (before, id) = (scene.before(), group.faces[0].0);
    let edges = before.faces[id].coedges().map(|coedge| &before.edges[coedge.edge].span);
    let rim = edges
        .map(|span| span.curve.at(span.nearest(apex)))
        .min_by(|a, b| (a - apex).norm().total_cmp(&(b - apex).norm()))?;
    let (tip, way) = (group.surface.apex()?, rim - apex);
    let is_clear = way.norm() > scene.reach() + 4.0 * (tip - apex).norm();
    (is_clear && before.locate(id, apex + way / 2.0, tolerance::KNIT) == Side::Outside)
        .then(|| group.surface.project(tip + way / 8.0))
}

impl Arrangement {
    /// Just ahead of a moving surface nothing has changed yet, so a fixed surface group's cell there is as it was.
    pub fn look_ahead(&mut self, scene: &Scene, scope: &Scope) {
        let before = scene.before();
        let mut borders: BTreeMap<FaceId, Border> = BTreeMap::new();
        for (index, segment) in effort::until_cancelled(&self.network.segments).enumerate() {
            let &[a, b] = &segment.groups[..] else { continue };
            let (fixed, mover) = if self.groups.all[a].is_fixed(scene) { (a, b) } else { (b, a) };
            if !self.groups.all[fixed].is_fixed(scene) || !self.groups.all[mover].is_moving(scene) {
                continue;
            }
            let movers = &self.groups.all[mover].faces;
            let (point, group, gap) = (segment.span.point(0.5), &self.groups.all[fixed], 4.0 * segment.gap);
            let mut sides =
                group.faces.iter().filter(|(face, _)| before.face_bounds(*face).distance(point) <= 100.0 * gap).map(
                    |&(face, sign)| {
                        let border = borders.entry(face).or_insert_with(|| before.border(before.faces[face].coedges()));
                        (border.side(point, gap, |at| before.faces[face].normal(at)), sign)
                    },
                );
            let value = match sides.find(|(side, _)| *side != Side::Outside) {
                Some((Side::On, _)) => continue,
                Some((_, sign)) => sign,
                None => {
                    self.rules[index].price *= EXTENDING / CUTTING;
                    0
                }
            };
            let left = group.up(point).cross(&segment.span.heading(0.5));
            let (was, slope) = (
                scene.stage.distances(movers[0].0, point).0,
                scene.stage.surface(movers[0].0).normal(point).dot(&left),
            );
            let by_another =
                || scope.is_swept(scene, point, gap, |face| movers.iter().any(|(mover, _)| *mover == face));
            if was.abs() > gap && passes_once(scene, movers[0].0, point, was) && slope.abs() > SHALLOW && !by_another()
            {
                self.known.push((self.beside(index, fixed)[usize::from(was * slope < 0.0)], value));
            }
        }
    }

    /// Nor has anything changed just behind where a moving edge set out: a face that shrinks is not there, and one that
    /// grows is.
    pub fn look_behind(&mut self, scene: &Scene, scope: &Scope) {
        let before = scene.before();
        for (index, group) in
            effort::until_cancelled(&self.groups.all).enumerate().filter(|(_, group)| group.is_fixed(scene))
        {
            let mut anchors = Vec::new();
            for &(face, sign) in &group.faces {
                for coedge in before.faces[face].coedges() {
                    let (mover, span) = (before.edges[coedge.edge].across(face), before.span(coedge));
                    if !scene.moves(mover) || self.groups.of(mover).is_none() {
                        continue;
                    }
                    let gap = 2.0 * tolerance::KNIT + 4.0 * before.edge_gap(coedge.edge);
                    let point = span.point(0.5);
                    let inward = before.faces[face].inward(&span, 0.5);
                    let (now, slope) =
                        (scene.stage.distances(mover, point).1, before.faces[mover].surface.normal(point).dot(&inward));
                    if now.abs() > gap
                        && passes_once(scene, mover, point, now)
                        && slope.abs() > SHALLOW
                        && !scope.is_swept(scene, point, gap, |other| other == mover)
                    {
                        anchors.push((point, gap, if now * slope > 0.0 { sign } else { 0 }));
                    }
                }
            }
            self.known.extend(self.cells_at(index, anchors));
        }
    }

    /// And a face that no fixed edge holds in place is still there wherever it has met no other surface.
    pub fn look_within(&mut self, scene: &Scene) {
        let before = scene.before();
        for (index, group) in effort::until_cancelled(&self.groups.all).enumerate() {
            let mut anchors = Vec::new();
            let (leader, way) = group.faces[0];
            let alike = |&(face, sign): &(FaceId, i8)| sign == way || !scene.moves(face) && group.is_fixed(scene);
            let held =
                group.is_fixed(scene) && self.cells[index].segments.iter().any(|&segment| self.rules[segment].required);
            let loose = !held && scene.policy.is_gradual && group.faces.iter().all(alike);
            for &(id, sign) in group.faces.iter().filter(|(id, _)| loose && scene.moves(*id) == scene.moves(leader)) {
                let face = &before.faces[id];
                let whole = if face.loops.is_empty() { &SPREAD[..] } else { &[] };
                for then in whole.iter().map(|&(u, v)| face.surface.eval(u, v).0).chain([before.inner_point(id)]) {
                    let now = group.surface.project(scene.stage.pose(id).map_or(then, |pose| pose * then));
                    let clear = |other: &SurfaceGroup| {
                        let (a, b) = (
                            before.faces[other.faces[other.faces.len() - 1].0].surface.distance(then).0,
                            other.surface.distance(now).0,
                        );
                        let still = !scene.moves(id) && other.is_fixed(scene);
                        still
                            || std::ptr::eq(other, group)
                            || a.abs().min(b.abs()) > 2.0 * scene.travel && (a * b > 0.0)
                    };
                    // A fixed face that a moving one ends flush with stays, however narrow it is.
                    let is_mixed = !group.is_fixed(scene) && !group.is_moving(scene);
                    let inside =
                        || before.locate(id, then, if is_mixed { scene.travel } else { scene.reach() }) == Side::Inside;
                    anchors.extend((self.groups.all.iter().all(clear) && inside()).then_some((
                        now,
                        tolerance::KNIT,
                        sign,
                    )));
                }
            }
            if scene.policy.is_gradual {
                anchors.extend(far_side(scene, group).into_iter().map(|point| (point, tolerance::KNIT, 0)));
            }
            self.known.extend(self.cells_at(index, anchors));
        }
    }

    /// The cells of a surface group that hold some points, each with its value. A point within its gap of a segment is
    /// left out.
    fn cells_at(&self, group: usize, anchors: Vec<(Point, f64, i8)>) -> Vec<(usize, i8)> {
        let cells = &self.cells[group];
        let spans = || cells.segments.iter().map(|&segment| self.network.segments[segment].span.clone());
        let border = std::cell::LazyCell::new(|| Border::new(spans()));
        let cell = |(point, gap, value): (Point, f64, i8)| {
            let (segment, left, _) =
                border.facing(point, |at| self.groups.all[group].up(at)).filter(|found| found.2 > gap)?;
            Some((self.first_cell[group] + cells.cell[2 * segment + usize::from(!left)], value))
        };
        anchors.into_iter().filter_map(cell).collect()
    }
}
