//! Copies that land flush within faces and meet nothing else. Each only adds a loop to those faces, so a whole pattern
//! is made in one pass.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::tool::{Cage, Tool, append};
use crate::brep::{Body, Border, FaceId, Loop, Side};
use crate::geometry::{Aabb, Pose, overlaps, tolerance};

/// A tool, its cage, and the motion that takes both to one copy.
pub(super) type Placed<'a> = (&'a Tool, &'a Cage, Pose);

/// For each of a tool's caps, the face that it lies in.
type Hosts = SmallVec<[FaceId; 2]>;

/// A face's border, and for each of its edges the face across it and its box.
type Outline = (Border, Vec<(FaceId, Aabb)>);

/// Adds the copies that need no Boolean, and returns the indices of the others.
pub(super) fn graft(body: &mut Body, copies: &[Placed]) -> Vec<usize> {
    let cages: Vec<Cage> = copies.iter().map(|(_, cage, pose)| cage.moved(pose)).collect();
    let boxes: Vec<Aabb> = cages.iter().map(Cage::bounds).collect();
    let faces: Vec<FaceId> = body.faces.ids().collect();
    let mut near = vec![Hosts::new(); copies.len()];
    for (copy, face) in overlaps(&boxes, &faces.iter().map(|face| body.face_bounds(*face)).collect::<Vec<_>>()) {
        near[copy].extend(Some(faces[face]).filter(|face| !cages[copy].is_clear_of(&body.faces[*face].surface)));
    }
    let mut borders = FxHashMap::default();
    let find = |((copy, cage), near): ((&Placed, &Cage), &Hosts)| hosts(body, copy, cage, near, &mut borders);
    let mut hosts: Vec<Option<Hosts>> = copies.iter().zip(&cages).zip(&near).map(find).collect();
    for (later, earlier) in overlaps(&boxes, &boxes).into_iter().filter(|(later, earlier)| earlier < later) {
        if hosts[earlier].is_some() && hosts[later].is_some() && !cages[earlier].is_apart_from(&cages[later]) {
            hosts[later] = None;
        }
    }

    let mut rims = BTreeMap::<FaceId, Vec<Loop>>::new();
    for ((tool, _, pose), hosts) in copies.iter().zip(&hosts).filter_map(|(copy, hosts)| Some((copy, hosts.as_ref()?)))
    {
        let host = |face: FaceId| Some(hosts[tool.caps.iter().position(|cap| *cap == face)?]);
        let ids = append(body, &tool.body, pose, tool.subtracts, host);
        let shell = body.faces[hosts[0]].shell;
        for (id, face) in tool.body.faces.iter() {
            match host(id) {
                Some(host) => rims.entry(host).or_default().push(ids.walk(&face.loops[0], tool.subtracts)),
                None => body.faces[ids.faces[&id]].shell = shell,
            }
        }
    }
    for (host, rims) in rims {
        let face = &mut body.faces[host];
        face.loops = face.loops.iter().cloned().chain(rims).collect();
        face.touch();
    }
    (0..copies.len()).filter(|copy| hosts[*copy].is_none()).collect()
}

/// The faces that a copy's caps lie in, if those are all that is `near` it, and none of their edges is.
fn hosts(
    body: &Body,
    (tool, _, pose): &Placed,
    cage: &Cage,
    near: &[FaceId],
    borders: &mut FxHashMap<FaceId, Outline>,
) -> Option<Hosts> {
    if near.is_empty() || near.len() > tool.caps.len() {
        return None;
    }
    let mut host = |cap: &FaceId| {
        let cap = Some(&tool.body.faces[*cap]).filter(|cap| cap.loops.len() == 1)?;
        let point = tool.body.span(cap.loops[0][0]).point(0.5);
        let (surface, normal, point) = (cap.surface.moved(pose), pose * cap.normal(point), pose * point);
        near.iter().copied().find(|&id| {
            let face = &body.faces[id];
            if !face.surface.coincides(&surface, point, tolerance::LENGTH)
                || (face.normal(point).dot(&normal) > 0.0) != tool.subtracts
            {
                return false;
            }
            let (border, edges) = borders.entry(id).or_insert_with(|| {
                let edges = face.coedges().map(|coedge| &body.edges[coedge.edge]);
                (body.border(face.coedges()), edges.map(|edge| (edge.across(id), edge.bounds())).collect())
            });
            // An edge with any other face is as clear of the copy as that face is.
            !edges.iter().any(|(other, bounds)| near.contains(other) && bounds.meets(&cage.bounds()))
                && border.side(point, tolerance::KNIT, |at| face.normal(at)) == Side::Inside
        })
    };
    let hosts: Hosts = tool.caps.iter().map(&mut host).collect::<Option<_>>()?;
    let is_one_shell = hosts.iter().all(|host| body.faces[*host].shell == body.faces[hosts[0]].shell);
    (is_one_shell && near.iter().all(|face| hosts.contains(face))).then_some(hosts)
}
