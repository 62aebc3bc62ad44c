//! Patches the faces of one solid, by comparing the edited body with the body as read.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Id, add};
use super::faces::{Carrier, FaceValues, FaceWriter};
use super::geometry::Encoder;
use super::patch::Patch;
use super::recognised::Recognised;
use super::shells::write_shells;
use super::stale::renewed_pcurves;
use super::stored::{StoredBounds, StoredSolid};
use crate::brep::seams::{self, Layout};
use crate::brep::{Body, Coedge, Edge, EdgeId, Face, FaceId};
use crate::formats::WriteError;
use crate::formats::step::StepFile;
use crate::formats::step::entity::Entity;
use crate::formats::step::read::{Budget, Decoder};
use crate::geometry::Surface;

/// Makes the file's solid with this index the `edited` one, and returns the entity of each of its pieces.
///
/// `shared` holds the file's faces that other solids use too, which must stay as they are.
pub(super) fn patch_solid(
    patch: &mut Patch,
    step: &StepFile,
    index: usize,
    edited: &Body,
    shared: &FxHashSet<u64>,
) -> Result<Vec<Id>, WriteError> {
    let (file, source) = (patch.file, &step.solids[index]);
    let stored =
        StoredSolid::new(file.get(source.entity).ok_or_else(|| WriteError::new("the solid is not in its file"))?)?;
    let mut body = edited.clone();
    let changed = changed_faces(&mut body, &source.body, &stored.turned_shells(&source.body)?);
    let layouts = seams::lay_out(&mut body, changed);

    let old_faces: BTreeSet<u64> = layouts.keys().flat_map(|id| body.faces[*id].entities.iter().copied()).collect();
    let old_bounds = StoredBounds::of(old_faces.into_iter().filter_map(|id| file.get(id)))?;
    let budget = Budget::new(file.text);
    let mut encoder = Encoder::new(&mut patch.draft, source.units);
    let mut writer = FaceWriter::new(&mut encoder, &body);
    let recognised = Recognised::among(&source.body);
    for (id, face) in layouts.keys().map(|id| (*id, &body.faces[*id])) {
        let kept = face.surface_entity.and_then(|id| file.get(id));
        let decoder = Decoder::new(source.units, &budget);
        let kept = kept.and_then(|entity| kept_surface(entity, decoder, &body, face));
        match kept.or_else(|| recognised.carrier(file, decoder, writer.encoder, &body, face)) {
            Some(carrier) => drop(writer.carriers.insert(id, carrier)),
            None => writer.add_carrier(id)?,
        }
    }
    let existing = |walk: &[Coedge], is_outer, turned| old_bounds.find(&body, walk, is_outer, turned);
    let written: BTreeMap<_, _> =
        layouts.iter().map(|(id, layout)| (*id, writer.face(*id, layout, existing))).collect();
    let mut pcurves = Vec::new();
    for id in edges_on_new_surfaces(&body, &source.body, &layouts, &writer) {
        pcurves.extend(renewed_pcurves(&mut writer, file, &body, id)?);
    }
    let edges = writer.edges.iter().filter_map(|(id, new)| Some((source.body.edges.get(*id)?.entity?, *new)));
    let vertices = writer.vertices.iter().filter_map(|(id, new)| Some((source.body.vertices.get(*id)?.entity?, *new)));
    let mut successors: Vec<(u64, Id)> = edges.chain(vertices).collect();
    successors.sort_unstable();
    patch.successors.extend(successors.into_iter().map(|(old, new)| (Id(old), new)));
    encoder.finish()?;

    pcurves.into_iter().try_for_each(|change| change.apply(patch))?;
    let ids = name_faces(patch, &body, &written, shared)?;
    for id in written.keys().filter(|id| body.faces[**id].entities.is_empty()) {
        patch.likenesses.extend(step.typical_face(index).map(|like| (Id(like), ids[id])));
    }
    write_shells(patch, &stored, &body, &source.body, &ids, shared)
}

/// The faces whose text no longer holds. Forgets the entities of edges and vertices that are not as they were read.
fn changed_faces(body: &mut Body, read: &Body, turned_shells: &[bool]) -> BTreeSet<FaceId> {
    let moved = body.vertices.iter().filter(|(id, vertex)| {
        vertex.entity.is_some()
            && read.vertices.get(*id).is_none_or(|old| (old.entity, old.point) != (vertex.entity, vertex.point))
    });
    for id in moved.map(|(id, _)| id).collect::<Vec<_>>() {
        body.vertices[id].entity = None;
    }
    let mut changed = BTreeSet::new();
    let is_as_read = |id, edge: &Edge| {
        edge.entity.is_some()
            && edge.ends.iter().all(|end| body.vertices[*end].entity.is_some())
            && read.edges.get(id).is_some_and(|old| {
                (old.entity, old.ends, old.span.start, old.span.end)
                    == (edge.entity, edge.ends, edge.span.start, edge.span.end)
            })
    };
    for id in body.edges.iter().filter(|(id, edge)| !is_as_read(*id, edge)).map(|(id, _)| id).collect::<Vec<_>>() {
        body.edges[id].entity = None;
        changed.extend(body.edges[id].faces);
    }
    let differs = |id, face: &Face| face.edited || read.faces.get(id).is_none_or(|old| old.loops != face.loops);
    changed.extend(body.faces.iter().filter(|(id, face)| differs(*id, face)).map(|(id, _)| id));

    // A void's faces are written facing the material. A shell that was written otherwise stays so until it changes.
    let is_void = |body: &Body, face: &Face| body.shells[face.shell].inside.is_some();
    let mut touched = vec![false; body.shells.len()];
    for (id, face) in body.faces.iter() {
        touched[face.shell] |= changed.contains(&id) || is_void(body, face) != is_void(read, &read.faces[id]);
    }
    let must_turn = |id, face: &Face| {
        touched[face.shell] && read.faces.get(id).is_some_and(|old| turned_shells[old.shell] != is_void(body, face))
    };
    changed.extend(body.faces.iter().filter(|(id, face)| must_turn(*id, face)).map(|(id, _)| id));
    changed
}

/// The file's surface, if it still serves the face.
fn kept_surface(entity: Entity, decoder: Decoder, body: &Body, face: &Face) -> Option<Carrier> {
    // A bounded surface may have become too small.
    if matches!(entity.keyword(), b"RECTANGULAR_TRIMMED_SURFACE" | b"CURVE_BOUNDED_SURFACE") {
        return None;
    }
    let points = || face.coedges().map(|coedge| body.edges[coedge.edge].span.point(0.5)).collect();
    let (surface, mut flipped) = decoder.surface(entity, &points).ok()?;
    match (&surface, &face.surface) {
        (Surface::Plane(old), Surface::Plane(new)) => flipped ^= old.z.dot(&new.z) < 0.0,
        (old, new) if std::mem::discriminant(old) != std::mem::discriminant(new) => return None,
        _ => {}
    }
    let frame = entity.nth(1).and_then(|frame| decoder.frame(frame).ok());
    Some(Carrier {
        id: Id(entity.id()),
        flipped,
        has_same_parameters: !flipped && frame.as_ref() == face.surface.frame(),
    })
}

/// The edges that stay as they were read, but have on one side a surface that they did not have.
fn edges_on_new_surfaces(
    body: &Body,
    read: &Body,
    layouts: &BTreeMap<FaceId, Layout>,
    writer: &FaceWriter,
) -> BTreeSet<EdgeId> {
    let mut edges = BTreeSet::new();
    for (id, carrier) in &writer.carriers {
        let is_kept =
            read.faces.get(*id).is_some_and(|old| old.entities.len() == 1 && old.surface_entity == Some(carrier.id.0));
        let is_new_here =
            |edge: &EdgeId| body.edges[*edge].entity.is_some() && !(is_kept && read.edges[*edge].faces.contains(id));
        edges.extend(layouts[id].loops.iter().flatten().map(|coedge| coedge.edge).filter(is_new_here));
    }
    edges
}

/// Gives each written face its entity: the first that it descends from if that is free, and else a new one.
fn name_faces(
    patch: &mut Patch,
    body: &Body,
    written: &BTreeMap<FaceId, FaceValues>,
    shared: &FxHashSet<u64>,
) -> Result<FxHashMap<FaceId, Id>, WriteError> {
    let untouched = body.faces.iter().filter(|(id, _)| !written.contains_key(id));
    let mut taken: FxHashSet<u64> = untouched.flat_map(|(_, face)| face.entities.iter().copied()).collect();
    let mut ids = FxHashMap::default();
    for (id, [bounds, surface, same_sense]) in written {
        let entities = &body.faces[*id].entities;

        let entity = match entities.first().and_then(|id| patch.file.get(*id)) {
            Some(old) if !shared.contains(&old.id()) && taken.insert(old.id()) => {
                patch.set_values(old, &[(1, bounds), (2, surface), (3, same_sense)])?;
                Id(old.id())
            }
            old => {
                let name = old.map_or(Ok("''".into()), super::quoted_name)?;
                let new = add!(patch.draft, "ADVANCED_FACE({name},{bounds},{surface},{same_sense})");
                patch.heirs.extend(old.map(|old| (Id(old.id()), new)));
                new
            }
        };
        for merged in entities.iter().skip(1) {
            patch.successors.entry(Id(*merged)).or_insert(entity);
        }
        ids.insert(*id, entity);
    }
    Ok(ids)
}
