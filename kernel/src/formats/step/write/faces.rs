//! Vertices, edges and faces as entities.

use rustc_hash::FxHashMap;

use super::draft::{Flag, Id, List, add};
use super::geometry::{Encoder, as_written};
use crate::brep::seams::Layout;
use crate::brep::{Body, Coedge, EdgeId, FaceId, VertexId};
use crate::formats::WriteError;
use crate::geometry::Span;

/// The entity of a face's surface.
pub(super) struct Carrier {
    pub id: Id,
    /// Whether the entity's normal is opposite to that of the face's surface.
    pub flipped: bool,
    /// Whether the entity is parametrised as the face's surface is.
    pub has_same_parameters: bool,
}

/// Writes faces of one body. A vertex or an edge that has an `entity` is named, and any other is written once.
pub(super) struct FaceWriter<'a, 'b> {
    pub encoder: &'a mut Encoder<'b>,
    body: &'a Body,
    /// Each face needs one before any face is written, as an edge names those on both its sides.
    pub carriers: FxHashMap<FaceId, Carrier>,
    pub vertices: FxHashMap<VertexId, Id>,
    pub edges: FxHashMap<EdgeId, Id>,
}

impl<'a, 'b> FaceWriter<'a, 'b> {
    pub fn new(encoder: &'a mut Encoder<'b>, body: &'a Body) -> Self {
        Self {
            encoder,
            body,
            carriers: FxHashMap::default(),
            vertices: FxHashMap::default(),
            edges: FxHashMap::default(),
        }
    }

    /// Writes the face's surface.
    pub fn add_carrier(&mut self, face: FaceId) -> Result<(), WriteError> {
        let id = self.encoder.surface(&self.body.faces[face].surface)?;
        self.carriers.insert(face, Carrier { id, flipped: false, has_same_parameters: true });
        Ok(())
    }

    pub fn pcurve(&mut self, span: &Span, face: FaceId) -> Option<Id> {
        let carrier = self.carriers.get(&face).filter(|carrier| carrier.has_same_parameters)?;
        self.encoder.pcurve(span, carrier.id, &self.body.faces[face].surface)
    }

    fn vertex(&mut self, id: VertexId) -> Id {
        let vertex = &self.body.vertices[id];
        vertex.entity.map(Id).unwrap_or_else(|| {
            *self.vertices.entry(id).or_insert_with(|| {
                let point = self.encoder.point(vertex.point);
                add!(self.encoder.draft, "VERTEX_POINT('',{point})")
            })
        })
    }

    fn edge(&mut self, id: EdgeId) -> Id {
        let edge = &self.body.edges[id];
        if let Some(known) = edge.entity.map(Id).or_else(|| self.edges.get(&id).copied()) {
            return known;
        }
        let [start, end] = edge.ends.map(|end| self.vertex(end));
        let (span, along) = as_written(&edge.span);
        let mut curve = if start == end { self.encoder.ring(&span.curve) } else { self.encoder.curve(&span.curve) };
        let pcurves: Vec<Id> = edge
            .faces
            .into_iter()
            .filter(|_| edge.faces[0] != edge.faces[1])
            .filter_map(|face| self.pcurve(&span, face))
            .collect();
        if !pcurves.is_empty() {
            curve = add!(self.encoder.draft, "SURFACE_CURVE('',{curve},{},.CURVE_3D.)", List(&pcurves));
        }
        let written = add!(self.encoder.draft, "EDGE_CURVE('',{start},{end},{curve},{})", Flag(along));
        self.edges.insert(id, written);
        written
    }

    /// A bound that is walked as the loop is, or against it if `turned`.
    fn bound(&mut self, walk: &[Coedge], is_outer: bool, turned: bool) -> Id {
        let mut oriented = |coedge: &Coedge| {
            let edge = self.edge(coedge.edge);
            add!(self.encoder.draft, "ORIENTED_EDGE('',*,*,{edge},{})", Flag(coedge.forward != turned))
        };
        let uses: Vec<Id> =
            if turned { walk.iter().rev().map(&mut oriented).collect() } else { walk.iter().map(oriented).collect() };
        let path = add!(self.encoder.draft, "EDGE_LOOP('',{})", List(&uses));
        add!(self.encoder.draft, "{}('',{path},.T.)", if is_outer { "FACE_OUTER_BOUND" } else { "FACE_BOUND" })
    }

    /// What a face is made of. `existing` gives the file's bound for a loop that has not changed.
    pub fn face(
        &mut self,
        id: FaceId,
        layout: &Layout,
        existing: impl Fn(&[Coedge], bool, bool) -> Option<Id>,
    ) -> FaceValues {
        let face = &self.body.faces[id];
        // A void's faces are written facing the material, and its shell turns them back.
        let turned = self.body.shells[face.shell].inside.is_some();
        let mut bounds = Vec::with_capacity(layout.loops.len());
        for (index, walk) in layout.loops.iter().enumerate() {
            let is_outer = layout.has_outer && index == 0;
            bounds.push(existing(walk, is_outer, turned).unwrap_or_else(|| self.bound(walk, is_outer, turned)));
        }
        if let Some(pole) = layout.pole {
            let vertex = self.vertex(pole);
            let path = add!(self.encoder.draft, "VERTEX_LOOP('',{vertex})");
            bounds.push(add!(self.encoder.draft, "FACE_BOUND('',{path},.T.)"));
        }
        let carrier = &self.carriers[&id];
        [List(&bounds).to_string(), carrier.id.to_string(), Flag(!face.reversed ^ carrier.flipped ^ turned).to_string()]
    }
}

/// A face's bounds, surface and sense, as text.
pub(super) type FaceValues = [String; 3];

/// The text of a solid. `name` is a STEP string, and `voids` are oriented shells.
pub(super) fn solid_text(name: &str, outer: Id, voids: &[Id]) -> String {
    match voids {
        [] => format!("MANIFOLD_SOLID_BREP({name},{outer})"),
        _ => format!("BREP_WITH_VOIDS({name},{outer},{})", List(voids)),
    }
}
