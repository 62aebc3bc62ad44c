//! Sorting faces into solids and voids.

use super::{Body, FaceId, Shell, Side};
use crate::geometry::{Aabb, Curve, Point, Surface, Vector, section, tolerance};

/// Rays in no special direction. One that grazes an edge says nothing, so there are several.
const RAYS: [[f64; 3]; 4] = [[0.53, 0.27, 0.80], [-0.71, 0.62, 0.33], [0.21, -0.87, 0.44], [-0.38, -0.49, -0.78]];
/// How far beyond a face's box a ray is followed, for the sake of sloppy edges.
const MARGIN: f64 = 100.0 * tolerance::KNIT;

impl Body {
    /// Finds the shells afresh after a change of topology. Those that bound nothing, a void in the open or a solid
    /// within material, are removed, and their faces returned.
    pub fn sort_shells(&mut self) -> Vec<FaceId> {
        let groups = self.connected_faces();
        // One shell that stays one keeps its sense, which saves measuring it at every critical point.
        if groups.len() == 1 && self.shells.len() == 1 {
            return Vec::new();
        }
        let (mut kept, mut removed) = (Vec::new(), Vec::new());
        // For each group, the solid whose material is just within it.
        let mut material_within: Vec<Option<usize>> = vec![None; groups.len()];
        for (index, around) in self.nesting(&groups) {
            let (faces, material) = (&groups[index][..], around.and_then(|outer| material_within[outer]));
            let is_solid = faces.iter().map(|&face| self.face_measures(face).volume).sum::<f64>() > 0.0;
            if is_solid == material.is_none() {
                material_within[index] = is_solid.then_some(kept.len());
                kept.push((faces, Shell { inside: material }));
            } else {
                material_within[index] = material;
                removed.extend(faces);
            }
        }
        self.set_shells(kept);
        for face in removed.iter().filter_map(|&face| self.faces.remove(face)).collect::<Vec<_>>() {
            for vertex in face.coedges().filter_map(|coedge| self.edges.remove(coedge.edge)).flat_map(|edge| edge.ends)
            {
                self.vertices.remove(vertex);
            }
        }
        removed
    }

    pub(super) fn set_shells<'a>(&mut self, shells: impl IntoIterator<Item = (&'a [FaceId], Shell)>) {
        self.shells.clear();
        for (index, (faces, shell)) in shells.into_iter().enumerate() {
            self.shells.push(shell);
            for &face in faces {
                // Writing to a row copies it, if another body shares it.
                if self.faces[face].shell != index {
                    self.faces[face].shell = index;
                }
            }
        }
    }

    /// The groups of faces that edges join, in the order of their first faces.
    pub(super) fn connected_faces(&self) -> Vec<Vec<FaceId>> {
        let mut seen = vec![false; self.faces.next_id().into()];
        let mut first_sight = |face: &FaceId| !std::mem::replace(&mut seen[usize::from(*face)], true);
        let mut groups = Vec::new();
        for start in self.faces.ids() {
            let mut group: Vec<_> = Some(start).filter(&mut first_sight).into_iter().collect();
            let mut next = 0;
            while let Some(&face) = group.get(next) {
                group.extend(self.neighbours(face).filter(&mut first_sight));
                next += 1;
            }
            groups.extend(Some(group).filter(|group| !group.is_empty()));
        }
        groups
    }

    /// The index of each closed group of faces, with that of the smallest one round it, which comes earlier.
    pub(super) fn nesting(&self, groups: &[Vec<FaceId>]) -> Vec<(usize, Option<usize>)> {
        if groups.len() == 1 {
            return vec![(0, None)];
        }
        let bounds: Vec<Aabb> = groups.iter().map(|faces| self.bounds_of(faces.iter().copied())).collect();
        let mut order: Vec<usize> = (0..groups.len()).collect();
        order.sort_by(|a, b| bounds[*b].diagonal().total_cmp(&bounds[*a].diagonal()));
        let holds = |outer: usize, inner: usize| {
            let encloses =
                |point| if bounds[outer].contains(point) { self.encloses(&groups[outer], point) } else { Some(false) };
            bounds[outer].meets(&bounds[inner]) && self.probes(&groups[inner]).find_map(encloses) == Some(true)
        };
        let around = |rank: usize| order[..rank].iter().copied().rfind(|outer| holds(*outer, order[rank]));
        (0..order.len()).map(|rank| (order[rank], around(rank))).collect()
    }

    /// A few points of a shell.
    fn probes(&self, faces: &[FaceId]) -> impl Iterator<Item = Point> {
        const MOST: usize = 16;
        /// No simple fraction, so as to miss the places where features line up.
        const ALONG: f64 = 0.382;
        let on_edges =
            faces.iter().flat_map(|id| self.faces[*id].coedges()).map(|it| self.edges[it.edge].span.point(ALONG));
        let whole = faces.iter().map(|id| &self.faces[*id]).filter(|face| face.loops.is_empty());
        on_edges.chain(whole.map(|face| face.surface.eval(ALONG, ALONG).0)).take(MOST)
    }

    /// Whether a ray from `point` passes through a closed group of faces an odd number of times. `None` if no ray
    /// tells, as when the point is on a face.
    pub fn encloses(&self, faces: &[FaceId], point: Point) -> Option<bool> {
        RAYS.iter().find_map(|ray| {
            let line = Curve::Line { origin: point, direction: Vector::from(*ray).normalize() };
            let mut odd = false;
            for &face in faces {
                let Some(span) = section::clipped(line.clone(), self.face_bounds(face).grown(MARGIN), Some(point))
                else {
                    continue;
                };
                let surface = Some(&self.faces[face].surface).filter(|surface| !matches!(surface, Surface::Unknown))?;
                for hit in span.hits(surface, tolerance::SAME_SURFACE) {
                    match self.locate(face, line.at(hit.t), tolerance::KNIT) {
                        Side::Outside => {}
                        Side::Inside if hit.through => odd = !odd,
                        _ => return None,
                    }
                }
            }
            Some(odd)
        })
    }
}
