//! Curve entities.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::entity::{Entity, Transform};
use super::kind;
use crate::formats::ReadError;
use crate::geometry::{Curve, Frame, Point, Span, Spline, Vector, tolerance};

/// A curve that is not composite.
#[derive(Clone)]
pub(super) struct Piece {
    pub span: Span,
    /// The file's parameters at the span's start and end. Surfaces that sweep the curve take theirs from these.
    pub range: (f64, f64),
}

impl Piece {
    fn new(span: Span) -> Self {
        Self { range: (span.start, span.end), span }
    }

    pub fn at(&self, t: f64) -> Point {
        self.span.point((t - self.range.0) / (self.range.1 - self.range.0))
    }
}

/// Any curve as spans that follow each other.
pub(super) fn spans(entity: &Entity, parent: &Transform) -> Result<Vec<Span>, ReadError> {
    let mut found = Vec::new();
    collect(entity, parent, 0, &mut found)?;
    Ok(found.into_iter().map(|piece| piece.span).collect())
}

/// A curve that must be in one piece. A composite one is made one.
pub(super) fn piece(entity: &Entity, parent: &Transform) -> Result<Piece, ReadError> {
    piece_or_point(entity, parent)?.ok_or_else(|| entity.malformed("is a curve of no length"))
}

/// As [`piece`], with `None` for a curve of no length.
pub(super) fn piece_or_point(entity: &Entity, parent: &Transform) -> Result<Option<Piece>, ReadError> {
    let mut found = Vec::new();
    collect(entity, parent, 0, &mut found)?;
    if found.len() > 1 {
        return joined(&found).map(Some).ok_or_else(|| entity.malformed("has pieces that make no curve"));
    }
    Ok(found.pop())
}

/// The pieces as one spline, whose parameter runs from 0 through each of theirs in turn.
fn joined(pieces: &[Piece]) -> Option<Piece> {
    let mut breaks = vec![0.0];
    for (index, piece) in pieces.iter().enumerate() {
        breaks.push(breaks[index] + piece.range.1 - piece.range.0);
    }
    let at = |t: f64| {
        let index = breaks[1..pieces.len()].partition_point(|knot| *knot <= t);
        pieces[index].at(t - breaks[index] + pieces[index].range.0)
    };
    traced(at, &breaks).map(whole)
}

/// Cubic pieces through points of `at`, which is smooth between `breaks`, that follow it within [`tolerance::FIT`].
pub(super) fn traced(at: impl Fn(f64) -> Point, breaks: &[f64]) -> Option<Spline> {
    /// Ends the halving at a jump or a corner that `breaks` did not give.
    const MOST_HALVINGS: u32 = 12;
    const MOST_PIECES: usize = 1 << 14;
    let mut pending: Vec<_> = breaks.windows(2).rev().map(|ends| (ends[0], ends[1], 0)).collect();
    let (mut done, mut points) = (vec![*breaks.first()?], vec![at(breaks[0])]);
    while let Some((low, high, depth)) = pending.pop() {
        let on = |share: f64| at(low + (high - low) * share).coords;
        let [p, q, r, s] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(on);
        let handles = [(q * 18.0 - p * 5.0 - r * 9.0 + s * 2.0) / 6.0, (r * 18.0 - s * 5.0 - q * 9.0 + p * 2.0) / 6.0];
        let miss = |t: f64| {
            let ends = p * (1.0 - t).powi(3) + s * t.powi(3);
            (ends + handles[0].lerp(&handles[1], t) * (3.0 * t * (1.0 - t)) - on(t)).norm()
        };
        if depth < MOST_HALVINGS && [0.13, 0.5, 0.87].into_iter().any(|t| miss(t) > tolerance::FIT) {
            pending.extend([(low.midpoint(high), high, depth + 1), (low, low.midpoint(high), depth + 1)]);
        } else if done.len() < MOST_PIECES {
            done.push(high);
            points.extend([handles[0], handles[1], s].map(Point::from));
        } else {
            return None;
        }
    }
    Spline::new(3, bezier_knots(&done), points, None)
}

fn collect(entity: &Entity, parent: &Transform, depth: usize, found: &mut Vec<Piece>) -> Result<(), ReadError> {
    entity.check_depth(depth)?;
    let to = entity.placed(parent)?;
    match entity.entry.kind {
        kind::ARC => found.extend(arc(entity, &to)?),
        kind::COMPOSITE_CURVE => {
            (0..entity.count(1)?).try_for_each(|i| collect(&entity.child(2 + i)?, &to, depth + 1, found))?
        }
        kind::CONIC => found.push(conic(entity, &to)?),
        kind::POLYLINE => {
            let points = path(entity)?;
            found.extend(points.windows(2).filter_map(|ends| line(to.0 * ends[0], to.0 * ends[1])));
        }
        kind::LINE => found.extend(line(to.0 * entity.point(1)?, to.0 * entity.point(4)?)),
        kind::CUBIC_CURVE => found.push(cubic(entity, &to)?),
        // A composite curve may list the points between its pieces.
        kind::POINT | kind::CONNECT_POINT => {}
        kind::SPLINE_CURVE => found.push(spline(entity, &to)?),
        _ => return Err(entity.unsupported("is not a kind of curve that can be read")),
    }
    Ok(())
}

pub(super) fn line(origin: Point, end: Point) -> Option<Piece> {
    let direction = (end - origin).try_normalize(tolerance::EXACT)?;
    Some(Piece { span: Span::new(Curve::Line { origin, direction }, 0.0, (end - origin).norm()), range: (0.0, 1.0) })
}

/// The definition space's xy plane, with its origin at `center` and its x axis along `x`.
fn plane(center: Point, x: Vector, to: &Transform) -> Frame {
    Frame::new(to.0 * center, (to.0 * Vector::x()).cross(&(to.0 * Vector::y())).normalize(), to.0 * x)
}

/// Anticlockwise from one angle to another: a whole turn if they are the same.
fn turn(start: f64, end: f64) -> (f64, f64) {
    let start = if start < -tolerance::EXACT { start + TAU } else { start };
    let sweep = (end - start).rem_euclid(TAU);
    (start, start + if sweep < tolerance::PARALLEL { TAU } else { sweep })
}

fn arc(entity: &Entity, to: &Transform) -> Result<Option<Piece>, ReadError> {
    let point =
        |first: usize| Ok::<_, ReadError>(Point::new(entity.real(first)?, entity.real(first + 1)?, entity.real(1)?));
    let center = point(2)?;
    let (start, end) = (point(4)? - center, point(6)? - center);
    let curve = Curve::Circle { frame: plane(center, Vector::x(), to), radius: start.norm() * to.scale() };
    let (from, until) = turn(start.y.atan2(start.x), end.y.atan2(end.x));
    Ok((start.norm() > tolerance::EXACT).then(|| Piece::new(Span::new(curve, from, until))))
}

/// `Ax² + Bxy + Cy² + Dx + Ey + F = 0`. The standard wants it centred and unturned, and not every exporter obliges.
fn conic(entity: &Entity, to: &Transform) -> Result<Piece, ReadError> {
    let [a, b, c, d, e, f, z, x1, y1, x2, y2] = entity.reals(1, 11)?[..] else { unreachable!("eleven were read") };
    let (start, end) = (Point::new(x1, y1, z), Point::new(x2, y2, z));
    let value = |p: Point| a * p.x * p.x + b * p.x * p.y + c * p.y * p.y + d * p.x + e * p.y + f;
    let gradient = |p: Point| Vector::new(2.0 * a * p.x + b * p.y + d, b * p.x + 2.0 * c * p.y + e, 0.0);
    let form = |v: Vector| a * v.x * v.x + b * v.x * v.y + c * v.y * v.y;
    let no_conic = || entity.malformed("has coefficients that make no conic");
    let determinant = 4.0 * a * c - b * b;
    if entity.entry.form < 2 && determinant > 0.0 {
        let center = Point::new((b * e - 2.0 * c * d) / determinant, (b * d - 2.0 * a * e) / determinant, z);
        let angle = if b == 0.0 { 0.0 } else { b.atan2(a - c) / 2.0 };
        let axes = Frame::new(center, Vector::z(), Vector::new(angle.cos(), angle.sin(), 0.0));
        let [along, across] = [axes.x, axes.y].map(|axis| (-value(center) / form(axis)).sqrt());
        if !(along.is_normal() && across.is_normal()) {
            return Err(no_conic());
        }
        let [from, until] = [start, end].map(|p| (axes.local(p).y / across).atan2(axes.local(p).x / along));
        let range = turn(from, until);
        let (x, shift) = if along < across { (axes.y, TAU / 4.0) } else { (axes.x, 0.0) };
        let [major, minor] = [along.max(across), along.min(across)].map(|size| size * to.scale());
        let curve = Curve::Ellipse { frame: plane(center, x, to), major, minor };
        return Ok(Piece { span: Span::new(curve, range.0 - shift, range.1 - shift), range });
    }
    // An arc of a parabola or hyperbola is one rational quadratic, whose middle point is where the end tangents meet.
    let tangent = Vector::z().cross(&gradient(start));
    let corner = start + tangent * ((end - start).dot(&gradient(end)) / tangent.dot(&gradient(end)));
    let weight = (-value(nalgebra::center(&start, &end)) / value(corner)).sqrt();
    let points = [start, corner, end].map(|point| to.0 * point).into();
    let spline = Spline::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0], points, Some(vec![1.0, weight, 1.0]));
    spline.map(whole).ok_or_else(no_conic)
}

fn path(entity: &Entity) -> Result<Vec<Point>, ReadError> {
    let (count, z) = (entity.count(2)?, entity.real(3)?);
    Ok(match entity.count(1)? {
        1 => entity.reals(4, 2 * count)?.chunks(2).map(|p| Point::new(p[0], p[1], z)).collect(),
        2 => entity.points(3, count)?,
        _ => entity.points(3, 2 * count)?.into_iter().step_by(2).collect(),
    })
}

pub(super) fn whole(spline: Spline) -> Piece {
    let (start, end) = spline.domain();
    Piece::new(Span::new(Curve::Spline(Arc::new(spline)), start, end))
}

/// The Bézier points of the cubic with these coefficients, on an interval of this width.
pub(super) fn bezier([a, b, c, d]: [Vector; 4], width: f64) -> [Vector; 4] {
    let (b, c, d) = (b * width, c * width.powi(2), d * width.powi(3));
    [a, a + b / 3.0, a + (b * 2.0 + c) / 3.0, a + b + c + d]
}

/// The knots of cubic Bézier pieces that meet at `breaks`.
pub(super) fn bezier_knots(breaks: &[f64]) -> Vec<f64> {
    let inner = breaks.iter().flat_map(|knot| [knot; 3]);
    breaks.first().into_iter().chain(inner).chain(breaks.last()).copied().collect()
}

fn cubic(entity: &Entity, to: &Transform) -> Result<Piece, ReadError> {
    let count = entity.count(4)?;
    let breaks = entity.reals(5, count + 1)?;
    let mut points = Vec::new();
    for (c, ends) in entity.reals(6 + count, 12 * count)?.chunks(12).zip(breaks.windows(2)) {
        let controls = bezier(std::array::from_fn(|i| Vector::new(c[i], c[4 + i], c[8 + i])), ends[1] - ends[0]);
        points.pop();
        points.extend(controls.map(|control| to.0 * Point::from(control)));
    }
    Spline::new(3, bezier_knots(&breaks), points, None).map(whole).ok_or_else(|| entity.malformed("makes no spline"))
}

fn spline(entity: &Entity, to: &Transform) -> Result<Piece, ReadError> {
    let (count, degree) = (entity.count(1)? + 1, entity.count(2)?);
    let weights_at = 7 + count + degree + 1;
    let range_at = weights_at + 4 * count;
    let points = entity.points(weights_at + count, count)?.into_iter().map(|point| to.0 * point).collect();
    let spline =
        Spline::new(degree, entity.reals(7, count + degree + 1)?, points, Some(entity.reals(weights_at, count)?));
    let piece = whole(spline.ok_or_else(|| entity.malformed("has knots or weights that make no spline"))?);
    let (low, high) = within((entity.real(range_at)?, entity.real(range_at + 1)?), piece.range);
    Ok(Piece::new(Span::new(piece.span.curve, low, high)))
}

/// The range that the file says a spline is used over, kept to its domain.
pub(super) fn within(range: (f64, f64), domain: (f64, f64)) -> (f64, f64) {
    let (low, high) = (range.0.max(domain.0), range.1.min(domain.1));
    if low < high { (low, high) } else { domain }
}
