//! What the page says of a face that was clicked.

use pushpull_lang::{Dimension, Value, describe_face, selector_for};
use serde_json::json;

use super::scene::Scene;
use crate::render::size;

/// `index` counts the faces of the scene's model.
pub fn describe(scene: &Scene, index: usize) -> Option<serde_json::Value> {
    let face = scene.model.faces().nth(index)?;
    let reference = face.reference();
    let length = |length: f64| Dimension::LENGTH.show(length);
    let point = |point| Value::Triple(point, Dimension::LENGTH).show(None);
    let direction =
        |direction: [f64; 3]| Value::Triple(direction.map(|x| (x * 1e4).round() / 1e4), Dimension::NONE).show(None);
    let listed = |texts: Vec<String>| (!texts.is_empty()).then(|| texts.join(", "));
    let solid = scene.model.solids().find(|solid| solid.has(reference));
    let measures = [
        ("diameter", face.radius().filter(|_| face.goes_round()).map(|radius| length(2.0 * radius))),
        ("radius", face.radius().map(length)),
        ("area", Some(Dimension::AREA.show(face.area()))),
        ("center", Some(point(face.centroid()))),
        ("size", Some(size(face.bounds()))),
        ("normal", face.normal().map(direction)),
        ("axis", face.axis().map(|axis| direction(axis.direction))),
        ("name", listed(face.names())),
        ("solid", solid.map(|solid| solid.name().to_owned()).filter(|name| !name.is_empty())),
        ("id", listed(face.entities().iter().map(u64::to_string).collect())),
    ];
    // No statement sees the model in the middle of an edit, so there the selector is for the edit's start.
    let earlier = scene.edit.as_ref().filter(|report| scene.t < 1.0 || report.is_probe);
    let earlier = earlier.and_then(|report| Some((selector_for(&report.before, reference)?, "before")));
    let later = scene.edit.as_ref().map_or(&scene.model, |report| &report.outcome.model);
    let found = earlier.or_else(|| Some((selector_for(later, reference)?, "after")));
    Some(json!({
        "name": describe_face(&scene.model, reference),
        "role": scene.roles.get(&reference).map(|role| role.name()),
        "measures": measures.into_iter().filter_map(|(name, value)| Some((name, value?))).collect::<Vec<_>>(),
        "selector": found.as_ref().map(|found| &found.0),
        "holds": found.as_ref().map(|(_, when)| format!("{when} line {}", scene.line)),
    }))
}
