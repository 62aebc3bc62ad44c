//! Raised and engraved lettering, whose slanting strokes can look like chamfers.

use super::chamfer::Bevel;
use crate::brep::{Body, Coedge, FaceId};
use crate::geometry::{Frame, Hull, Vector};

/// The top or floor of a letter looks the same way as the face that it is on, to this cosine.
const LEVEL: f64 = 0.99;
/// A letter is at most this share of the size of that face. A lip or a seal's groove runs round most of it.
const SMALL: f64 = 0.5;
/// It stands out, or is sunk, by at most this share of its own size.
const SHALLOW: f64 = 0.15;
/// Its strokes fill at most this share of its convex outline.
const SPARSE: f64 = 0.85;
/// And on average they are no wider than this share of its size.
const THIN: f64 = 0.25;

impl Body {
    /// Whether a strip is a wall of a letter: it starts at an inner loop of one face and ends on another that looks the
    /// same way, which is a small and shallow figure of strokes.
    pub(super) fn is_lettering(&self, id: FaceId, Bevel { sides, .. }: &Bevel) -> bool {
        let ends = self.faces[id].coedges().filter(|coedge| !sides.iter().flatten().any(|side| side == coedge));
        let [a, b] = ends.collect::<Vec<_>>()[..] else { return false };
        let across = |end: Coedge| self.edges[end.edge].across(id);
        let [up, other] = [a, b].map(|end| self.faces[across(end)].normal(self.span(end).point(0.5)));
        let size = |face: FaceId| self.face_bounds(face).diagonal();
        let is_letter = |face: FaceId| {
            let around = self.neighbours(face).flat_map(|wall| self.neighbours(wall)).map(size).fold(0.0, f64::max);
            self.span(sides[0][0]).length() <= SHALLOW * size(face)
                && size(face) <= SMALL * around
                && self.is_strokes(face, up)
        };
        let is_inner = |end: Coedge| {
            let mut loops = self.faces[across(end)].loops.iter();
            loops.any(|walk| walk.contains(&end.reversed()) && self.is_inner_loop(across(end), walk))
        };
        // The island in an A or a 4 starts at an inner loop of the strokes themselves.
        up.dot(&other) >= LEVEL && (is_inner(a) || is_inner(b)) && (is_letter(across(a)) || is_letter(across(b)))
    }

    fn is_strokes(&self, face: FaceId, up: Vector) -> bool {
        let (area, bounds) = (self.face_measures(face).area, self.face_bounds(face));
        let rim: f64 = self.faces[face].coedges().map(|coedge| self.edges[coedge.edge].span.length()).sum();
        let frame = Frame::along(bounds.center(), up);
        let hull = || Hull::of(self.outline(face).map(|point| frame.local(point).xy()).collect());
        2.0 * area / rim <= THIN * bounds.diagonal() && area <= SPARSE * hull().area()
    }
}
