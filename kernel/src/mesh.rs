//! A model as triangles.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::brep::{FaceId, Facets};
use crate::geometry::{Aabb, Point, Pose, effort};
use crate::model::Part;
use crate::{Cancel, FaceRef, Model};

/// Closed, outward-facing triangles for every solid of a model, in millimetres and world coordinates.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mesh {
    /// One for each placement of each solid.
    pub solids: Vec<MeshSolid>,
}

/// One solid at one placement. Faces that meet have the very same coordinates along their edge.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshSolid {
    /// The solid's name in its file.
    pub name: Arc<str>,
    /// Its faces, those of its voids too.
    pub faces: Vec<MeshFace>,
}

/// The triangles of one face.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshFace {
    /// The face.
    pub face: FaceRef,
    /// Its colour in the file, as sRGB from 0 to 1.
    pub colour: Option<[f32; 3]>,
    /// The corners of the triangles.
    pub points: Vec<[f64; 3]>,
    /// For each point, the surface's unit normal out of the material.
    pub normals: Vec<[f32; 3]>,
    /// Indices of points, counter-clockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The face's edges. Each is there again, the other way round, in the face across.
    pub edges: Vec<MeshEdge>,
}

/// An edge of a face, as the line along which its triangles end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshEdge {
    /// From end to end, with the face on the left.
    pub points: Vec<[f64; 3]>,
    /// The face on the other side.
    pub across: FaceRef,
    /// Whether the two faces are tangent.
    pub smooth: bool,
}

impl Model {
    /// Triangles that are within `tolerance` millimetres of the faces; by default within 1/2500 of the model's
    /// diagonal.
    ///
    /// Faces keep their triangles, so after an edit only those that changed are meshed again.
    pub fn mesh(&self, tolerance: Option<f64>) -> Mesh {
        self.mesh_until(tolerance, &Cancel::default()).unwrap_or_default()
    }

    /// As [`mesh`](Self::mesh), unless it is cancelled first. The faces that were done by then keep their triangles.
    pub fn mesh_until(&self, tolerance: Option<f64>, cancel: &Cancel) -> Option<Mesh> {
        cancel.interrupting(|| self.mesh_within(tolerance))?
    }

    fn mesh_within(&self, tolerance: Option<f64>) -> Option<Mesh> {
        /// The finest tolerance, as a share of what the solid would get by itself.
        const FINEST: f64 = 1.0 / 1024.0;
        self.find_boxes();
        effort::check().ok()?;
        let (usual, mut solids) = (self.chord_tolerance(), Vec::new());
        for (index, part) in self.parts.iter().enumerate().filter(|(_, part)| !part.placements.is_empty()) {
            let finest = || chord_tolerance(part.body.bounds().diagonal()) * FINEST;
            let tolerance = tolerance.map_or(usual, |asked| asked.max(finest()));

            // An edit may have broken the body into several solids.
            let mut pieces = BTreeMap::<usize, Vec<_>>::new();
            for (id, facets) in part.body.all_facets(tolerance)? {
                pieces.entry(part.body.piece_of(id)).or_default().push((id, facets));
            }
            let placements = part.placements.iter().enumerate();
            for ((placement, pose), piece) in placements.flat_map(|at| pieces.values().map(move |piece| (at, piece))) {
                let faces = piece.iter().map(|(id, facets)| {
                    let face = FaceRef { part: index as u32, placement: placement as u32, face: *id };
                    MeshFace {
                        colour: self.source.colour(part.origin.solid, &part.body.faces[*id]),
                        ..placed(part, face, facets, pose)
                    }
                });
                solids.push(MeshSolid { name: part.name.clone(), faces: faces.collect() });
            }
        }
        Some(Mesh { solids })
    }

    fn chord_tolerance(&self) -> f64 {
        let placed = |part: &Part| {
            let corners = part.body.bounds().corners();
            Aabb::of(part.placements.iter().flat_map(|pose| corners.map(|corner| pose * corner)))
        };
        chord_tolerance(self.parts.iter().map(placed).fold(Aabb::EMPTY, Aabb::union).diagonal())
    }
}

/// A tolerance that suits something of this size. It is a power of two, so that few edits change it.
fn chord_tolerance(diagonal: f64) -> f64 {
    /// A small part comes out finer than a printer can tell, and a large one smooth on a large screen.
    const SHARE: f64 = 1.0 / 2500.0;
    (diagonal * SHARE).log2().floor().exp2()
}

fn placed(part: &Part, face: FaceRef, facets: &Facets, pose: &Pose) -> MeshFace {
    let world = |points: &[Point]| points.iter().map(|point| (pose * point).into()).collect();
    let at = |id: FaceId| FaceRef { face: id, ..face };
    let edges = part.body.faces[face.face].coedges().zip(&facets.borders).map(|(coedge, points)| MeshEdge {
        points: world(points),
        across: at(part.body.edges[coedge.edge].across(face.face)),
        smooth: part.body.is_tangent(coedge.edge),
    });
    MeshFace {
        face,
        colour: None,
        points: world(&facets.points),
        normals: facets.normals.iter().map(|normal| (pose * normal).cast().into()).collect(),
        triangles: facets.triangles.clone(),
        edges: edges.collect(),
    }
}

impl Mesh {
    /// The faces of all solids.
    pub fn faces(&self) -> impl Iterator<Item = &MeshFace> {
        self.solids.iter().flat_map(|solid| &solid.faces)
    }
}

impl MeshFace {
    /// The edges that this face stands for, so that over a whole mesh each comes once.
    pub fn own_edges(&self) -> impl Iterator<Item = &MeshEdge> {
        self.edges.iter().filter(|edge| self.face <= edge.across)
    }
}
