//! Makes each patch's normal agree with its loops.
//!
//! Once the loops agree with those across their edges, they outvote the one flag that says which way a patch faces.

use super::patchwork::{Patch, Patchwork, Unsound};
use super::sides::Sides;
use crate::brep::{Body, Coedge, Edge, Face, FaceId};
use crate::geometry::{Freeform, Surface, Vector, cyclic, effort, tolerance};

impl Patchwork {
    /// Turns the normal of each patch that its loops contradict. One that has no area either way goes to `doubts`.
    pub(super) fn mend_senses(&mut self, sides: &Sides, doubts: &mut Vec<Unsound>) {
        for index in effort::until_cancelled(0..self.patches.len()) {
            let patch = &self.patches[index];
            if matches!(patch.surface, Surface::Torus { major, .. } if major < 0.0) {
                // Exporters disagree about which way the normal of a torus's inner part points.
                if let Some(plan) = self.plan(patch).filter(|plan| plan.area != 0.0) {
                    self.patches[index].reversed = plan.area < 0.0;
                }
            } else if !is_closed(&patch.surface) && !self.is_plainly_right(patch) {
                let (area, sliver) = self.area(patch, patch.reversed);
                if area < -sliver {
                    self.patches[index].reversed ^= true;
                } else if area <= 0.0 {
                    doubts.push(self.unsound("a face has no area", index, patch.loops[0][0]));
                }
            }
        }
        self.mend_closed(sides);
    }

    /// Whether the loops of a patch on an open surface show that it faces the other way.
    pub(super) fn is_contradicted(&self, patch: &Patch) -> bool {
        !self.is_plainly_right(patch) && self.area(patch, patch.reversed).0 < 0.0
    }

    /// On a sphere or a torus, loops bound a face on either side, so the wrong flag gives the rest of the surface.
    /// That shows where the patch has a seam, and where it doubles back on a neighbour that it should be tangent to.
    fn mend_closed(&mut self, sides: &Sides) {
        for own in effort::until_cancelled(sides.0.chunk_by(|a, b| a.patch == b.patch)) {
            let index = own[0].patch as usize;
            let patch = &self.patches[index];
            if !is_closed(&patch.surface) || matches!(patch.surface, Surface::Torus { major, .. } if major < 0.0) {
                continue;
            }
            let (mut has_seam, mut cusps) = (false, 0);
            for side in own {
                let other = &self.patches[sides.at(side.twin).patch as usize];
                let middle = self.edge(side.coedge).span.point(0.5);
                if is_closed(&other.surface) {
                    has_seam |= patch.surface.coincides(&other.surface, middle, tolerance::SAME_SURFACE);
                } else if other.surface.frame().is_some() && patch.surface.frame().is_some() {
                    let [a, b] = [patch, other].map(|patch| patch.normal(middle));
                    cusps += i32::from((a + b).norm() <= tolerance::TANGENT);
                    cusps -= i32::from((a - b).norm() <= tolerance::TANGENT);
                }
            }
            let by_seam = || {
                let plan = self.plan(patch).filter(|plan| !plan.goes_round && patch.surface.tips() == [[None; 2]; 2]);
                plan.is_some_and(|plan| plan.is_clearly(!patch.reversed))
            };
            // A true knife edge leaves the patch the lesser part of its surface.
            let by_cusps = || {
                let [(flagged, sliver), (rest, _)] = [patch.reversed, !patch.reversed].map(|it| self.area(patch, it));
                flagged > rest + sliver
            };
            if (has_seam && cusps >= 0 && by_seam()) || (cusps > 0 && by_cusps()) {
                self.patches[index].reversed ^= true;
            }
        }
    }

    /// A test that costs far less than measuring, and passes nearly every sound patch.
    fn is_plainly_right(&self, patch: &Patch) -> bool {
        match &patch.surface {
            _ if patch.loops.is_empty() => true,
            Surface::Unknown => true,
            Surface::Freeform(surface) if self.faces_one_way(patch, surface) => true,
            _ => self.plan(patch).is_some_and(|plan| plan.is_clearly(patch.reversed)),
        }
    }

    /// Whether the whole surface faces the way that the patch's loops do. This needs no projection.
    fn faces_one_way(&self, patch: &Patch, surface: &Freeform) -> bool {
        const SHARES: [f64; 3] = [0.03, 0.5, 0.97];
        let origin = self.edge(patch.loops[0][0]).span.point(0.0);
        let mut facing = Vector::zeros();
        for walk in &patch.loops {
            let arms: Vec<Vector> = self.polygon(walk).map(|point| point - origin).collect();
            facing += cyclic::pairs(&arms).map(|(a, b)| a.cross(b)).sum::<Vector>();
        }
        let [us, vs] = surface
            .domain()
            .map(|(low, high)| SHARES.map(|share| if low.is_finite() { low + (high - low) * share } else { share }));
        let mut jets = us.into_iter().flat_map(|u| vs.map(|v| surface.eval(u, v)));
        surface.periods() == [None; 2] && jets.all(|(_, du, dv)| (du.cross(&dv).dot(&facing) < 0.0) == patch.reversed)
    }

    /// The true area of the patch if it were `reversed`, and the most that the gaps at its edges could account for.
    fn area(&self, patch: &Patch, reversed: bool) -> (f64, f64) {
        let mut body = Body::default();
        let id = body.faces.next_id();
        let mut copy = |coedge: &Coedge| {
            let edge = self.edge(*coedge);
            let ends = edge.ends.map(|end| body.vertices.push(self.vertices[usize::from(end)].clone()));
            Coedge { edge: body.edges.push(Edge::new(edge.span.clone(), ends, [id; 2])), ..*coedge }
        };
        let loops = patch.loops.iter().map(|walk| walk.iter().map(&mut copy).collect()).collect();
        let id: FaceId = body.faces.push(Face {
            surface: patch.surface.clone(),
            reversed,
            loops,
            shell: 0,
            entities: Default::default(),
            surface_entity: None,
            edited: false,
            cache: Default::default(),
        });
        let area = body.face_measures(id).area;
        let gap = if area > 0.0 { 0.0 } else { body.widest_gap(body.edges.ids()) };
        let perimeter: f64 = body.edges.iter().map(|(_, edge)| edge.span.length()).sum();
        (area, perimeter * gap.max(tolerance::SAME_SURFACE))
    }
}

/// Whether the surface has no border and no way to infinity.
fn is_closed(surface: &Surface) -> bool {
    match surface {
        Surface::Sphere { .. } | Surface::Torus { .. } => true,
        Surface::Freeform(surface) => {
            let (periods, poles) = (surface.periods(), surface.poles());
            let ends = |axis: usize| periods[axis].is_some() || poles[axis].iter().all(Option::is_some);
            periods != [None; 2] && ends(0) && ends(1)
        }
        _ => false,
    }
}
