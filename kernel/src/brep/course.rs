//! The course that a loop takes through the parameters of its face.

use super::{Body, Coedge};
use crate::geometry::cyclic;

/// Enough points of each edge to follow the loop's parameters without a jump.
const STEPS: u32 = 12;

pub(crate) struct Course {
    /// How often the loop goes round the surface in each parameter.
    pub laps: [i32; 2],
    /// Whether it runs anticlockwise. This means nothing for a loop that goes round the surface.
    pub is_anticlockwise: bool,
}

impl Body {
    /// Whether a loop goes round a torus that has a hole. On its own, such a loop has no inside and no outside.
    pub(crate) fn girds_a_ring(&self, walk: &[Coedge]) -> bool {
        self.faces[self.walker(walk[0])].surface.is_ring() && self.course(walk).laps != [0, 0]
    }

    pub(crate) fn course(&self, walk: &[Coedge]) -> Course {
        self.course_with(walk, self.faces[self.walker(walk[0])].surface.periods())
    }

    /// The course, if the surface's parameters have these periods.
    pub(crate) fn course_with(&self, walk: &[Coedge], periods: [Option<f64>; 2]) -> Course {
        let surface = &self.faces[self.walker(walk[0])].surface;
        let spans = walk.iter().map(|coedge| self.span(*coedge));
        let points = spans.flat_map(|span| (0..STEPS).map(move |step| span.point(f64::from(step) / f64::from(STEPS))));
        let places: Vec<(f64, f64)> = points.map(|point| surface.parameters(point)).collect();
        let (mut at, mut area) = ([0.0; 2], 0.0);
        for (from, to) in cyclic::pairs(&places) {
            let step = [cyclic::shortest(to.0 - from.0, periods[0]), cyclic::shortest(to.1 - from.1, periods[1])];
            area += at[0] * step[1] - at[1] * step[0];
            at = [at[0] + step[0], at[1] + step[1]];
        }
        let laps = [0, 1].map(|axis| periods[axis].map_or(0, |period| (at[axis] / period).round() as i32));
        Course { laps, is_anticlockwise: area >= 0.0 }
    }
}
