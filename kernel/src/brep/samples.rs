//! Lone faces for tests.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::{Body, Coedge, Edge, Face, FaceId, Vertex};
use crate::geometry::{Curve, Frame, Point, Span, Spline, Surface, Vector};

pub fn upright(height: f64) -> Frame {
    Frame::new(Point::new(0.0, 0.0, height), Vector::z(), Vector::x())
}

pub fn arc(frame: Frame, radius: f64, angle: f64) -> Span {
    Span::new(Curve::Circle { frame, radius }, 0.0, angle)
}

/// A circle about the z axis, counter-clockwise from above.
pub fn ring(radius: f64, height: f64) -> Span {
    arc(upright(height), radius, TAU)
}

pub fn line(from: Point, to: Point) -> Span {
    Span::new(Curve::Line { origin: from, direction: (to - from).normalize() }, 0.0, (to - from).norm())
}

/// A quarter circle from the x axis to the z axis.
pub fn quarter(radius: f64) -> Spline {
    let points = [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(x, z)| Point::new(x, 0.0, z) * radius);
    Spline::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0], points.into(), Some(vec![1.0, FRAC_1_SQRT_2, 1.0])).unwrap()
}

/// A body of one face, with nothing across its edges.
pub fn face(surface: &Surface, loops: &[&[Span]]) -> (Body, FaceId) {
    let mut body = Body::default();
    let id = body.faces.next_id();
    let mut walk = |spans: &&[Span]| {
        let vertex = |span: &Span| Vertex { point: span.point(0.0), entity: None };
        let vertices: Vec<_> = spans.iter().map(|span| body.vertices.push(vertex(span))).collect();
        let edges = spans.iter().enumerate().map(|(i, span)| {
            let ends = [vertices[i], vertices[(i + 1) % spans.len()]];
            body.edges.push(Edge::new(span.clone(), ends, [id; 2]))
        });
        edges.map(|edge| Coedge { edge, forward: true }).collect()
    };
    let loops = loops.iter().map(&mut walk).collect();
    body.faces.push(Face {
        surface: surface.clone(),
        reversed: false,
        loops,
        shell: 0,
        entities: Default::default(),
        surface_entity: None,
        edited: false,
        cache: Default::default(),
    });
    (body, id)
}
