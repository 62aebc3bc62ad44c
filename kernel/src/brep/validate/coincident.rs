//! Two faces on one surface do not cover the same ground, as the sides of a wall with no thickness would.

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::{FaceId, Side};
use crate::geometry::{Aabb, Point, tolerance};

pub(super) fn find(inspection: &Inspection) -> Vec<Defect> {
    let body = inspection.body;
    let covered = |[a, b]: [FaceId; 2], within: Aabb| {
        let middles = body.faces[a].coedges().map(|coedge| body.edges[coedge.edge].span.point(0.5));
        let is_in =
            |point: &Point| within.contains(*point) && inspection.locate(b, *point, tolerance::KNIT) == Side::Inside;
        middles.chain(std::iter::once_with(|| body.inner_point(a))).find(is_in)
    };
    let defect = |&([a, b], within): &([FaceId; 2], Aabb)| {
        body.faces[a].surface.coincides(&body.faces[b].surface, within.center(), tolerance::TOUCH).then_some(())?;
        Some(Flaw::FacesCoincide.at([a, b], covered([a, b], within).or_else(|| covered([b, a], within))?))
    };
    inspection.nearby().faces.iter().filter_map(defect).collect()
}
