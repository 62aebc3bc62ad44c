//! The point that the faces of a corner share.

use std::f64::consts::PI;

use super::link::{GRAZING, Link, distance};
use crate::brep::{Body, FaceId};
use crate::geometry::{Meeting, Point, Surface, Vector, solve};

/// An angle within this of a half or a whole turn is not reflex: it is straight, or a cusp.
const STRAIGHT: f64 = 0.02;

/// The point near `seed` that is within `gap` of all the `faces`, and of the tangent links, the `rails`, between them.
pub(in crate::edit) fn meet(body: &Body, faces: &[FaceId], rails: &[&Link], seed: Point, gap: f64) -> Option<Point> {
    let surface = |face: &FaceId| &body.faces[*face].surface;
    let free: Vec<&Surface> =
        faces.iter().filter(|face| !rails.iter().any(|rail| rail.faces.contains(face))).map(surface).collect();
    let curves = || rails.iter().filter_map(|rail| rail.curve.as_ref());
    let holds = |point: &Point| faces.iter().all(|face| surface(face).distance(*point).0.abs() <= gap);
    let search = |seed: Point, touching: Option<[&Surface; 2]>| {
        let mut tracks: Vec<_> = curves().map(|curve| (curve, curve.parameter(seed))).collect();
        let point = solve::point(seed, |equations, point| {
            tracks.iter_mut().for_each(|(curve, t)| equations.along(curve, t, point));
            free.iter().for_each(|surface| equations.on(surface, point));
            touching.inspect(|[a, b]| equations.tangent(a, b, point));
        });
        point.filter(holds).filter(|point| curves().all(|curve| distance(curve, *point) <= gap))
    };
    let found = search(seed, None);

    // Where two of the faces touch, their distances say only roughly where, or miss each other by a rounding error.
    let near = found.unwrap_or(seed);
    let pairs = faces.iter().enumerate().flat_map(|(i, a)| faces[..i].iter().map(move |b| [a, b].map(surface)));
    let is_free = |it: &&Surface| free.iter().any(|other| std::ptr::eq(*it, *other));
    let is_flat = |it: &&Surface| matches!(it, Surface::Plane(_));
    let pairs = pairs.filter(|pair| pair.iter().any(is_free) && !pair.iter().all(is_flat));
    let mut pairs: Vec<_> = pairs.map(|[a, b]| (Meeting::crossing(a, b).sine(near), [a, b])).collect();
    pairs.retain(|(sine, _)| found.is_none() || *sine <= GRAZING);
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let touch = |(_, [a, b]): (f64, [&Surface; 2])| {
        search(near, Some([a, b])).filter(|point| Meeting::at(a, b, *point).tangent)
    };
    pairs.into_iter().take(2).find_map(touch).or(found)
}

/// How three faces meet at a point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Sound,
    /// One face ends in a cusp. Whether its two edges cross there depends on how they bend.
    Cusp,
    /// They pass through each other, as two reflex angles make them.
    Crossing,
}

/// Each face comes with the direction in which the edge that has it on its right arrives, clockwise round the point.
pub(super) fn fit(body: &Body, point: Point, fan: [(FaceId, Vector); 3]) -> Fit {
    if fan.iter().any(|(_, heading)| *heading == Vector::zeros()) {
        return Fit::Sound;
    }
    let angles = [0, 1, 2].map(|i| {
        let ((face, to), (_, from)) = (fan[i], fan[(i + 2) % 3]);
        to.cross(&from).dot(&body.faces[face].normal(point)).atan2(to.dot(&from))
    });
    if angles.iter().filter(|angle| (STRAIGHT - PI..-STRAIGHT).contains(*angle)).count() > 1 {
        Fit::Crossing
    } else if angles.iter().any(|angle| angle.abs() <= STRAIGHT) {
        Fit::Cusp
    } else {
        Fit::Sound
    }
}
