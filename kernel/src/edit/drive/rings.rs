//! The faces round a selection, ring by ring, and the joins among them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::join::Join;
use crate::brep::{Body, EdgeId, FaceId, Fan};
use crate::geometry::{Surface, effort};

/// Faces, each with the number of tangent joins between it and the selection.
pub(in crate::edit) type Ranked = BTreeMap<FaceId, u32>;

/// Finds rings as they are asked for.
pub(in crate::edit) struct Rings<'a> {
    body: &'a Body,
    found: Ranked,
    outermost: Vec<FaceId>,
    count: u32,
    /// Whether each face that has been looked at is a fillet.
    fillets: FxHashMap<FaceId, bool>,
}

impl<'a> Rings<'a> {
    pub fn new(body: &'a Body, selected: &[FaceId]) -> Self {
        let found = selected.iter().map(|&face| (face, 0)).collect();
        Self { body, found, outermost: selected.to_vec(), count: 0, fillets: FxHashMap::default() }
    }

    /// Rings 1 to `last`.
    pub fn up_to(&mut self, last: u32) -> Ranked {
        while self.count < last && !self.outermost.is_empty() {
            self.count += 1;
            let around = effort::until_cancelled(&self.outermost).flat_map(|&face| self.body.tangent_faces(face));
            let new: BTreeSet<_> = around.filter(|face| !self.found.contains_key(face)).collect();
            self.found.extend(new.iter().map(|&face| (face, self.count)));
            self.outermost = new.into_iter().collect();
        }
        self.found.iter().filter(|(_, ring)| (1..=last).contains(ring)).map(|(&face, &ring)| (face, ring)).collect()
    }

    /// Ring 1, and the fillets of the rings up to `last` that can be reached from there through fillets alone.
    pub fn blends_up_to(&mut self, last: u32) -> Ranked {
        let (body, mut driven) = (self.body, self.up_to(1));
        let mut outermost: BTreeSet<FaceId> = driven.keys().copied().collect();
        for ring in (2..=last).take_while(|ring| *ring as usize <= body.faces.len()) {
            let is_new = |face: &FaceId| self.found.get(face) != Some(&0) && !driven.contains_key(face);
            let around = effort::until_cancelled(&outermost).flat_map(|&face| body.tangent_faces(face));
            let is_fillet = |face: &FaceId| *self.fillets.entry(*face).or_insert_with(|| body.is_fillet(*face));
            outermost = effort::until_cancelled(around).filter(is_new).filter(is_fillet).collect();
            driven.extend(outermost.iter().map(|&face| (face, ring)));
        }
        driven
    }

    /// Those of `faces` that are not selected. One that no chain of joins leads to comes after all the rings.
    pub fn rank(&mut self, faces: &[FaceId]) -> Ranked {
        self.up_to(faces.len() as u32);
        let ring = |face: &FaceId| self.found.get(face).copied().unwrap_or(self.count + 1);
        faces.iter().map(|face| (*face, ring(face))).filter(|(_, ring)| *ring > 0).collect()
    }
}

/// What a change of the `selected` fillets' radius takes along: all the faces that follow, and the chain of fillets
/// that hold the same ball, the selected ones among them. The others rest on that chain, and keep their radii.
pub(in crate::edit) fn round_fillets(body: &Body, selected: &[FaceId]) -> (Ranked, BTreeSet<FaceId>) {
    /// Fillets whose radii differ by more than this share of them hold different balls.
    const SAME_BALL: f64 = 2e-2;
    let ball = |id: FaceId| match body.faces[id].surface {
        Surface::Sphere { radius, .. } => Some(if body.faces[id].reversed { -radius } else { radius }),
        _ => body.blend(id).map(|blend| blend.radius),
    };
    let rests_on = |face: FaceId, support: FaceId| {
        let mut sides = body.blend(face).into_iter().flat_map(|blend| blend.sides).flatten();
        sides.any(|coedge| body.edges[coedge.edge].across(face) == support)
    };
    let (mut followers, mut chain) = (Ranked::new(), selected.iter().copied().collect::<BTreeSet<_>>());
    let mut open: VecDeque<_> = selected.iter().map(|&face| (face, 1)).collect();
    while let Some((face, ring)) = open.pop_front() {
        let Some(radius) = ball(face) else { continue };
        let joins = body.faces[face].coedges().filter(|coedge| body.is_tangent(coedge.edge));
        for other in joins.map(|coedge| body.edges[coedge.edge].across(face)) {
            if chain.contains(&other) || rests_on(face, other) {
                continue;
            }
            if ball(other).is_some_and(|other| (other - radius).abs() <= radius.abs() * SAME_BALL) {
                chain.insert(other);
                open.push_back((other, ring + 1));
            } else if !rests_on(other, face) {
                continue;
            }
            followers.entry(other).or_insert(ring);
        }
    }
    (followers, chain)
}

/// Makes the constraints of a set of moving faces.
pub(super) struct Joins<'a> {
    body: &'a Body,
    tangent: FxHashMap<EdgeId, bool>,
}

impl<'a> Joins<'a> {
    pub fn new(body: &'a Body) -> Self {
        Self { body, tangent: FxHashMap::default() }
    }

    pub fn is_tangent(&mut self, edge: EdgeId) -> bool {
        *self.tangent.entry(edge).or_insert_with(|| self.body.is_tangent(edge))
    }

    /// Every tangent join of the `moving` faces, once, between faces that `matter` to each other. The joins of
    /// `rolled` faces hold by themselves.
    pub fn of(
        &mut self,
        moving: &BTreeSet<FaceId>,
        rolled: &BTreeSet<FaceId>,
        matter: impl Fn([FaceId; 2]) -> bool,
    ) -> Vec<Join> {
        let body = self.body;
        let mut joins = Vec::new();
        for &face in effort::until_cancelled(moving) {
            let is_new = |other: FaceId| {
                (other > face || !moving.contains(&other)) && !rolled.contains(&other) && matter([face, other])
            };
            for coedge in body.faces[face].coedges() {
                if is_new(body.edges[coedge.edge].across(face)) && self.is_tangent(coedge.edge) {
                    joins.push(Join::along(body, coedge.edge, face));
                }
            }
            for fan in body.fans(face) {
                for other in self.beyond_sharp_edges(&fan, rolled) {
                    if other != face && is_new(other) && body.is_joined_at(&fan, other) {
                        joins.push(Join::at(body, [face, other], fan.point));
                    }
                }
            }
        }
        joins
    }

    /// The faces of a fan that its tangent edges do not already keep tangent to the first.
    fn beyond_sharp_edges(&mut self, fan: &Fan, rolled: &BTreeSet<FaceId>) -> Vec<FaceId> {
        let body = self.body;
        let mut holds =
            |edge: EdgeId| self.is_tangent(edge) && !body.edges[edge].faces.iter().any(|face| rolled.contains(face));
        let sharp: Vec<_> = (0..fan.blades.len()).filter(|&i| !holds(fan.blades[i].1)).collect();
        let (Some(first), Some(last)) = (sharp.first(), sharp.last()) else { return Vec::new() };
        fan.blades[first + 1..=*last].iter().map(|blade| blade.0).collect()
    }
}
