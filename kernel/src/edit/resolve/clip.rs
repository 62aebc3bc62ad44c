//! Keeping a section to the face that it cuts.
//!
//! Just past a tangent join, the sections with the two faces differ by less than any tolerance. Only one of them is in
//! its face, so leaving the other out spares telling them apart.

use std::collections::BTreeMap;

use super::candidate_curve::CandidateCurve;
use super::candidates::Gathering;
use super::groups::SurfaceGroup;
use super::scene::Scene;
use crate::brep::{Border, FaceId, Side};
use crate::geometry::crossing::{Cut, STEEP, junctions};
use crate::geometry::effort::{self, Spent};
use crate::geometry::{Aabb, Meeting, Span};

/// How many gaps a part reaches past the border, so that it is seen to cross it.
const OVERSHOOT: f64 = 4.0;
/// A candidate curve that crosses the border at a smaller sine than this reaches no farther past it than at this one.
const SHALLOWEST: f64 = 0.01;
/// The crossing is seen in the distance from the surface beyond the border. Where that meets the face at a smaller sine
/// than this, the part has to reach farther to stand clear of it.
const CLEAR_SLOPE: f64 = 0.25;

impl Gathering<'_> {
    /// A surface group is cut only where it has a face, unless one of its faces grows.
    pub fn clipped(&self, candidates: Vec<CandidateCurve>) -> Result<Vec<CandidateCurve>, Spent> {
        let mut stencils = BTreeMap::new();
        let mut clipped = Vec::new();
        for candidate in candidates {
            effort::check()?;
            let parts = self.shrinking_group(&candidate).and_then(|group| {
                stencils
                    .entry(group)
                    .or_insert_with(|| Stencil::new(self.scene, &self.groups.all[group]))
                    .parts(&candidate)
            });
            match parts {
                None => clipped.push(candidate),
                // The section of the same two faces stands in for an edge that has left the face.
                Some(_) if candidate.edge.is_some() => {}
                Some(parts) => clipped
                    .extend(parts.into_iter().map(|span| CandidateCurve::new(span, candidate.faces, candidate.gap))),
            }
        }
        Ok(clipped)
    }

    /// The surface group that a moving face cuts along a candidate curve, if none of its faces moves or grows.
    fn shrinking_group(&self, &CandidateCurve { faces: [a, b], .. }: &CandidateCurve) -> Option<usize> {
        let cuts = |face: FaceId| self.scene.moves(face) && self.groups.of(face).is_some();
        let shrinks = |group: &usize| {
            self.groups.all[*group]
                .faces
                .iter()
                .all(|(face, _)| !self.scene.moves(*face) && !self.growing.contains(face))
        };
        [(a, b), (b, a)]
            .into_iter()
            .filter(|(_, mover)| cuts(*mover))
            .find_map(|(face, _)| self.groups.of(face).filter(shrinks))
    }
}

/// The fixed faces of one surface group as they were.
struct Stencil<'a> {
    scene: &'a Scene<'a>,
    group: &'a SurfaceGroup,
    borders: Vec<Border>,
    /// Their edges with other fixed faces, with the boxes and gaps of those.
    fences: Vec<(Cut<'a>, Aabb, f64)>,
}

impl<'a> Stencil<'a> {
    fn new(scene: &'a Scene<'a>, group: &'a SurfaceGroup) -> Self {
        let before = &scene.stage.state.body;
        let coedges =
            group.faces.iter().flat_map(|&(id, _)| before.faces[id].coedges().map(move |coedge| (id, coedge)));
        let fences = coedges.filter_map(|(id, coedge)| {
            let edge = &before.edges[coedge.edge];
            let other = Some(edge.across(id)).filter(|other| !scene.moves(*other))?;
            let gap = CandidateCurve::gap_of(before.edge_gap(coedge.edge));
            Some((Cut::new(&edge.span, &group.surface, &before.faces[other].surface), edge.bounds().grown(gap), gap))
        });
        let borders = group.faces.iter().map(|(id, _)| before.border(before.faces[*id].coedges())).collect();
        Self { scene, group, borders, fences: fences.collect() }
    }

    /// The parts of a candidate curve that are in the faces; `None` if that is all of it.
    fn parts(&self, candidate: &CandidateCurve) -> Option<Vec<Span>> {
        let span = &candidate.span;
        let mover = candidate.faces[usize::from(!self.scene.moves(candidate.faces[0]))];
        let cut = Cut::new(span, &self.group.surface, self.scene.stage.surface(mover));
        let (low, high) = span.range();
        let mut stops = vec![(low, 0.0), (high, 0.0)];
        let mut widest = candidate.gap;
        for (fence, _, gap) in self.fences.iter().filter(|(_, bounds, _)| bounds.meets(&candidate.bounds)) {
            widest = widest.max(*gap);
            for junction in junctions(&self.group.surface, cut, *fence, candidate.gap + gap) {
                let t = span.nearest(junction.point);
                let slope =
                    fence.by.map_or(1.0, |beyond| Meeting::crossing(&self.group.surface, beyond).sine(junction.point));
                let sine = junction.sine.max(SHALLOWEST) * (slope / CLEAR_SLOPE).clamp(STEEP, 1.0);
                stops.push((t, OVERSHOOT * (candidate.gap + gap) / sine / span.curve.eval(t).1.norm()));
            }
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let outside = |from: f64, to: f64| {
            let point = span.curve.at((from + to) / 2.0);
            self.group.faces.iter().zip(&self.borders).all(|((face, _), border)| {
                border.side(point, 2.0 * widest, |at| self.scene.before().faces[*face].normal(at)) == Side::Outside
            })
        };
        let kept: Vec<_> = stops.windows(2).filter(|ends| !outside(ends[0].0, ends[1].0)).collect();
        if kept.len() + 1 == stops.len() {
            return None;
        }
        let ranges = kept.into_iter().map(|ends| (ends[0].0 - ends[0].1, ends[1].0 + ends[1].1));
        let parts = united(ranges, span.curve.period()).into_iter().filter(|(from, to)| from < to);
        Some(parts.map(|(from, to)| Span::new(span.curve.clone(), from, to)).collect())
    }
}

/// Joins ascending ranges that overlap, and on a closed curve the last with the first.
fn united(ranges: impl Iterator<Item = (f64, f64)>, period: Option<f64>) -> Vec<(f64, f64)> {
    let mut parts: Vec<(f64, f64)> = Vec::new();
    for (from, to) in ranges {
        match parts.last_mut().filter(|last| last.1 >= from) {
            Some(last) => last.1 = last.1.max(to),
            None => parts.push((from, to)),
        }
    }
    if let (Some(period), [first, .., last]) = (period, &mut parts[..])
        && first.0 + period <= last.1 + period * f64::EPSILON * 8.0
    {
        last.1 = first.1 + period;
        parts.remove(0);
    }
    parts
}
