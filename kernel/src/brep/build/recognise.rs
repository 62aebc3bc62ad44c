//! Replaces the splines and sweeps that are analytic, so that they merge, select and drive like any other.

use super::patchwork::Patchwork;
use crate::geometry::{Surface, effort, recognise, tolerance};

/// A torus whose radii differ by less than this was meant to touch its axis in one point, which is then a pole.
const HORN: f64 = tolerance::LENGTH;

impl Patchwork {
    /// Edges keep their entities, which still hold. A surface's entity may end where the face did, so it is let go.
    pub(super) fn recognise(&mut self) {
        for edge in effort::until_cancelled(&mut self.edges) {
            if let Some(span) = recognise::span(&edge.span) {
                edge.span = span;
            }
        }
        for patch in effort::until_cancelled(&mut self.patches) {
            if let Surface::Torus { major, minor, .. } = &mut patch.surface
                && (*major - *minor).abs() <= HORN
            {
                *major = *minor;
            }
            let Surface::Freeform(freeform) = &patch.surface else { continue };
            let rim = patch.loops.iter().flatten().map(|coedge| self.edges[usize::from(coedge.edge)].span.point(0.5));
            if let Some((surface, opposite)) = recognise::surface(freeform, rim) {
                (patch.surface, patch.reversed, patch.surface_entity) = (surface, patch.reversed != opposite, None);
            }
        }
    }
}
