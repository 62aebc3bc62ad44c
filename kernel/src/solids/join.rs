//! A solid joined to its mirror image, where some of its faces lie in the mirror.

use rustc_hash::FxHashMap;

use crate::brep::build::{Patch, PatchEdge, Patchwork};
use crate::brep::{Body, Coedge, EdgeId, FaceId, Vertex, VertexId};
use crate::geometry::{Frame, Point, Surface, tolerance};

/// A joined body, and for each face of the half that is still there, the face that stands for it.
pub(super) type Joined = (Body, FxHashMap<FaceId, FaceId>);

/// The faces that lie in a plane.
pub(super) fn faces_in(body: &Body, plane: &Frame) -> Vec<FaceId> {
    let lies_in = |id: &FaceId| {
        let is_in = |point: Point| plane.local(point).z.abs() <= tolerance::KNIT;
        matches!(body.faces[*id].surface, Surface::Plane(_)) && body.outline(*id).all(is_in)
    };
    body.faces.ids().filter(lies_in).collect()
}

/// One body of `half` and its `image`, without the faces that they `share`, which are in ascending order. All its
/// ids are new. `None` if it is not sound.
pub(super) fn joined(half: &Body, image: &Body, share: &[FaceId]) -> Option<Joined> {
    let is_shared = |face: &FaceId| share.binary_search(face).is_ok();
    let seam = share.iter().flat_map(|face| half.faces[*face].coedges()).map(|coedge| coedge.edge);
    let mut work = Patchwork::default();
    // The image takes the half's own edges and vertices on the rim of a shared face.
    let (mut edges, mut vertices) = (FxHashMap::default(), FxHashMap::default());
    for edge in seam {
        let id = add_edge(&mut work, half, edge, &mut vertices);
        edges.insert(edge, id);
    }
    let tags = u64::from(half.faces.next_id().0);
    for (body, shift) in [(half, 0), (image, tags)] {
        let (mut edges, mut vertices) = (edges.clone(), vertices.clone());
        for (id, face) in body.faces.iter().filter(|(id, _)| !is_shared(id)) {
            let mut coedge = |coedge: &Coedge| {
                let edge =
                    edges.entry(coedge.edge).or_insert_with(|| add_edge(&mut work, body, coedge.edge, &mut vertices));
                Coedge { edge: *edge, ..*coedge }
            };
            let loops = face.loops.iter().map(|walk| walk.iter().map(&mut coedge).collect()).collect();
            let (surface, entity) = (face.surface.clone(), Some(u64::from(id.0) + shift));
            work.patches.push(Patch { surface, reversed: face.reversed, loops, entity, surface_entity: None });
        }
    }
    let built = work.build().ok()?;
    /// The share of the volume that the gaps of a sloppy part may account for.
    const SLACK: f64 = 1e-4;
    if (built.volume() / (2.0 * half.volume()) - 1.0).abs() > SLACK {
        return None;
    }
    let (mut body, mut successors) = (renumbered(&built, half), FxHashMap::default());
    for id in body.faces.ids().collect::<Vec<_>>() {
        let own = std::mem::take(&mut body.faces[id].entities);
        successors.extend(own.iter().filter(|tag| **tag < tags).map(|tag| (FaceId(*tag as u32), id)));
        let mut entities: Vec<u64> =
            own.iter().flat_map(|tag| half.faces[FaceId((tag % tags) as u32)].entities.clone()).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        entities.retain(|entity| seen.insert(*entity));
        body.faces[id].entities = entities.into();
    }
    Some((body, successors))
}

fn add_edge(work: &mut Patchwork, body: &Body, id: EdgeId, vertices: &mut FxHashMap<VertexId, VertexId>) -> EdgeId {
    let edge = &body.edges[id];
    let ends = edge.ends.map(|end| {
        *vertices.entry(end).or_insert_with(|| {
            work.vertices.push(Vertex { point: body.vertices[end].point, entity: None });
            VertexId::from(work.vertices.len() - 1)
        })
    });
    work.edges.push(PatchEdge { span: edge.span.clone(), ends, entity: None });
    EdgeId::from(work.edges.len() - 1)
}

/// A newly built body with ids that follow those of an `earlier` one, since ids are never used again.
fn renumbered(built: &Body, earlier: &Body) -> Body {
    let mut body = Body { shells: built.shells.clone(), ..earlier.with_pieces(|_| false) };
    let (faces, edges, vertices) = (body.faces.next_id().0, body.edges.next_id().0, body.vertices.next_id().0);
    built.vertices.iter().for_each(|(_, vertex)| _ = body.vertices.push(vertex.clone()));
    for (_, edge) in built.edges.iter() {
        let mut edge = edge.clone();
        edge.ends = edge.ends.map(|end| VertexId(end.0 + vertices));
        edge.faces = edge.faces.map(|face| FaceId(face.0 + faces));
        body.edges.push(edge);
    }
    for (_, face) in built.faces.iter() {
        let mut face = face.clone();
        let shifted = |coedge: &Coedge| Coedge { edge: EdgeId(coedge.edge.0 + edges), ..*coedge };
        face.loops = face.loops.iter().map(|walk| walk.iter().map(shifted).collect()).collect();
        face.touch();
        body.faces.push(face);
    }
    body
}
