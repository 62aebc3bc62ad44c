//! Loose faces: trimmed (144) and bounded (143) surfaces, bounded planes, and surfaces used whole.

use super::curves::{line, spans, traced, whole};
use super::entity::{Entity, Transform};
use super::kind;
use super::orient::{Boundary, is_round, orient};
use super::surfaces::{Carrier, carrier};
use crate::brep::build::Patch;
use crate::formats::ReadError;
use crate::formats::sew::LooseFace;
use crate::geometry::{Point, Span, recognise, tolerance};

/// Whether an entity of this type and form is a face when it stands alone.
pub(super) fn is_face(kind: i64, form: i64) -> bool {
    const BOUNDED: i64 = 1;
    match kind {
        kind::BOUNDED_SURFACE | kind::TRIMMED_SURFACE => true,
        kind::BICUBIC_SURFACE | kind::SPLINE_SURFACE | kind::RULED_SURFACE => true,
        kind::REVOLUTION | kind::EXTRUSION | kind::OFFSET_SURFACE => true,
        kind::PLANE => form == BOUNDED,
        _ => false,
    }
}

pub(super) fn face(entity: &Entity, parent: &Transform) -> Result<LooseFace, ReadError> {
    let (kind, to) = (entity.entry.kind, entity.placed(parent)?);
    let mut carrier = match kind {
        kind::BOUNDED_SURFACE => carrier(&entity.child(2)?, &to, 0)?,
        kind::TRIMMED_SURFACE => carrier(&entity.child(1)?, &to, 0)?,
        _ => carrier(entity, parent, 0)?,
    };
    let mut boundaries = Vec::new();
    match kind {
        kind::PLANE => boundaries.push(Boundary { model: spans(&entity.child(5)?, &to)?, plan: Vec::new() }),
        kind::BOUNDED_SURFACE => {
            for i in 0..entity.count(3)? {
                boundaries.push(boundary(&entity.child_of_type(4 + i, kind::BOUNDARY)?, &to)?);
            }
        }
        kind::TRIMMED_SURFACE => {
            boundaries.push(match entity.optional_child(4)? {
                Some(outer) => curve_on_surface(&outer, &to)?,
                None => natural(entity, &carrier)?,
            });
            for i in 0..entity.count(3)? {
                boundaries.push(curve_on_surface(&entity.child(5 + i)?, &to)?);
            }
        }
        _ => boundaries.push(natural(entity, &carrier)?),
    }
    for boundary in &mut boundaries {
        if boundary.model.is_empty() {
            for span in &boundary.plan {
                boundary.model.extend(lift(entity, &carrier, span)?);
            }
        }
        boundary.model = chained(boundary.model.drain(..).map(|span| recognise::span(&span).unwrap_or(span)).collect());
    }
    boundaries.retain(|boundary| !boundary.model.is_empty());
    carrier.recognise(boundaries.iter().flat_map(|boundary| &boundary.model).map(|span| span.point(0.5)));
    let is_round = is_round(&carrier, &boundaries);
    let loops = orient(&carrier, boundaries);
    let (surface, entity) = (carrier.surface, Some(entity.entry.id.0.into()));
    Ok(LooseFace {
        patch: Patch { surface, reversed: false, loops: Vec::new(), entity, surface_entity: None },
        loops,
        is_round,
    })
}

/// Type 142. Parameters are not lengths, so no unit or transform of the model applies to them.
fn curve_on_surface(entity: &Entity, parent: &Transform) -> Result<Boundary, ReadError> {
    if entity.entry.kind != kind::CURVE_ON_SURFACE {
        return Ok(Boundary { model: spans(entity, parent)?, plan: Vec::new() });
    }
    let curve = |index, to| entity.optional_child(index)?.map_or(Ok(Vec::new()), |curve| spans(&curve, &to));
    let model = curve(4, entity.placed(parent)?)?;
    // Beside a model curve the plan is only a help, and a faulty one can be done without.
    let plan = curve(3, Transform::scaling(1.0))
        .or_else(|fault| if model.is_empty() { Err(fault) } else { Ok(Vec::new()) })?;
    Ok(Boundary { model, plan: chained(plan) })
}

/// Type 141.
fn boundary(entity: &Entity, parent: &Transform) -> Result<Boundary, ReadError> {
    const AGAINST: f64 = 2.0;
    let (to, mut boundary, mut at) = (entity.placed(parent)?, Boundary::default(), 5);
    for _ in 0..entity.count(4)? {
        let model = spans(&entity.child(at)?, &to)?;
        if entity.real(at + 1)? == AGAINST {
            boundary.model.extend(model.iter().rev().map(Span::reversed));
        } else {
            boundary.model.extend(model);
        }
        let count = entity.count(at + 2)?;
        for i in 0..count {
            boundary.plan.extend(spans(&entity.child(at + 3 + i)?, &Transform::scaling(1.0))?);
        }
        at += 3 + count;
    }
    Ok(Boundary { plan: chained(boundary.plan), ..boundary })
}

/// The four sides of the surface's domain.
fn natural(entity: &Entity, carrier: &Carrier) -> Result<Boundary, ReadError> {
    let [(u0, u1), (v0, v1)] = carrier.domain.ok_or_else(|| entity.malformed("leaves an endless surface unbounded"))?;
    let corners = [(u0, v0), (u1, v0), (u1, v1), (u0, v1), (u0, v0)].map(|(u, v)| Point::new(u, v, 0.0));
    let plan = corners.windows(2).filter_map(|ends| Some(line(ends[0], ends[1])?.span));
    Ok(Boundary { model: Vec::new(), plan: plan.collect() })
}

/// The curve on the surface that a curve of parameters stands for; `None` if it is only a pole.
fn lift(entity: &Entity, carrier: &Carrier, plan: &Span) -> Result<Option<Span>, ReadError> {
    /// A traced piece costs about as much as reading this many bytes.
    const WORK_PER_KNOT: usize = 64;
    let at = |share: f64| {
        let place = plan.point(share);
        (carrier.chart)(place.x, place.y)
    };
    let mut breaks: Vec<_> = plan.samples().into_iter().map(|t| (t - plan.start) / (plan.end - plan.start)).collect();
    breaks.sort_by(f64::total_cmp);
    let spline = traced(at, &breaks).ok_or_else(|| entity.malformed("has a boundary that leaves its surface"))?;
    entity.file.spend(entity.entry.id, spline.knots().len() * WORK_PER_KNOT)?;
    let span = recognise::path(at, &spline.breaks(0.0, 1.0), spline.degree()).unwrap_or_else(|| whole(spline).span);
    Ok((span.length() > tolerance::SAME_SURFACE).then_some(span))
}

/// Turns each span to start where the one before it ends, since exporters list some backwards.
fn chained(mut spans: Vec<Span>) -> Vec<Span> {
    let backwards = |span: &Span, gap: &dyn Fn(Point) -> f64| {
        gap(span.point(1.0)) < gap(span.point(0.0)) / 2.0 - tolerance::SAME_SURFACE
    };
    if let [first, second, ..] = &spans[..] {
        let to_second = |point: Point| (second.point(0.0) - point).norm().min((second.point(1.0) - point).norm());
        if backwards(&first.reversed(), &to_second) {
            spans[0] = first.reversed();
        }
    }
    for i in 1..spans.len() {
        let end = spans[i - 1].point(1.0);
        if backwards(&spans[i], &|point| (point - end).norm()) {
            spans[i] = spans[i].reversed();
        }
    }
    spans
}
