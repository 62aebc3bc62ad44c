//! Manifold solid B-rep objects (186) and their shells, faces, loops, edges and vertices.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::curves::piece_or_point;
use super::entity::{Entity, Transform};
use super::kind;
use super::surfaces::carrier;
use super::value::EntityId;
use crate::brep::build::{Patch, PatchEdge, Patchwork};
use crate::brep::{Coedge, EdgeId, Loop, Vertex, VertexId};
use crate::formats::ReadError;
use crate::geometry::{Point, Span, tolerance};

/// Reads a solid, or a closed shell (514) that stands alone.
pub(super) fn patchwork(entity: &Entity, to: &Transform) -> Result<Patchwork, ReadError> {
    let mut reader =
        Reader { to: *to, found: Patchwork::default(), lists: Default::default(), ids: Default::default() };
    if entity.entry.kind == kind::SHELL {
        reader.shell(entity, true)?;
    } else {
        for at in shells_of(entity)? {
            reader.shell(&entity.child_of_type(at, kind::SHELL)?, entity.flag(at + 1)?)?;
        }
    }
    Ok(reader.found)
}

/// Where among a solid's parameters its shells are, the outer one first.
pub(super) fn shells_of(solid: &Entity) -> Result<impl Iterator<Item = usize> + use<>, ReadError> {
    Ok([1].into_iter().chain((0..solid.count(3)?).map(|void| 4 + 2 * void)))
}

struct Reader<'a> {
    to: Transform,
    found: Patchwork,
    /// The lists of vertices and of edges, each of which is decoded once.
    lists: FxHashMap<EntityId, Rc<Entity<'a>>>,
    /// For a list and a place in it, the index of the vertex or edge in `found`.
    ids: FxHashMap<(EntityId, usize), usize>,
}

impl<'a> Reader<'a> {
    fn shell(&mut self, shell: &Entity<'a>, agrees: bool) -> Result<(), ReadError> {
        for i in 0..shell.count(1)? {
            let face = shell.child_of_type(2 + 2 * i, kind::FACE)?;
            let turned = (shell.flag(3 + 2 * i)? != agrees) != self.to.mirrors();
            let carrier = carrier(&face.child(1)?, &self.to, 0)?;
            let mut loops = Vec::new();
            for j in 0..face.count(2)? {
                loops.push(self.walk(&face.child_of_type(4 + j, kind::LOOP)?, turned)?);
            }
            loops.retain(|walk| !walk.is_empty());
            let (surface, reversed, entity) = (carrier.surface, carrier.reversed != turned, face.entry.id.0.into());
            self.found.patches.push(Patch { surface, reversed, loops, entity: Some(entity), surface_entity: None });
        }
        Ok(())
    }

    fn walk(&mut self, entity: &Entity<'a>, turned: bool) -> Result<Loop, ReadError> {
        let (mut walk, mut at) = (Loop::new(), 2);
        for _ in 0..entity.count(1)? {
            let is_vertex = entity.flag(at)?;
            if !is_vertex && let Some(edge) = self.edge(entity, at + 1)? {
                walk.push(Coedge { edge, forward: entity.flag(at + 3)? != turned });
            }
            at += 5 + 2 * entity.count(at + 4)?;
        }
        if turned {
            walk.reverse();
        }
        Ok(walk)
    }

    /// The list that `user` points to at `at`, and the place in it, from 0, that the next parameter gives.
    fn listed(&mut self, user: &Entity<'a>, at: usize, kind: i64) -> Result<(Rc<Entity<'a>>, usize), ReadError> {
        let id = user.pointer(at)?;
        let list = match self.lists.get(&id).filter(|list| list.entry.kind == kind) {
            Some(list) => list.clone(),
            None => Rc::new(user.child_of_type(at, kind)?),
        };
        self.lists.insert(id, list.clone());
        let (place, count) = (user.real(at + 1)?, list.count(1)?);
        if !(1.0..=count as f64).contains(&place) {
            return Err(user.malformed(format_args!("refers to item {place} of {id}, which lists {count}")));
        }
        Ok((list, place as usize - 1))
    }

    /// `None` for an edge of no length, which stands for a pole.
    fn edge(&mut self, user: &Entity<'a>, at: usize) -> Result<Option<EdgeId>, ReadError> {
        let (list, place) = self.listed(user, at, kind::EDGE_LIST)?;
        if let Some(index) = self.ids.get(&(list.entry.id, place)) {
            return Ok(Some((*index).into()));
        }
        let first = 2 + 5 * place;
        let ends = [self.vertex(&list, first + 1)?, self.vertex(&list, first + 3)?];
        let points = ends.map(|end| self.found.vertices[usize::from(end)].point);
        let Some(piece) = piece_or_point(&list.child(first)?, &self.to)? else { return Ok(None) };
        let span = between(piece.span, points);
        self.ids.insert((list.entry.id, place), self.found.edges.len());
        self.found.edges.push(PatchEdge { span, ends, entity: None });
        Ok(Some((self.found.edges.len() - 1).into()))
    }

    fn vertex(&mut self, user: &Entity<'a>, at: usize) -> Result<VertexId, ReadError> {
        let (list, place) = self.listed(user, at, kind::VERTEX_LIST)?;
        let (point, vertices) = (self.to.0 * list.point(2 + 3 * place)?, &mut self.found.vertices);
        let index = *self.ids.entry((list.entry.id, place)).or_insert_with(|| {
            vertices.push(Vertex { point, entity: None });
            vertices.len() - 1
        });
        Ok(index.into())
    }
}

/// An edge's curve should run from its first vertex to its second. Some exporters give it backwards, or longer.
fn between(span: Span, [start, end]: [Point; 2]) -> Span {
    let miss = |span: &Span| (span.point(0.0) - start).norm() + (span.point(1.0) - end).norm();
    if miss(&span) <= tolerance::SAME_SURFACE {
        return span;
    }
    let (from, mut until) = (span.nearest(start), span.nearest(end));
    let closed = (span.point(0.0) - span.point(1.0)).norm() <= tolerance::SAME_SURFACE;
    if let Some(period) = span.curve.period().filter(|_| closed && until <= from) {
        until += period;
    }
    let trimmed = Span::new(span.curve.clone(), from, until);
    if from != until && miss(&trimmed) < miss(&span) / 2.0 { trimmed } else { span }
}
