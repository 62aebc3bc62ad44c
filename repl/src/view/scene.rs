//! The model at one instant of a statement, as the page draws it.

use std::collections::BTreeMap;
use std::sync::Arc;

use pushpull_kernel::{Cancel, FaceRef, MeshFace, Model, Picture};
use pushpull_lang::{EditReport, Selection, Span, Step, Value};
use serde_json::json;

use crate::picture::{Role, roles};

pub struct Scene {
    pub model: Model,
    pub roles: BTreeMap<FaceRef, Role>,
    pub edit: Option<Arc<EditReport>>,
    /// The statement's line, and the share of its edit that is done.
    pub line: usize,
    pub t: f64,
}

/// The selections of a statement that are not a part of another.
pub fn selections(step: &Step) -> impl Iterator<Item = &Selection> {
    let all = || {
        step.values.iter().filter_map(|(span, value)| match value {
            Value::Selection(faces) => Some((*span, faces)),
            _ => None,
        })
    };
    let within = |inner: Span, outer: Span| inner != outer && outer.start <= inner.start && inner.end <= outer.end;
    all().filter(move |(span, _)| !all().any(|(outer, _)| within(*span, outer))).map(|(_, faces)| faces)
}

impl Scene {
    /// The error says why there is nothing to show.
    pub fn at(step: &Step, line: usize, t: f64) -> Result<Self, String> {
        let (model, roles) = match &step.edit {
            None => {
                let selected = selections(step).flat_map(Selection::faces).map(|face| (face, Role::Selected));
                (step.after.clone().ok_or("no part is loaded at this line")?, selected.collect())
            }
            Some(report) if t == 0.0 => (report.before.clone(), roles(report, None)),
            Some(report) if t == 1.0 => (report.outcome.model.clone(), roles(report, Some(&report.outcome))),
            Some(report) => {
                let edit = report.partial(t).ok_or("this edit has no stages between its ends")?;
                let refused = |error| format!("the edit cannot stop at {}: {error}", report.amount_at(t));
                let reached = report.before.apply(&edit, &Cancel::default()).map_err(refused)?;
                (reached.model.clone(), roles(report, Some(&reached)))
            }
        };
        Ok(Self { model, roles, edit: step.edit.clone(), line, t })
    }

    /// The length of a JSON header, the header, and the arrays that it counts. page/api.js reads them.
    pub fn encode(&self) -> Vec<u8> {
        let (mesh, bounds) = (self.model.mesh(None), self.model.bounds());
        // Single precision is enough once coordinates start from the model's middle.
        let origin = bounds.center();
        let local = |point: &[f64; 3]| [0, 1, 2].map(|axis| ((point[axis] - origin[axis]) as f32).to_le_bytes());
        let (mut vertices, mut triangles, mut segments) = (Vec::new(), Vec::new(), Vec::new());
        let mut count = 0u32;
        let indices: BTreeMap<_, _> = self.model.faces().map(|face| face.reference()).zip(0u32..).collect();
        let vanished = self.edit.as_deref().map(EditReport::vanished).unwrap_or_default();
        for face in mesh.faces() {
            let (index, paint) = (indices[&face.face], self.paint(face, &vanished));
            for (point, normal) in face.points.iter().zip(&face.normals) {
                vertices.extend([local(point), normal.map(f32::to_le_bytes)].as_flattened());
                vertices.extend([index.to_le_bytes(), paint]);
            }
            triangles.extend(face.triangles.iter().flatten().map(|corner| (count + corner).to_le_bytes()));
            count += face.points.len() as u32;
            for edge in face.own_edges() {
                let changes = [face.face, edge.across].iter().any(|face| self.roles.contains_key(face));
                let style = [edge.smooth, changes, false, false].map(|flag| u8::MAX * u8::from(flag));
                for ends in edge.points.windows(2) {
                    segments.extend([local(&ends[0]), local(&ends[1])].as_flattened());
                    segments.push(style);
                }
            }
        }
        let shown = |role: &Role| self.roles.values().any(|other| other == role);
        let legend =
            Role::ALL.into_iter().filter(shown).map(|role| json!({ "name": role.name(), "colour": role.colour() }));
        let mut header = json!({
            "origin": origin,
            "size": bounds.size(),
            "words": [vertices.len(), triangles.len(), segments.len()],
            "legend": legend.collect::<Vec<_>>(),
            "amount": self.edit.as_ref().map(|report| report.amount_at(self.t)),
            "totals": crate::render::totals(&self.model),
        })
        .to_string()
        .into_bytes();
        header.resize(header.len().next_multiple_of(4), b' ');
        let length = (header.len() as u32).to_le_bytes();
        [&length, &header[..], vertices.as_flattened(), triangles.as_flattened(), segments.as_flattened()].concat()
    }

    /// A face's sRGB colour, and how strongly it shows in the ghost: not at all unless it has a role.
    fn paint(&self, face: &MeshFace, vanished: &[FaceRef]) -> [u8; 4] {
        let role = self.roles.get(&face.face);
        let [r, g, b] =
            role.map_or_else(|| Picture::tint(face.colour.filter(|_| self.roles.is_empty())), |role| role.colour());
        let ghost = role.map_or(0.0, |_| if vanished.binary_search(&face.face).is_ok() { 1.0 } else { 0.5 });
        [r, g, b, ghost].map(|component| (component * 255.0).round() as u8)
    }
}
