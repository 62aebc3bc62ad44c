//! Points, curves and surfaces as entities, in a file's units.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::draft::{Draft, Flag, Id, List, Real, add};
use crate::formats::WriteError;
use crate::formats::step::units::Units;
use crate::geometry::{Curve, Definition, Frame, Point, Pose, Span, Spline, Surface, Vector, tolerance};

/// A coordinate this small beside the largest of its triple is rounding error.
const NOISE: f64 = 1e-15;

pub(super) struct Encoder<'a> {
    pub draft: &'a mut Draft,
    pub units: Units,
    /// Whether every number so far was finite.
    is_finite: bool,
    /// The context of p-curves, once there is one.
    pub flat_context: Option<Id>,
}

impl<'a> Encoder<'a> {
    pub fn new(draft: &'a mut Draft, units: Units) -> Self {
        Self { draft, units, is_finite: true, flat_context: None }
    }

    pub fn finish(self) -> Result<(), WriteError> {
        self.is_finite.then_some(()).ok_or_else(|| WriteError::new("the model holds a number that is not finite"))
    }

    fn length(&mut self, millimetres: f64) -> Real {
        self.is_finite &= millimetres.is_finite();
        Real(millimetres / self.units.length)
    }

    fn triple(&mut self, keyword: &str, triple: Vector) -> Id {
        self.is_finite &= triple.sum().is_finite();
        let noise = triple.amax() * NOISE;
        let [x, y, z] = [0, 1, 2].map(|i| Real(if triple[i].abs() < noise { 0.0 } else { triple[i] }));
        add!(self.draft, "{keyword}('',({x},{y},{z}))")
    }

    pub fn point(&mut self, point: Point) -> Id {
        self.triple("CARTESIAN_POINT", point.coords / self.units.length)
    }

    fn direction(&mut self, direction: Vector) -> Id {
        self.triple("DIRECTION", direction.normalize())
    }

    fn vector(&mut self, direction: Vector) -> Id {
        let direction = self.direction(direction);
        add!(self.draft, "VECTOR('',{direction},1.)")
    }

    pub fn frame(&mut self, frame: &Frame) -> Id {
        let (origin, z, x) = (self.point(frame.origin), self.direction(frame.z), self.direction(frame.x));
        add!(self.draft, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    /// The frame to which a motion takes the axes.
    pub fn pose(&mut self, pose: &Pose) -> Id {
        self.frame(&Frame::new(Point::origin(), Vector::z(), Vector::x()).moved(pose))
    }

    pub fn curve(&mut self, curve: &Curve) -> Id {
        match curve {
            Curve::Line { origin, direction } => {
                let (origin, vector) = (self.point(*origin), self.vector(*direction));
                add!(self.draft, "LINE('',{origin},{vector})")
            }
            Curve::Circle { frame, radius } => {
                let (frame, radius) = (self.frame(frame), self.length(*radius));
                add!(self.draft, "CIRCLE('',{frame},{radius})")
            }
            Curve::Ellipse { frame, major, minor } => {
                let (frame, major, minor) = (self.frame(frame), self.length(*major), self.length(*minor));
                add!(self.draft, "ELLIPSE('',{frame},{major},{minor})")
            }
            Curve::Spline(spline) => self.spline(spline, spline.period().is_some()),
        }
    }

    /// The curve of an edge that starts and ends at one vertex. If a spline is marked as closed, Open CASCADE may take
    /// the edge for its second lap, and then measures the faces beside it wrongly.
    pub fn ring(&mut self, curve: &Curve) -> Id {
        match curve {
            Curve::Spline(spline) => self.spline(spline, false),
            _ => self.curve(curve),
        }
    }

    fn spline(&mut self, spline: &Spline, closed: bool) -> Id {
        let points: Vec<Id> = spline.points().into_iter().map(|point| self.point(point)).collect();
        let net = format!("{},{},.UNSPECIFIED.,{},.F.", spline.degree(), List(&points), Flag(closed));
        let (repeats, knots) = distinct(spline.knots());
        let knots = format!("{},\n{},.UNSPECIFIED.", List(&repeats), List(&knots));
        match spline.weights() {
            None => add!(self.draft, "B_SPLINE_CURVE_WITH_KNOTS('',{net},\n{knots})"),
            Some(weights) => add!(
                self.draft,
                "(BOUNDED_CURVE() B_SPLINE_CURVE({net})\nB_SPLINE_CURVE_WITH_KNOTS({knots})\nCURVE() \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({})\nREPRESENTATION_ITEM(''))",
                List(weights.iter().copied().map(Real))
            ),
        }
    }

    /// The entity has the surface's own normal.
    pub fn surface(&mut self, surface: &Surface) -> Result<Id, WriteError> {
        Ok(match surface {
            Surface::Plane(frame) => {
                let frame = self.frame(frame);
                add!(self.draft, "PLANE('',{frame})")
            }
            Surface::Cylinder { frame, radius } => {
                let (frame, radius) = (self.frame(frame), self.length(*radius));
                add!(self.draft, "CYLINDRICAL_SURFACE('',{frame},{radius})")
            }
            Surface::Cone { frame, radius, half_angle } => {
                let (frame, radius) = (self.frame(frame), self.length(*radius));
                add!(self.draft, "CONICAL_SURFACE('',{frame},{radius},{})", Real(half_angle / self.units.angle))
            }
            Surface::Sphere { frame, radius } => {
                let (frame, radius) = (self.frame(frame), self.length(*radius));
                add!(self.draft, "SPHERICAL_SURFACE('',{frame},{radius})")
            }
            Surface::Torus { frame, major, minor } if *major < 0.0 => {
                self.freeform(lemon(frame, *major, *minor), [false; 2])
            }
            Surface::Torus { frame, major, minor } => {
                let (frame, ring, tube) = (self.frame(frame), self.length(*major), self.length(*minor));
                if major >= minor {
                    add!(self.draft, "TOROIDAL_SURFACE('',{frame},{ring},{tube})")
                } else {
                    add!(self.draft, "DEGENERATE_TOROIDAL_SURFACE('',{frame},{ring},{tube},.T.)")
                }
            }
            Surface::Freeform(surface) => self.freeform(surface.definition(), surface.periods().map(|it| it.is_some())),
            Surface::Unknown => return Err(WriteError::new("a face whose surface is not understood would change")),
        })
    }

    fn freeform(&mut self, definition: Definition, closed: [bool; 2]) -> Id {
        match definition {
            Definition::Extrusion { profile, direction } => {
                let (profile, vector) = (self.curve(&profile), self.vector(direction));
                add!(self.draft, "SURFACE_OF_LINEAR_EXTRUSION('',{profile},{vector})")
            }
            Definition::Revolution { profile, origin, axis } => {
                let (profile, origin, axis) = (self.curve(&profile), self.point(origin), self.direction(axis));
                let axis = add!(self.draft, "AXIS1_PLACEMENT('',{origin},{axis})");
                add!(self.draft, "SURFACE_OF_REVOLUTION('',{profile},{axis})")
            }
            Definition::Spline { degrees: [u_degree, v_degree], knots, points, weights } => {
                let mut row = |row: &Vec<Point>| row.iter().map(|point| self.point(*point)).collect::<Vec<_>>();
                let rows: Vec<_> = points.iter().map(|points| format!("\n{}", List(&row(points)))).collect();
                let [u_closed, v_closed] = closed.map(Flag);
                let net = format!("{u_degree},{v_degree},({}),.UNSPECIFIED.,{u_closed},{v_closed},.F.", rows.join(","));
                let [(u_repeats, u), (v_repeats, v)] = knots.each_ref().map(|knots| distinct(knots));
                let knots =
                    format!("{},{},\n{},\n{},.UNSPECIFIED.", List(&u_repeats), List(&v_repeats), List(&u), List(&v));
                let Some(weights) = weights else {
                    return add!(self.draft, "B_SPLINE_SURFACE_WITH_KNOTS('',{net},\n{knots})");
                };
                let rows: Vec<_> =
                    weights.iter().map(|row| format!("\n{}", List(row.iter().copied().map(Real)))).collect();
                add!(
                    self.draft,
                    "(BOUNDED_SURFACE() B_SPLINE_SURFACE({net})\nB_SPLINE_SURFACE_WITH_KNOTS({knots})\n\
                     GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE(({}))\nREPRESENTATION_ITEM('') SURFACE())",
                    rows.join(",")
                )
            }
        }
    }
}

/// The inner part of a self-crossing torus, as its arc from tip to tip turned about the axis. Readers disagree about
/// which way the torus's own entity faces there, and then take the wrong side of a face's loop.
fn lemon(frame: &Frame, major: f64, minor: f64) -> Definition {
    let step = (-major / minor).acos() / 2.0;
    let weights = vec![1.0, step.cos(), 1.0, step.cos(), 1.0];
    let point = |(steps, weight): (i32, &f64)| {
        let (sin, cos) = (f64::from(steps) * step).sin_cos();
        frame.origin + frame.x * major + (frame.x * cos + frame.z * sin) * (minor / weight)
    };
    let points = (-2..).zip(&weights).map(point).collect();
    let arc = Spline::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], points, Some(weights));
    let profile = Curve::Spline(Arc::new(arc.expect("the knots and weights suit five points")));
    Definition::Revolution { profile, origin: frame.origin, axis: frame.z }
}

/// The span on the curve that is written for it, ascending, and whether that is the way it ran.
pub(super) fn as_written(span: &Span) -> (Span, bool) {
    let (along, (low, high)) = (span.start <= span.end, span.range());
    match &span.curve {
        Curve::Line { .. } => {
            let line = Curve::Line { origin: span.point(0.0), direction: span.tangent(span.start) };
            (Span::new(line, 0.0, high - low), true)
        }
        Curve::Circle { frame, radius } => {
            let frame = Frame::new(frame.origin, if along { frame.z } else { -frame.z }, frame.radial(span.start).0);
            (Span::new(Curve::Circle { frame, radius: *radius }, 0.0, high - low), true)
        }
        // Readers disagree about which turn an arc is in that starts a hair before the major axis.
        Curve::Ellipse { frame, major, minor } if (low + tolerance::TANGENT).rem_euclid(TAU) < tolerance::TANGENT => {
            let turned = Frame { x: -frame.x, y: -frame.y, ..*frame };
            (Span::new(Curve::Ellipse { frame: turned, major: *major, minor: *minor }, low + PI, high + PI), along)
        }
        Curve::Ellipse { .. } => (Span::new(span.curve.clone(), low, high), along),
        Curve::Spline(spline) => {
            let spline = spline.covering(low, high).map_or_else(|| spline.clone(), Arc::new);
            let start = spline.domain().0;
            let turns = spline.period().map_or(0.0, |period| (((low + high) / 2.0 - start) / period).floor() * period);
            (Span::new(Curve::Spline(spline), low - turns, high - turns), along)
        }
    }
}

/// How often each knot is repeated, and the knots. Those that would be written alike are one.
pub(super) fn distinct(knots: &[f64]) -> (Vec<usize>, Vec<Real>) {
    const LAST_DIGIT: f64 = 2e-14;
    knots.chunk_by(|a, b| b - a <= a.abs() * LAST_DIGIT).map(|same| (same.len(), Real(same[0]))).unzip()
}
