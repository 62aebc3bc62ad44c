//! The faces or edges that were clicked, and what the page says of them.

use pushpull_kernel::{EdgeView, FaceRef, FaceView, Model};
use pushpull_lang::{Dimension, Value, describe_face, selector_for_edges, selector_for_faces, whole_feature};
use serde_json::json;

use super::http::Request;
use super::measure::{Measured, between};
use super::scene::Scene;
use crate::numbers::{Vector, triple};
use crate::render::size;

type Rows = Vec<(&'static str, Option<String>)>;

/// Each in the order of the clicks.
pub struct Picks<'a> {
    pub model: &'a Model,
    pub faces: Vec<FaceView<'a>>,
    pub edges: Vec<EdgeView<'a>>,
    /// Where the last click fell.
    pub at: Vector,
}

impl<'a> Picks<'a> {
    /// The page gives a face as its index among the model's, and an edge as one of its faces and a point.
    pub fn read(model: &'a Model, request: &Request) -> Option<Self> {
        let all: Vec<FaceView> = model.faces().collect();
        let mut faces =
            request.list("faces")?.into_iter().map(|it: usize| all.get(it).copied()).collect::<Option<Vec<_>>>()?;
        if let Some(clicked) = faces.pop_if(|_| request.get("whole") == Some(1)) {
            let feature = whole_feature(model, clicked.reference());
            faces.retain(|face| !feature.contains(&face.reference()));
            faces.extend(feature.iter().filter(|it| **it != clicked.reference()).filter_map(|it| model.face(*it)));
            faces.push(clicked);
        }
        let edge = |&[face, x, y, z]: &[f64; 4]| {
            let gap = |edge: &EdgeView| (Vector::from(edge.nearest([x, y, z])) - Vector::new(x, y, z)).norm();
            all.get(face as usize)?.sharp_edges().into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        let edges = request.numbers("edges")?.as_chunks().0.iter().map(edge).collect::<Option<_>>()?;
        let at = <[f64; 3]>::try_from(request.numbers("at")?).unwrap_or_default().into();
        Some(Self { model, faces, edges, at })
    }

    pub fn references(&self) -> Vec<FaceRef> {
        self.faces.iter().map(FaceView::reference).collect()
    }

    /// Their selector in `model`. Faces and edges together have none.
    pub fn selector(&self, model: &Model) -> Option<String> {
        match (&self.faces[..], &self.edges[..]) {
            ([_, ..], []) => selector_for_faces(model, &self.references()),
            ([], [_, ..]) => selector_for_edges(model, &Vec::from_iter(self.edges.iter().map(EdgeView::reference))),
            _ => None,
        }
    }

    /// The card that the page shows, and the selector on it.
    pub fn describe(&self, scene: &Scene) -> (serde_json::Value, Option<String>) {
        let (name, mut rows) = match (&self.faces[..], &self.edges[..]) {
            ([], []) => return (serde_json::Value::Null, None),
            ([face], []) => (describe_face(self.model, face.reference()), self.of_face(face)),
            ([], [edge]) => (if edge.is_convex() { "convex edge" } else { "concave edge" }.into(), of_edge(edge)),
            (faces, []) => {
                let area = Dimension::AREA.show(faces.iter().map(FaceView::area).sum());
                (format!("{} faces", faces.len()), vec![("area", Some(area))])
            }
            ([], edges) => {
                let total = length(edges.iter().map(EdgeView::length).sum());
                (format!("{} edges", edges.len()), vec![("length", Some(total))])
            }
            _ => ("faces and edges".into(), Vec::new()),
        };
        let all: Vec<_> = self.faces.iter().map(Measured::Face).chain(self.edges.iter().map(Measured::Edge)).collect();
        if let [a, b] = &all[..] {
            rows.splice(..0, between(a, b));
        }
        let found = scene.contexts.iter().find_map(|(model, holds)| Some((self.selector(model)?, holds)));
        let references = self.references();
        let indices = self.model.faces().enumerate().filter(|(_, face)| references.contains(&face.reference()));
        let card = json!({
            "name": name,
            "faces": Vec::from_iter(indices.map(|(index, _)| index)),
            "role": references.first().filter(|_| all.len() == 1).and_then(|face| Some(scene.roles.get(face)?.name())),
            "measures": Vec::from_iter(rows.into_iter().filter_map(|(name, value)| Some((name, value?)))),
            "selector": found.as_ref().map(|found| &found.0),
            "holds": found.as_ref().map(|found| found.1),
        });
        (card, found.map(|found| found.0))
    }

    fn of_face(&self, face: &FaceView) -> Rows {
        let listed = |texts: Vec<String>| (!texts.is_empty()).then(|| texts.join(", "));
        let solid = self.model.solids().find(|solid| solid.has(face.reference()));
        vec![
            ("diameter", face.radius().filter(|_| face.goes_round()).map(|radius| length(2.0 * radius))),
            ("radius", face.radius().map(length)),
            ("area", Some(Dimension::AREA.show(face.area()))),
            ("centre", Some(point(face.centroid()))),
            ("size", Some(size(face.bounds()))),
            ("normal", face.normal().map(|normal| triple(normal, 4))),
            ("axis", face.axis().map(|axis| triple(axis.direction, 4))),
            ("name", listed(face.names())),
            ("solid", solid.map(|solid| solid.name().to_owned()).filter(|name| !name.is_empty())),
            ("id", listed(face.entities().iter().map(u64::to_string).collect())),
        ]
    }
}

fn of_edge(edge: &EdgeView) -> Rows {
    vec![
        ("length", Some(length(edge.length()))),
        ("diameter", edge.radius().map(|radius| length(2.0 * radius))),
        ("centre", Some(point(edge.radius().and(edge.axis()).map_or_else(|| edge.centroid(), |axis| axis.point)))),
        (if edge.radius().is_some() { "axis" } else { "along" }, edge.axis().map(|axis| triple(axis.direction, 4))),
    ]
}

fn length(length: f64) -> String {
    Dimension::LENGTH.show(length)
}

fn point(point: [f64; 3]) -> String {
    Value::Triple(point, Dimension::LENGTH).show(None)
}
