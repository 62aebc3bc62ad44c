//! A new diameter, width or depth for features: which of their faces move, and how far.

use std::collections::BTreeSet;

use super::{Done, Job, Size};
use crate::brep::{Body, FaceId, FeatureItem};
use crate::edit::drive::{Motion, Ride};
use crate::edit::path::{Refusal, refusal};
use crate::edit::scheme::Made;
use crate::geometry::{Surface, tolerance};
use crate::{Failure, FeatureKind, SelectedAs};

/// The kinds that a selection is searched for, in turn. A whole hole comes before its steps.
const KINDS: [FeatureKind; 9] = {
    use FeatureKind::{Boss, Chamfer, Counterbore, Countersink, Hole, Pad, Pocket, Slot, Teardrop};
    [Hole, Boss, Teardrop, Slot, Counterbore, Pocket, Pad, Chamfer, Countersink]
};

/// Faces that move alike.
type Move = (Motion, Vec<FaceId>);

impl Job<'_> {
    /// Features that differ in size move by different amounts, so each amount is an edit of its own.
    pub(super) fn resize(&self, size: Size) -> Result<Done, Refusal> {
        let mut moves = self.moves(size)?.into_iter();
        let nothing = || refusal(Failure::BadRequest("no face is selected".into()), [], None, 0.0);
        let (motion, faces) = moves.next().ok_or_else(nothing)?;
        let (mut made, mut left) = self.drive_faces(self.body, &faces, motion)?;
        for (motion, faces) in moves {
            let (so_far, faces) = (&made.edited, made.edited.heirs(faces));
            if !faces.is_empty() {
                let earlier = |refusal| so_far.earlier_refusal(refusal, 0.0);
                let (next, more) = self.drive_faces(&so_far.body, &faces, motion).map_err(earlier)?;
                left.extend(more.into_iter().map(earlier));
                made = joined(self.body, made, next);
            }
        }
        Ok((made, left))
    }

    fn moves(&self, size: Size) -> Result<Vec<Move>, Refusal> {
        let (body, mut rest) = (self.body, BTreeSet::from_iter(self.selected.iter().copied()));
        let mut moves: Vec<Move> = Vec::new();
        let mut add = |(motion, faces): Move| match moves.iter_mut().find(|(other, _)| are_alike(*other, motion)) {
            Some((_, all)) => all.extend(faces),
            None => moves.push((motion, faces)),
        };
        for kind in KINDS.into_iter().filter(|kind| self.may_be(*kind, size)) {
            if rest.is_empty() {
                break;
            }
            let mut items = body.features(kind, rest.iter().copied());
            items.retain(|item| item.faces.iter().all(|face| rest.contains(face)));
            for item in items {
                let bad = |why: &str| refusal(Failure::BadRequest(why.into()), item.faces.iter().copied(), None, 0.0);
                add(feature_move(body, kind, &item, size).map_err(bad)?);
                item.faces.iter().for_each(|face| _ = rest.remove(face));
            }
        }
        let fault = match size {
            _ if rest.is_empty() => None,
            Size::Radius(radius) => {
                add((Motion::Resize(radius), Vec::from_iter(rest.iter().copied())));
                None
            }
            Size::Width(_) => Some("only a slot or a regular pocket has a width to set"),
            Size::Depth(_) => Some("only a whole feature has a depth to set"),
        };
        if let Some(fault) = fault {
            return Err(refusal(Failure::BadRequest(fault.into()), rest, None, 0.0));
        }
        for (_, faces) in &mut moves {
            *faces = BTreeSet::from_iter(faces.iter().copied()).into_iter().collect();
        }
        Ok(moves)
    }

    fn may_be(&self, kind: FeatureKind, size: Size) -> bool {
        let has_size = match size {
            Size::Radius(_) => !matches!(kind, FeatureKind::Pocket | FeatureKind::Pad | FeatureKind::Chamfer),
            Size::Width(_) => matches!(kind, FeatureKind::Slot | FeatureKind::Pocket),
            Size::Depth(_) => true,
        };
        match self.edit.selected_as {
            // A chamfer round a hole has no radius of its own, but its countersink has.
            SelectedAs::Features(FeatureKind::Chamfer) if matches!(size, Size::Radius(_)) => false,
            SelectedAs::Features(only) => has_size && kind == only,
            SelectedAs::Faces | SelectedAs::Solids => has_size,
        }
    }
}

/// How one feature takes a size, or why it cannot.
fn feature_move(body: &Body, kind: FeatureKind, item: &FeatureItem, size: Size) -> Result<Move, &'static str> {
    let walls = |motion| Ok((motion, item.walls.clone()));
    let radius = item.radius.unwrap_or_default();
    match (size, kind) {
        (Size::Radius(to), FeatureKind::Hole | FeatureKind::Boss) => {
            Ok((Motion::Resize(to), body.sized_faces(&item.faces)))
        }
        (Size::Radius(to), FeatureKind::Counterbore | FeatureKind::Countersink) => {
            match body.faces[item.walls[0]].surface {
                Surface::Cone { half_angle, .. } if kind == FeatureKind::Countersink && item.walls == item.ends => {
                    walls(Motion::Offset((radius - to) * half_angle.cos()))
                }
                _ => walls(Motion::Resize(to)),
            }
        }
        (Size::Radius(to), _) => walls(Motion::Offset(radius - to)),
        (Size::Width(to), _) => {
            let width = item.width.filter(|_| kind == FeatureKind::Slot || is_regular(body, item));
            let width =
                width.ok_or("the pocket is longer than it is wide; move its walls with `push` or `translate`")?;
            walls(Motion::Offset((width - to) / 2.0))
        }
        (Size::Depth(_), FeatureKind::Chamfer) => Err("resize chamfers in a separate edit"),
        (Size::Depth(to), _) => {
            let (Some(depth), Some((middle, axis)), [end, ..]) = (item.depth, item.axis, &item.ends[..]) else {
                return Err(if item.through {
                    "it goes right through, so it has no depth to set"
                } else {
                    "it has no flat floor or top"
                });
            };
            // The end of what stands out faces away from its base, and a floor faces the mouth.
            let outward = if matches!(kind, FeatureKind::Boss | FeatureKind::Pad) { to - depth } else { depth - to };
            let motion = match (&body.faces[*end].surface, item.ends.len()) {
                (Surface::Cone { half_angle, .. }, 1) => Motion::Offset(outward * half_angle.sin()),
                _ if item.ends.iter().all(|face| matches!(body.faces[*face].surface, Surface::Plane(_))) => {
                    Motion::Offset(outward)
                }
                _ => {
                    let side = (body.face_measures(*end).centroid - middle).dot(&axis).signum();
                    Motion::Rigid(Ride::Translation(axis * side * (to - depth)))
                }
            };
            // A closed void has a floor at each end, and nothing to measure from.
            let side = |face: &FaceId| (body.face_measures(*face).centroid - middle).dot(&axis) > 0.0;
            if item.ends.iter().any(|face| side(face) != side(end)) {
                return Err("it is closed at both ends, so it has no depth to set");
            }
            Ok((motion, item.ends.clone()))
        }
    }
}

/// Whether a pocket's flat walls are all as far from its axis as each other, as a nut trap's are.
fn is_regular(body: &Body, item: &FeatureItem) -> bool {
    let Some(((centre, _), width)) = item.axis.zip(item.width) else { return false };
    let flats = item.walls.iter().map(|face| &body.faces[*face].surface).filter(|it| matches!(it, Surface::Plane(_)));
    flats.into_iter().all(|wall| (wall.distance(centre).0.abs() - width / 2.0).abs() <= tolerance::SAME_SURFACE)
}

fn are_alike(a: Motion, b: Motion) -> bool {
    match (a, b) {
        (Motion::Offset(a), Motion::Offset(b)) => (a - b).abs() <= tolerance::LENGTH,
        _ => a == b,
    }
}

/// Two edits of `original`, one after the other, as one. Each keeps its own t, which measures its own features.
fn joined(original: &Body, mut first: Made, second: Made) -> Made {
    let origin = |face| first.edited.origin(face);
    let driven = BTreeSet::from_iter(second.driven.into_iter().map(origin).chain(first.driven));
    first.resized.extend(second.resized.into_iter().map(|(face, from, to)| (origin(face), from, to)));
    let points = std::mem::take(&mut first.edited.critical_points);
    let mut edited = first.edited.then(original, second.edited, 0.0);
    edited.critical_points.extend(points);
    Made { edited, driven: driven.into_iter().collect(), chosen: first.chosen.or(second.chosen), ..first }
}
