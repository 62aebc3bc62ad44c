//! Joins neighbouring patches on one surface into whole faces, which drops the seams too.

use petgraph::unionfind::UnionFind;

use super::patchwork::{PatchEdge, Patchwork};
use super::sides::{Side, Sides};
use crate::brep::{Body, Coedge, Edge, EdgeId, Face, FaceId, Loop, VertexId};
use crate::geometry::tolerance;

impl Patchwork {
    /// A body with no shells yet. Its faces are in the order of their first patches.
    pub(super) fn merge(self, sides: &Sides) -> Body {
        let face_of = self.whole_faces(sides);
        let face = |side: Side| face_of[side.patch as usize];
        let Self { vertices, edges, patches } = self;
        let mut body = Body::default();

        let mut faces_at = vec![None; edges.len()];
        for [a, b] in sides.pairs().filter(|[a, b]| face(*a) != face(*b)) {
            faces_at[usize::from(a.coedge.edge)] = Some(if a.coedge.forward { [a, b] } else { [b, a] }.map(face));
        }
        let mut vertex_ids: Vec<Option<VertexId>> = vec![None; vertices.len()];
        let keep = |(PatchEdge { span, ends, entity }, faces): (PatchEdge, Option<[FaceId; 2]>)| {
            let faces = faces?;
            let ends = ends
                .map(usize::from)
                .map(|end| *vertex_ids[end].get_or_insert_with(|| body.vertices.push(vertices[end].clone())));
            Some(body.edges.push(Edge { entity, ..Edge::new(span, ends, faces) }))
        };
        let edge_ids: Vec<Option<EdgeId>> = edges.into_iter().zip(faces_at).map(keep).collect();

        let mut loops: Vec<Vec<Loop>> = vec![Vec::new(); face_of.iter().max().map_or(0, |last| usize::from(*last) + 1)];
        let mut walked = vec![false; sides.0.len()];
        for first in 0..sides.0.len() as u32 {
            let (mut walk, mut at) = (Loop::new(), first);
            while !std::mem::replace(&mut walked[at as usize], true) {
                let Side { coedge, next, twin, .. } = sides.at(at);
                at = match edge_ids[usize::from(coedge.edge)] {
                    Some(edge) => {
                        walk.push(Coedge { edge, ..coedge });
                        next
                    }
                    // The border goes on in the patch across the dropped edge.
                    None => sides.at(twin).next,
                };
            }
            if !walk.is_empty() {
                loops[usize::from(face(sides.at(first)))].push(walk);
            }
        }

        for (patch, id) in patches.into_iter().zip(&face_of) {
            if *id == body.faces.next_id() {
                body.faces.push(Face {
                    surface: patch.surface,
                    reversed: patch.reversed,
                    loops: std::mem::take(&mut loops[usize::from(*id)]).into(),
                    shell: 0,
                    entities: patch.entity.into_iter().collect(),
                    surface_entity: patch.surface_entity,
                    edited: false,
                    cache: Default::default(),
                });
            } else {
                body.faces[*id].entities.extend(patch.entity);
            }
        }
        body
    }

    /// The whole face of each patch.
    fn whole_faces(&self, sides: &Sides) -> Vec<FaceId> {
        let mut groups = UnionFind::new(self.patches.len());
        for [a, b] in sides.pairs() {
            let [first, second] = [a, b].map(|side| &self.patches[side.patch as usize]);
            let is_same_kind = std::mem::discriminant(&first.surface) == std::mem::discriminant(&second.surface);
            if !is_same_kind || groups.equiv(a.patch, b.patch) {
                continue;
            }
            let near = self.edge(a.coedge).span.point(0.5);
            if first.surface.coincides(&second.surface, near, tolerance::SAME_SURFACE)
                && first.normal(near).dot(&second.normal(near)) > 0.0
            {
                groups.union(a.patch, b.patch);
            }
        }
        numbered(groups).into_iter().map(FaceId::from).collect()
    }
}

/// The group of each element, numbered in the order in which the groups first appear.
fn numbered(groups: UnionFind<u32>) -> Vec<usize> {
    let leaders = groups.into_labeling();
    let (mut numbers, mut count) = (vec![None; leaders.len()], 0);
    let number = |leader: u32| {
        *numbers[leader as usize].get_or_insert_with(|| {
            count += 1;
            count - 1
        })
    };
    leaders.into_iter().map(number).collect()
}
