//! Keeping a section to the face that it cuts.
//!
//! Just past a tangent join, the sections with the two faces differ by less than any tolerance. Only one of them is in
//! its face, so leaving the other out spares telling them apart.

use std::collections::BTreeMap;

use super::scene::Scene;
use super::sheets::Sheet;
use super::strands::{Gathering, Strand};
use crate::brep::{Border, FaceId, Side};
use crate::geometry::crossing::{Cut, junctions};
use crate::geometry::{Aabb, Span};

/// How many gaps a part reaches past the border, so that it is seen to cross it.
const OVERSHOOT: f64 = 4.0;
/// A strand that crosses the border at a smaller sine than this reaches no farther past it than at this one.
const SHALLOWEST: f64 = 0.01;

impl Gathering<'_> {
    /// A sheet is cut only where it has a face, unless one of its faces grows.
    pub fn clipped(&self, strands: Vec<Strand>) -> Vec<Strand> {
        let mut stencils = BTreeMap::new();
        let mut clipped = Vec::new();
        for strand in strands {
            let parts = self.shrinking_sheet(&strand).and_then(|sheet| {
                stencils
                    .entry(sheet)
                    .or_insert_with(|| Stencil::new(self.scene, &self.sheets.all[sheet]))
                    .parts(&strand)
            });
            match parts {
                None => clipped.push(strand),
                // The section of the same two faces stands in for an edge that has left the face.
                Some(_) if strand.edge.is_some() => {}
                Some(parts) => {
                    clipped.extend(parts.into_iter().map(|span| Strand::new(span, strand.faces, strand.gap)))
                }
            }
        }
        clipped
    }

    /// The sheet that a moving face cuts along a strand, if none of its faces moves or grows.
    fn shrinking_sheet(&self, &Strand { faces: [a, b], .. }: &Strand) -> Option<usize> {
        let cuts = |face: FaceId| self.scene.moves(face) && self.sheets.of(face).is_some();
        let shrinks = |sheet: &usize| {
            self.sheets.all[*sheet]
                .faces
                .iter()
                .all(|(face, _)| !self.scene.moves(*face) && !self.growing.contains(face))
        };
        [(a, b), (b, a)]
            .into_iter()
            .filter(|(_, mover)| cuts(*mover))
            .find_map(|(face, _)| self.sheets.of(face).filter(shrinks))
    }
}

/// The fixed faces of one sheet as they were.
struct Stencil<'a> {
    scene: &'a Scene<'a>,
    sheet: &'a Sheet,
    borders: Vec<Border>,
    /// Their edges with other fixed faces, with the boxes and gaps of those.
    fences: Vec<(Cut<'a>, Aabb, f64)>,
}

impl<'a> Stencil<'a> {
    fn new(scene: &'a Scene<'a>, sheet: &'a Sheet) -> Self {
        let before = &scene.stage.state.body;
        let coedges =
            sheet.faces.iter().flat_map(|&(id, _)| before.faces[id].coedges().map(move |coedge| (id, coedge)));
        let fences = coedges.filter_map(|(id, coedge)| {
            let edge = &before.edges[coedge.edge];
            let other = Some(edge.across(id)).filter(|other| !scene.moves(*other))?;
            let gap = Strand::gap_of(before.edge_gap(coedge.edge));
            Some((Cut::new(&edge.span, &sheet.surface, &before.faces[other].surface), edge.bounds().grown(gap), gap))
        });
        let borders = sheet.faces.iter().map(|(id, _)| before.border(before.faces[*id].coedges())).collect();
        Self { scene, sheet, borders, fences: fences.collect() }
    }

    /// The parts of a strand that are in the faces; `None` if that is all of it.
    fn parts(&self, strand: &Strand) -> Option<Vec<Span>> {
        let span = &strand.span;
        let mover = strand.faces[usize::from(!self.scene.moves(strand.faces[0]))];
        let cut = Cut::new(span, &self.sheet.surface, self.scene.stage.surface(mover));
        let (low, high) = span.range();
        let mut stops = vec![(low, 0.0), (high, 0.0)];
        let mut widest = strand.gap;
        for (fence, _, gap) in self.fences.iter().filter(|(_, bounds, _)| bounds.meets(&strand.bounds)) {
            widest = widest.max(*gap);
            for junction in junctions(&self.sheet.surface, cut, *fence, strand.gap + gap) {
                let t = span.nearest(junction.point);
                stops.push((
                    t,
                    OVERSHOOT * (strand.gap + gap) / junction.sine.max(SHALLOWEST) / span.curve.eval(t).1.norm(),
                ));
            }
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let outside = |from: f64, to: f64| {
            let point = span.curve.at((from + to) / 2.0);
            self.sheet.faces.iter().zip(&self.borders).all(|((face, _), border)| {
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
