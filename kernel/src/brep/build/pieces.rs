//! The separate solids of one body, and telling a void from a solid that only overlaps another.

use crate::Cancel;
use crate::brep::{Body, EdgeId, FaceId, Side};
use crate::geometry::{Aabb, Point, Surface, overlaps, tolerance};

impl Body {
    /// Given that some of the shell `inner` is within the shell `outer`, whether all of it is.
    pub(super) fn lies_wholly_within(&self, inner: &[FaceId], outer: &[FaceId]) -> bool {
        let room = self.bounds_of(outer.iter().copied()).grown(tolerance::SAME_SURFACE);
        inner.iter().all(|face| self.outline(*face).all(|point| room.contains(point)))
            && self.piercing(inner, self, outer).or_else(|| self.piercing(outer, self, inner)).is_none()
    }

    /// A point of the material that two bodies share, unless they only touch. `None` too once cancelled.
    pub fn overlap(&self, other: &Self, cancel: &Cancel) -> Option<Point> {
        /// How far under a face the material is tried: clear of a face that lies flush, and within any real wall.
        const DEPTH: f64 = 20.0 * tolerance::SAME_SURFACE;
        [(self, other), (other, self)].into_iter().find_map(|(a, b)| {
            let ([own, theirs], room) = ([a, b].map(|body| body.faces.ids().collect::<Vec<_>>()), b.bounds());
            let near = own.iter().filter(|face| a.face_bounds(**face).meets(&room) && !cancel.is_cancelled());
            let under =
                near.map(|face| (a.inner_point(*face), face)).map(|(at, face)| at - a.faces[*face].normal(at) * DEPTH);
            let mut shared = under.filter(|point| room.contains(*point) && b.encloses(&theirs, *point) == Some(true));
            shared.next().or_else(|| a.piercing(&own, b, &theirs))
        })
    }

    /// A point at which an edge of `shell` passes through one of the `faces` of `other`.
    fn piercing(&self, shell: &[FaceId], other: &Self, faces: &[FaceId]) -> Option<Point> {
        let coedges = shell.iter().flat_map(|face| self.faces[*face].coedges());
        let edges: Vec<EdgeId> = coedges.filter(|coedge| coedge.forward).map(|coedge| coedge.edge).collect();
        let of_edges: Vec<Aabb> = edges.iter().map(|edge| self.edges[*edge].bounds()).collect();
        let of_faces: Vec<Aabb> = faces.iter().map(|face| other.face_bounds(*face).grown(tolerance::KNIT)).collect();
        overlaps(&of_edges, &of_faces).into_iter().find_map(|(edge, face)| {
            let (span, face) = (&self.edges[edges[edge]].span, faces[face]);
            let surface = Some(&other.faces[face].surface).filter(|it| !matches!(it, Surface::Unknown))?;
            let hits = span.hits(surface, tolerance::SAME_SURFACE).into_iter().filter(|hit| hit.through);
            hits.map(|hit| span.curve.at(hit.t)).find(|at| other.locate(face, *at, tolerance::KNIT) == Side::Inside)
        })
    }

    /// The outer shell of the solid that a face bounds.
    pub fn piece_of(&self, face: FaceId) -> usize {
        let shell = self.faces[face].shell;
        self.shells[shell].inside.unwrap_or(shell)
    }

    /// A body for each solid.
    pub fn into_solids(self) -> Vec<Self> {
        if self.solid_count() == 1 {
            return vec![self];
        }
        let outer = (0..self.shells.len()).filter(|shell| self.shells[*shell].inside.is_none());
        outer.map(|own| self.with_pieces(|piece| piece == own)).collect()
    }

    /// Only the solids whose outer shells are wanted, with their voids. What is left keeps its ids.
    pub fn with_pieces(&self, is_wanted: impl Fn(usize) -> bool) -> Self {
        let mut body = self.clone();
        let is_kept = |shell: &usize| is_wanted(self.shells[*shell].inside.unwrap_or(*shell));
        let kept: Vec<usize> = (0..self.shells.len()).filter(is_kept).collect();
        let renumbered = |shell: usize| kept.binary_search(&shell).ok();
        body.shells = kept.iter().map(|shell| self.shells[*shell].clone()).collect();
        body.shells.iter_mut().for_each(|shell| shell.inside = shell.inside.and_then(renumbered));
        let mut ends = Vec::new();
        for (id, face) in self.faces.iter() {
            match renumbered(face.shell) {
                Some(shell) if shell == face.shell => {}
                Some(shell) => body.faces[id].shell = shell,
                None => {
                    body.faces.remove(id);
                    ends.extend(face.coedges().filter_map(|it| body.edges.remove(it.edge)).flat_map(|edge| edge.ends));
                }
            }
        }
        // Solids that touch may share a vertex.
        let used: rustc_hash::FxHashSet<_> = body.edges.iter().flat_map(|(_, edge)| edge.ends).collect();
        ends.into_iter().filter(|end| !used.contains(end)).for_each(|end| _ = body.vertices.remove(end));
        body
    }
}
