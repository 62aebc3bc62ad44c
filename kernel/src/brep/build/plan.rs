//! The area that a patch's loops enclose in parameter space, which tells which way round they run.

use std::f64::consts::{FRAC_PI_4, PI};

use super::patchwork::{Patch, Patchwork};
use crate::brep::Loop;
use crate::geometry::{Curve, Frame, Point, Surface, cyclic, effort, tolerance};

#[derive(Default)]
pub(super) struct Plan {
    /// Positive if the loops run anticlockwise round the patch.
    pub area: f64,
    /// What the area would be if none of its strips cancelled, which scales its error.
    gross: f64,
    /// Whether a loop goes round the surface.
    pub goes_round: bool,
}

impl Plan {
    /// Whether the loops run as those of a patch that is `reversed` do, by more than the area could be wrong.
    pub fn is_clearly(&self, reversed: bool) -> bool {
        const MARGIN: f64 = 0.1;
        (if reversed { -self.area } else { self.area }) > MARGIN * self.gross
    }

    fn add(&mut self, strip: f64) {
        (self.area, self.gross) = (self.area + strip, self.gross + strip.abs());
    }
}

impl Patchwork {
    /// `None` if the patch holds a pole, so that either side of its loops could be meant.
    pub(super) fn plan(&self, patch: &Patch) -> Option<Plan> {
        self.exact_plan(patch).or_else(|| self.plan_by_polygon(patch))
    }

    /// For the most common faces: a plane within lines and circles, and a cylinder within rulings and parallels.
    fn exact_plan(&self, patch: &Patch) -> Option<Plan> {
        let (frame, is_flat): (&Frame, _) = match &patch.surface {
            Surface::Plane(frame) => (frame, true),
            Surface::Cylinder { frame, .. } => (frame, false),
            _ => return None,
        };
        let (mut plan, mut base) = (Plan::default(), None);
        for walk in &patch.loops {
            let mut turned = 0.0;
            for &coedge in walk {
                let span = &self.edge(coedge).span;
                let [from, to] = self.ends(coedge).map(|end| frame.local(self.vertices[usize::from(end)].point));
                let base = *base.get_or_insert(from);
                match &span.curve {
                    Curve::Line { .. } if is_flat => plan.add((base.y - from.y.midpoint(to.y)) * (to.x - from.x)),
                    Curve::Line { .. } if (to - from).xy().norm() <= tolerance::SAME_SURFACE => {}
                    Curve::Circle { frame: own, radius } if own.z.cross(&frame.z).norm() <= tolerance::TANGENT => {
                        let sense = own.z.dot(&frame.z) * if coedge.forward { 1.0 } else { -1.0 };
                        let (turn, centre) = ((span.end - span.start) * sense, frame.local(own.origin));
                        if is_flat {
                            // The strip under the chord, and the segment between the chord and the arc.
                            let triangle = (from - centre).xy().perp(&(to - centre).xy());
                            plan.add((base.y - from.y.midpoint(to.y)) * (to.x - from.x));
                            plan.add((radius * radius * turn - triangle) / 2.0);
                        } else {
                            plan.add((base.z - centre.z) * turn);
                            turned += turn;
                        }
                    }
                    _ => return None,
                }
            }
            plan.goes_round |= turned.abs() > PI;
        }
        Some(plan)
    }

    /// Points round a loop. None is at a vertex, which may be a pole.
    pub(super) fn polygon(&self, walk: &Loop) -> impl Iterator<Item = Point> {
        const INSET: f64 = 1e-3;
        walk.iter().flat_map(|coedge| {
            let span = &self.edge(*coedge).span;
            let steps = match &span.curve {
                Curve::Line { .. } => 1,
                Curve::Circle { .. } | Curve::Ellipse { .. } => {
                    1 + ((span.end - span.start).abs() / FRAC_PI_4) as usize
                }
                Curve::Spline(spline) => (spline.knots().len() / 2).max(4),
            };
            (0..=steps).map(move |step| {
                let share = INSET + (1.0 - 2.0 * INSET) * step as f64 / steps as f64;
                span.point(if coedge.forward { share } else { 1.0 - share })
            })
        })
    }

    fn plan_by_polygon(&self, patch: &Patch) -> Option<Plan> {
        let mut base = match &patch.surface {
            Surface::Sphere { .. } | Surface::Unknown => return None,
            surface => surface.apex().map(|apex| surface.parameters(apex).1),
        };
        let periods = patch.surface.periods();
        let (mut plan, mut turned) = (Plan::default(), 0.0);
        for walk in &patch.loops {
            let mut points = self.polygon(walk);
            let start = points.next()?;
            let first: [f64; 2] = patch.surface.parameters(start).into();
            let (mut at, base) = (first, *base.get_or_insert(first[1]));
            for point in points.chain([start]) {
                effort::go_on()?;
                let place: [f64; 2] = match &patch.surface {
                    Surface::Freeform(surface) => surface.parameters_near(point, at.into()).into(),
                    surface => surface.parameters(point).into(),
                };
                let next = [0, 1].map(|axis| at[axis] + cyclic::shortest(place[axis] - at[axis], periods[axis]));
                plan.add((base - at[1].midpoint(next[1])) * (next[0] - at[0]));
                at = next;
            }
            let round = [0, 1].map(|axis| periods[axis].is_some_and(|it| (at[axis] - first[axis]).abs() > it / 2.0));
            if round[1] || (round[0] && periods[1].is_some()) {
                return None;
            }
            plan.goes_round |= round[0];
            turned += at[0] - first[0];
        }
        let is_ruled = matches!(patch.surface, Surface::Cylinder { .. } | Surface::Cone { .. });
        (is_ruled || periods[0].is_none_or(|period| turned.abs() < period / 2.0)).then_some(plan)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brep::build::PatchEdge;
    use crate::brep::samples::{arc, line, ring, upright};
    use crate::brep::{Coedge, Vertex};
    use crate::geometry::Span;

    /// The exact plan of a patch with these loops.
    fn plan(surface: Surface, loops: &[&[Span]]) -> Plan {
        let mut work = Patchwork::default();
        let mut add = |span: &Span| {
            let ends = [0, 1].map(|end| (work.vertices.len() + end).into());
            work.vertices.extend([0.0, 1.0].map(|share| Vertex { point: span.point(share), entity: None }));
            // The edge runs against the loop, so that the sense of both counts.
            work.edges.push(PatchEdge { span: span.reversed(), ends: [ends[1], ends[0]], entity: None });
            Coedge { edge: (work.edges.len() - 1).into(), forward: false }
        };
        let loops = loops.iter().map(|spans| spans.iter().map(&mut add).collect()).collect();
        work.exact_plan(&Patch { surface, reversed: false, loops, entity: None, surface_entity: None }).unwrap()
    }

    #[test]
    fn three_quarters_of_a_washer() {
        let rim = arc(upright(0.0), 4.0, 1.5 * PI);
        let outer = [line(rim.point(1.0), Point::origin()), line(Point::origin(), rim.point(0.0)), rim];
        let hole = arc(Frame::along(Point::new(-2.0, 1.0, 0.0), -upright(0.0).z), 1.0, 2.0 * PI);
        assert!((plan(Surface::Plane(upright(0.0)), &[&outer, &[hole]]).area - 11.0 * PI).abs() < 1e-12);
    }

    #[test]
    fn a_band_of_a_cylinder() {
        let wall = Surface::Cylinder { frame: upright(0.0), radius: 3.0 };
        let band = plan(wall, &[&[ring(3.0, 1.0)], &[ring(3.0, 6.0).reversed()]]);
        assert!(band.goes_round && (band.area - 10.0 * PI).abs() < 1e-12);
    }
}
