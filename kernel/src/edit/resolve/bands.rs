//! On a torus, a cycle that goes round is non-separating: it takes the next one to close a band.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use super::groups::SurfaceGroup;
use crate::brep::Border;
use crate::geometry::{Point, Span, Surface};

/// The points of each half-edge at which a cycle's way round the torus is followed.
const SAMPLES: u32 = 16;
/// Sets the two sides of a bare ring apart, each toward its own band.
const BIAS: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Bands {
    /// The band on the left of each cycle that goes round.
    of_cycle: BTreeMap<usize, usize>,
    /// The segments of those cycles, in ascending order, and their curves.
    segments: Vec<usize>,
    border: Border,
}

impl Bands {
    /// `cycle` names each half-edge's cycle by one of its members, and `next` walks it.
    pub fn new(surface: &Surface, cycle: &[usize], next: &[usize], span: &impl Fn(usize) -> Span) -> Self {
        if !matches!(surface, Surface::Torus { .. }) || surface.periods()[1].is_none() {
            return Self::default();
        }
        let (mut rings, mut segments) = (Vec::new(), Vec::new());
        for start in (0..cycle.len()).filter(|&half| cycle[half] == half) {
            let walk: Vec<usize> =
                std::iter::successors(Some(start), |&half| Some(next[half]).filter(|half| *half != start)).collect();
            let points = walk
                .iter()
                .flat_map(|&half| (0..=SAMPLES).map(move |i| span(half).point(f64::from(i) / f64::from(SAMPLES))));
            if let Some((place, upward)) = ring(&points.map(|point| surface.parameters(point)).collect::<Vec<_>>()) {
                rings.push(((place + if upward { BIAS } else { -BIAS }).rem_euclid(TAU), upward, start));
                segments.extend(walk.iter().map(|half| half / 2));
            }
        }
        rings.sort_by(|a, b| a.0.total_cmp(&b.0));
        segments.sort_unstable();
        segments.dedup();
        let band = |i: usize| if rings[i].1 { i } else { (i + rings.len() - 1) % rings.len() };
        let of_cycle = (0..rings.len()).map(|i| (rings[i].2, band(i))).collect();
        Self { of_cycle, border: Border::new(segments.iter().map(|segment| span(2 * segment))), segments }
    }

    pub fn wraps(&self, cycle: usize) -> bool {
        self.of_cycle.contains_key(&cycle)
    }

    pub fn holds(&self, segment: usize) -> bool {
        self.segments.binary_search(&segment).is_ok()
    }

    pub fn beside(&self, cycle: Option<usize>) -> Option<usize> {
        self.of_cycle.get(&cycle?).copied()
    }

    /// The half-edge of a ring that has a point on its left, with no ring between.
    pub fn facing(&self, point: Point, group: &SurfaceGroup) -> Option<usize> {
        let (index, left, _) = self.border.facing(point, |at| group.up(at))?;
        Some(2 * self.segments[index] + usize::from(!left))
    }
}

/// If a closed walk goes round the torus: its mean place across its way, and whether its left is toward higher places.
fn ring(walk: &[(f64, f64)]) -> Option<(f64, bool)> {
    let wrap = |angle: f64| (angle + PI).rem_euclid(TAU) - PI;
    let (mut at, mut turns, mut sums) = (walk[0], [0.0; 2], [0.0; 2]);
    for to in walk.iter().skip(1).chain(&walk[..1]) {
        let step = (wrap(to.0 - at.0), wrap(to.1 - at.1));
        sums = [sums[0] + (at.1 + step.1 / 2.0) * step.0, sums[1] + (at.0 + step.0 / 2.0) * step.1];
        (at, turns) = ((at.0 + step.0, at.1 + step.1), [turns[0] + step.0, turns[1] + step.1]);
    }
    let axis = (0..2).find(|&axis| turns[axis].abs() > PI)?;
    Some((sums[axis] / turns[axis], (turns[axis] > 0.0) == (axis == 0)))
}
