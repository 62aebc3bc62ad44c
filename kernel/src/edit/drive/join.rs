//! One tangent constraint.
//!
//! Two analytic surfaces can be tangent along a curve only if that is a ruling, a parallel or a meridian of one of
//! them, the host. So one constraint serves every pair of kinds: some curve of that family lies on the other surface,
//! the guest, and has its normals. Which curve it is, is the join's own unknown: its slide. Asking only that the gap
//! between the surfaces be closed would not do, because a kink opens it only to second order.

use nalgebra::{Matrix2, Vector2};
use smallvec::SmallVec;

use super::member::Placed;
use crate::brep::{Body, EdgeId, FaceId};
use crate::geometry::{Frame, Point, Span, Surface, Vector, tolerance};

/// How far the contact has moved over the host.
pub(super) type Slide = Vector2<f64>;
/// For each station, the gap and two components of the kink, all as lengths.
pub(super) type Residual = SmallVec<[f64; 15]>;

/// An edge whose chord leans less than this out of a ruling, parallel or meridian was meant to be one.
const ALIGNED: f64 = 2e-2;
/// Stations on a short arc are spread at least this far to either side, or they would hardly hold the guest.
const LEAST_SPREAD: f64 = 0.15;
/// The step of a difference quotient, as a share of the join's scale: its error and its rounding are then alike.
pub(super) const DIFFERENCE: f64 = 1e-5;
const MOST_STEPS: usize = 12;

/// Where the host touches the guest.
#[derive(Clone, Debug)]
enum Contact {
    /// A ruling or meridian, at these values of v. It slides in u.
    Along { u: f64, stations: SmallVec<[f64; 3]> },
    /// A parallel, at these values of u. It slides in v.
    Round { v: f64, stations: [f64; 3] },
    /// One point, which slides in the xy plane of the frame.
    Point(Frame),
    /// Points that are fixed on the host, each with its normal as z: the border of a free-form face.
    Pinned(Vec<Frame>),
}

#[derive(Clone, Debug)]
pub(super) struct Join {
    /// The host and the guest.
    pub faces: [FaceId; 2],
    pub point: Point,
    /// The length that turns an angle into a residual.
    pub scale: f64,
    /// Whether either face is free-form.
    pub is_fitted: bool,
    /// The residual in the part as it was read. The constraint is to keep it, not to mend it.
    slop: Residual,
    contact: Contact,
}

impl Join {
    /// The constraint that the faces of a tangent edge stay tangent. If both are free-form, `moving` is the host.
    pub fn along(body: &Body, edge: EdgeId, moving: FaceId) -> Self {
        let edge = &body.edges[edge];
        let span = &edge.span;
        let faces = host_first(body, [moving, edge.across(moving)]);
        let host = &body.faces[faces[0]].surface;
        let pinned = |fractions: &[f64]| {
            let points = fractions.iter().map(|&fraction| host.project(span.point(fraction)));
            Contact::Pinned(points.map(|point| Frame::along(point, host.normal(point))).collect())
        };
        let contact = match host {
            Surface::Freeform(_) | Surface::Unknown => pinned(&[0.05, 0.27, 0.5, 0.73, 0.95]),
            Surface::Plane(_) => pinned(&[0.0, 0.6]),
            _ => characteristic(host, span).unwrap_or_else(|| Contact::point(host, span.point(0.5))),
        };
        Self::new(body, faces, span.point(0.5), span.length(), contact)
    }

    /// The constraint that two faces go on touching somewhere near `point`.
    pub fn at(body: &Body, faces: [FaceId; 2], point: Point) -> Self {
        let faces = host_first(body, faces);
        Self::new(body, faces, point, 1.0, Contact::point(&body.faces[faces[0]].surface, point))
    }

    fn new(body: &Body, faces: [FaceId; 2], point: Point, length: f64, contact: Contact) -> Self {
        let radii = faces.iter().filter_map(|&face| match &body.faces[face].surface {
            Surface::Cone { frame, .. } => Some(frame.cylindrical(point).0),
            surface => surface.radius(),
        });
        /// Without a radius to go by: a kink at the border of a blend of about this size opens a gap of its own
        /// measure.
        const BLEND: f64 = 1.0;
        let scale = radii.reduce(f64::min).unwrap_or(length.min(BLEND)).max(tolerance::SAME_SURFACE);
        let is_fitted = faces.iter().any(|&face| body.faces[face].surface.frame().is_none());
        Self { faces, point, scale, is_fitted, slop: Residual::new(), contact }
    }

    /// Takes the faces as they are for the ideal, and returns where they touch. `None` if they do not, after all.
    pub fn calibrate(&mut self, host: &Placed, guest: &Placed) -> Option<Slide> {
        let (slide, slop) = self.settle(host, guest, Slide::zeros())?;
        self.slop = slop;
        Some(slide)
    }

    /// How far from tangent the file has the faces.
    pub fn slop(&self) -> f64 {
        self.slop.iter().fold(0.0, |most, value| value.abs().max(most))
    }

    fn slide_count(&self) -> usize {
        match self.contact {
            Contact::Pinned(_) => 0,
            Contact::Along { .. } | Contact::Round { .. } => 1,
            Contact::Point(_) => 2,
        }
    }

    /// `None` if the faces have turned away from each other.
    pub fn residual(&self, host: &Placed, guest: &Placed, slide: Slide) -> Option<Residual> {
        let to_guest = guest.pose.inv_mul(&host.pose);
        let mut residual = Residual::new();
        let mut station = |point: Point, x: Vector, y: Vector| {
            let (gap, normal) = guest.shape.distance(to_guest * point);
            let normal = to_guest.inverse_transform_vector(&normal);
            residual.extend([gap, normal.dot(&x) * self.scale, normal.dot(&y) * self.scale]);
            (normal.dot(&x.cross(&y)) * host.sense * guest.sense > 0.0).then_some(())
        };
        let mut on_host = |u: f64, v: f64| {
            let (point, _, along) = host.shape.eval(u, v);
            station(point, host.shape.frame()?.radial(u).1, along.normalize())
        };
        match &self.contact {
            Contact::Along { u, stations } => stations.iter().try_for_each(|&v| on_host(u + slide.x / self.scale, v)),
            Contact::Round { v, stations } => {
                let per_length = host.shape.radius().filter(|_| !is_ruled(&host.shape)).map_or(1.0, |_| self.scale);
                stations.iter().try_for_each(|&u| on_host(u, v + slide.x / per_length))
            }
            Contact::Point(frame) => {
                let near = frame.origin + frame.x * slide.x + frame.y * slide.y;
                let (distance, normal) = host.shape.distance(near);
                let frame = Frame::new(near - normal * distance, normal, frame.x);
                station(frame.origin, frame.x, frame.y)
            }
            Contact::Pinned(frames) => {
                frames.iter().try_for_each(|frame| station(frame.origin + frame.z * host.growth, frame.x, frame.y))
            }
        }?;
        residual.iter_mut().zip(&self.slop).for_each(|(value, slop)| *value -= slop);
        residual.iter().all(|value| value.is_finite()).then_some(residual)
    }

    /// How the residual changes as the contact slides.
    pub fn sliding(&self, host: &Placed, guest: &Placed, slide: Slide) -> Option<Sliding> {
        /// Where the faces have one curvature, any contact is as good as the next: this keeps it where it is.
        const DAMPING: f64 = 1e-9;
        let step = self.scale * DIFFERENCE;
        let mut columns = SmallVec::<[Residual; 2]>::new();
        for i in 0..self.slide_count() {
            let at = |by: f64| self.residual(host, guest, slide + Slide::ith(i, by));
            columns.push(quotient(&at(step)?, &at(-step)?, step));
        }
        let gram = Matrix2::from_fn(|i, j| columns.get(i).zip(columns.get(j)).map_or(0.0, |(a, b)| dot(a, b)));
        let damping = Matrix2::identity() * DAMPING * (gram.trace() + DAMPING.sqrt());
        Some(Sliding { columns, inverse: (gram + damping).try_inverse()? })
    }

    /// The contact near `slide` that fits best, and what is left of the residual there.
    pub fn settle(&self, host: &Placed, guest: &Placed, mut slide: Slide) -> Option<(Slide, Residual)> {
        /// A longer step could land on the far side of a cylinder.
        const LONGEST_TURN: f64 = 0.5;
        let mut residual = self.residual(host, guest, slide)?;
        let small = |length: f64| length <= tolerance::EXACT * 1e-3;
        for _ in 0..MOST_STEPS {
            if small(dot(&residual, &residual).sqrt()) {
                break;
            }
            let mut step = self.sliding(host, guest, slide)?.share(&residual);
            if !(matches!(self.contact, Contact::Round { .. }) && is_ruled(&host.shape)) {
                step = step.cap_magnitude(LONGEST_TURN * self.scale);
            }
            let Some(next) = self.residual(host, guest, slide - step) else { break };
            if dot(&next, &next) >= dot(&residual, &residual) {
                break;
            }
            (slide, residual) = (slide - step, next);
            if step.norm() <= tolerance::EXACT {
                break;
            }
        }
        Some((slide, residual))
    }
}

/// The derivatives of a residual by its join's slide.
pub(super) struct Sliding {
    columns: SmallVec<[Residual; 2]>,
    inverse: Matrix2<f64>,
}

impl Sliding {
    /// The slide that comes nearest to causing `change`.
    fn share(&self, change: &Residual) -> Slide {
        self.inverse * Slide::from_fn(|i, _| self.columns.get(i).map_or(0.0, |column| dot(column, change)))
    }

    /// The part of `change` that no slide can make up for.
    pub fn remainder(&self, mut change: Residual) -> Residual {
        let share = self.share(&change);
        for (column, share) in self.columns.iter().zip(&share) {
            change.iter_mut().zip(column).for_each(|(value, rate)| *value -= rate * share);
        }
        change
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The central difference quotient.
pub(super) fn quotient(ahead: &Residual, behind: &Residual, step: f64) -> Residual {
    ahead.iter().zip(behind).map(|(a, b)| (a - b) / (2.0 * step)).collect()
}

impl Contact {
    fn point(host: &Surface, point: Point) -> Self {
        Self::Point(Frame::along(point, host.normal(point)))
    }
}

fn is_ruled(surface: &Surface) -> bool {
    matches!(surface, Surface::Cylinder { .. } | Surface::Cone { .. })
}

/// The host is the face with the fewer ways to hold the contact.
fn host_first(body: &Body, [a, b]: [FaceId; 2]) -> [FaceId; 2] {
    let rank = |face: FaceId| match body.faces[face].surface {
        Surface::Freeform(_) | Surface::Unknown => 0,
        Surface::Torus { .. } => 1,
        Surface::Cylinder { .. } => 2,
        Surface::Cone { .. } => 3,
        Surface::Sphere { .. } => 4,
        Surface::Plane(_) => 5,
    };
    if rank(a) <= rank(b) { [a, b] } else { [b, a] }
}

/// The ruling, meridian or parallel of `host` that `span` runs along.
fn characteristic(host: &Surface, span: &Span) -> Option<Contact> {
    let (u, v) = host.parameters(span.point(0.5));
    let (_, round, along) = host.eval(u, v);
    let runs_along = |family: usize| {
        [0.2, 0.5, 0.8].into_iter().all(|fraction| {
            let (u, v) = host.parameters(span.point(fraction));
            let (_, round, along) = host.eval(u, v);
            let across = [along, round][family].normalize();
            span.heading(fraction).dot(&across).abs() <= ALIGNED
        })
    };
    let spread = |rate: Vector| (0.35 * span.length() / rate.norm()).max(LEAST_SPREAD);
    if matches!(host, Surface::Sphere { .. }) {
        None
    } else if runs_along(0) {
        Some(Contact::Round { v, stations: [u - spread(round), u, u + spread(round)] })
    } else if !runs_along(1) {
        None
    } else if is_ruled(host) {
        let stations = [0.05, 0.95].iter().map(|&fraction| host.parameters(span.point(fraction)).1).collect();
        Some(Contact::Along { u, stations })
    } else {
        Some(Contact::Along { u, stations: [v - spread(along), v, v + spread(along)].into() })
    }
}
