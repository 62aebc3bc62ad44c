//! Edges and vertices whose faces are all offset by one distance, as for a clearance.
//!
//! Free-form faces are often only roughly tangent, or bend alike where they join, and then their section cannot be
//! traced. Under equal offsets it need not be: each point of the old edge leaves it along the mean of the two normals.

mod equal;
mod rail;
mod split;

use smallvec::SmallVec;

use self::equal::{SAME_BRANCH, SLACK, freeform_offset};
pub(super) use self::rail::rail;
pub(in crate::edit) use self::split::split_corners;
use crate::brep::{EdgeId, VertexId};
use crate::edit::state::Stage;
use crate::geometry::{Point, Vector, solve, tolerance};

/// Where a vertex on a free-form face goes, if its faces are offset equally and still share a point to within `gap`.
pub(super) fn corner(stage: &Stage, id: VertexId, star: &[EdgeId], gap: f64) -> Option<Point> {
    let body = &stage.state.body;
    let (old, faces) = (body.vertices[id].point, body.faces_of(star));
    let by = freeform_offset(stage, &faces, old)?;
    let before: SmallVec<[_; 4]> = faces.iter().map(|face| body.faces[*face].surface.distance(old)).collect();
    // How far a point is to the side of an edge's curve, and the direction of that.
    let aside = |edge: EdgeId, point: Point| {
        let edge = &body.edges[edge];
        let t = edge.span.curve.parameter_near(point, if edge.ends[0] == id { edge.span.start } else { edge.span.end });
        let foot = edge.span.curve.at(t);
        let [a, b] = edge.faces.map(|face| body.faces[face].normal(foot));
        let across = (a + b).cross(&edge.span.tangent(t)).normalize();
        ((point - foot).dot(&across), across)
    };
    let joins = star.iter().copied().filter(|edge| body.tangent_at(body.edges[*edge].faces, old));
    let joins: SmallVec<[_; 4]> =
        joins.map(|edge| (edge, aside(edge, old).0, if body.is_tangent(edge) { 1.0 } else { SLACK })).collect();
    // A sloppy corner stays as far from each face as it was.
    let miss = |i: usize, point: Point| {
        let (distance, normal) = stage.surface(faces[i]).distance(point);
        (distance - if before[i].0.abs() > tolerance::TOUCH { before[i].0 } else { 0.0 }, normal)
    };
    let mean = faces.iter().map(|face| body.faces[*face].normal(old)).sum::<Vector>() / faces.len() as f64;
    let point = solve::point(old + mean * by, |equations, point| {
        equations.rows.extend((0..faces.len()).map(|i| miss(i, point)));
        for &(edge, was, weight) in &joins {
            let (distance, across) = aside(edge, point);
            equations.rows.push(((distance - was) * weight, across * weight));
        }
    })?;
    let is_on =
        |i: usize| Some(miss(i, point)).is_some_and(|it| it.0.abs() <= gap && it.1.dot(&before[i].1) >= SAME_BRANCH);
    let keeps_to = |&(edge, was, weight): &(EdgeId, f64, f64)| {
        (aside(edge, point).0 - was).abs() * weight <= gap + by.abs() * SLACK
    };
    ((0..faces.len()).all(is_on) && joins.iter().all(keeps_to)).then_some(point)
}
