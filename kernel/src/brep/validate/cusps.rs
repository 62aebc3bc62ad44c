//! No edge has its faces back to back. Such a crack or blade has no width, though most systems accept it.

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::EdgeId;
use crate::geometry::tolerance;

const STATIONS: [f64; 3] = [0.5, 0.15, 0.85];

pub(super) fn find(inspection: &Inspection) -> Vec<Defect> {
    let body = inspection.body;
    let cusp = |&id: &EdgeId| {
        let edge = &body.edges[id];
        let [a, b] = edge.faces.map(|face| &body.faces[face]);
        let is_folded = |at: f64| (a.normal(edge.span.point(at)) + b.normal(edge.span.point(at))).norm() <= FOLDED;
        let is_cusp = edge.faces.iter().all(|face| inspection.is_known(*face)) && STATIONS.into_iter().all(is_folded);
        is_cusp.then(|| Flaw::Cusp.at(edge.faces, edge.span.point(0.5)))
    };
    inspection.region.edges.iter().filter_map(cusp).collect()
}

/// A hole that breaks out by a micron leaves a sharper blade than any other, and that is still ten times this angle.
const FOLDED: f64 = tolerance::TANGENT / 4.0;
