//! Edges and vertices lie on their surfaces, about as well as those of the file did.

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::{Body, EdgeId};
use crate::geometry::{Curve, Point, Surface};

/// The promise is no gap over 5e-4 mm, or three times the widest of the file. Other systems measure between points of
/// the same parameter and find more, so these leave room.
const ALWAYS_ALLOWED: f64 = 2.5e-4;
const TIMES_THE_WIDEST: f64 = 2.0;
/// The points at which a line or a conic is measured against analytic surfaces, and the bounds for any other edge.
const STATIONS: usize = 4;
const FREE_STATIONS: (usize, usize) = (12, 48);

pub(super) fn find(&Inspection { body, region, earlier, .. }: &Inspection) -> Vec<Defect> {
    let file = earlier.as_read.as_deref().unwrap_or(earlier);
    // The edges that an edit has changed are the likeliest to excuse its gaps, so they are measured first.
    let mut unmeasured =
        region.edges.iter().copied().filter(|id| file.edges.get(*id).is_some()).chain(file.edges.ids());
    let mut allowed = ALWAYS_ALLOWED;
    let mut found = Vec::new();
    for &edge in &region.edges {
        let (width, point) = widest(body, edge);
        while width > allowed
            && let Some(old) = unmeasured.next()
        {
            allowed = allowed.max(TIMES_THE_WIDEST * widest(file, old).0);
        }
        if width > allowed || width.is_nan() {
            found.push(Flaw::Gap(width).at(body.edges[edge].faces, point));
        }
    }
    found
}

/// How far an edge strays from its surfaces and its vertices, and where.
fn widest(body: &Body, id: EdgeId) -> (f64, Point) {
    let edge = &body.edges[id];
    let surfaces = edge.faces.map(|face| &body.faces[face].surface);
    let is_free = matches!(edge.span.curve, Curve::Spline(_)) || surfaces.iter().any(|it| it.frame().is_none());
    let count = if is_free { edge.span.samples().len().clamp(FREE_STATIONS.0, FREE_STATIONS.1) } else { STATIONS };
    let vertices = edge.ends.map(|end| body.vertices[end].point);
    let points = (0..=count).map(|i| edge.span.point(i as f64 / count as f64)).chain(vertices);
    let known = || surfaces.into_iter().filter(|surface| !matches!(surface, Surface::Unknown));
    let off_surfaces = points.flat_map(|point| known().map(move |surface| (surface.distance(point).0.abs(), point)));
    let off_ends = [0, 1].map(|end| ((vertices[end] - edge.span.point(end as f64)).norm(), vertices[end]));
    // A gap that is not a number counts as the widest.
    off_surfaces.chain(off_ends).max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).expect("an edge has two ends")
}
