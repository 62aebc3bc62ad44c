//! Reading and saving STEP. Most tests take a small plate and change one thing in its text.

mod assemblies;
mod bad_input;
mod mending;
mod meshes;
mod pmi;
mod reading;
mod saving;
mod solids;
#[path = "../../../benches/support/mod.rs"]
mod support;

use std::collections::BTreeMap;
use std::f64::consts::PI;

use pushpull_kernel::{Action, Model, ReadError};
use support::{PITCH, RADIUS, THICKNESS, edit};

/// A cube of 10 mm with a hole of radius 2 through it. Entities 30 to 99 are free.
fn cube() -> String {
    support::plate(1, |_| 0.0)
}

const CUBE_VOLUME: f64 = (PITCH * PITCH - PI * RADIUS * RADIUS) * THICKNESS;
const TOP: [f64; 3] = [1.0, 1.0, 10.0];
const BORE: [f64; 3] = [3.0, 5.0, 5.0];

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../examples/parts/{name}.step", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn load(text: impl Into<Vec<u8>>) -> Model {
    Model::read(text.into()).unwrap()
}

fn refusal(text: impl Into<Vec<u8>>) -> ReadError {
    Model::read(text.into()).map(|model| model.volume()).unwrap_err()
}

#[track_caller]
fn replaced(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no {old}");
    text.replacen(old, new, 1)
}

fn with(text: &str, entities: &str) -> String {
    replaced(text, "DATA;\n", &format!("DATA;\n{entities}\n"))
}

/// The text of each entity, without white space.
fn entities(text: &str) -> BTreeMap<u64, String> {
    let bare: String = text.split_whitespace().collect();
    let entity = |statement: &str| {
        let (id, body) = statement.strip_prefix('#')?.split_once('=')?;
        Some((id.parse().ok()?, body.to_owned()))
    };
    bare.split(';').filter_map(entity).collect()
}

fn references(entity: &str) -> Vec<u64> {
    entity.split('#').skip(1).filter_map(|rest| rest.split([',', ')']).next()?.parse().ok()).collect()
}

/// The number and text of the first entity of a type.
fn first(text: &str, keyword: &str) -> (u64, String) {
    entities(text).into_iter().find(|(_, body)| body.starts_with(&format!("{keyword}("))).unwrap()
}

fn face_id(text: &str, point: [f64; 3]) -> u64 {
    load(text).nearest_face(point).unwrap().0.entities()[0]
}

/// Moves a face and saves. Checks that the text is sound, and that it reads back as the edited model.
#[track_caller]
fn moved(text: &str, point: [f64; 3], by: [f64; 3]) -> String {
    saved(&edit(&load(text), point, Action::Translate(by)).model)
}

#[track_caller]
fn saved(model: &Model) -> String {
    let text = String::from_utf8(model.to_step().unwrap()).unwrap();
    let all = entities(&text);
    let named: std::collections::BTreeSet<u64> = all.values().flat_map(|body| references(body)).collect();
    assert_eq!(named.iter().find(|id| !all.contains_key(id)), None, "a reference dangles");
    let is_geometry = |body: &str| {
        ["CARTESIAN", "DIRECTION", "EDGE", "VERTEX", "ADVANCED_F", "PLANE(", "LINE", "FACE", "ORIENTED"]
            .iter()
            .any(|it| body.starts_with(it))
    };
    assert_eq!(all.iter().find(|(id, body)| is_geometry(body) && !named.contains(id)), None, "an orphan is left");
    let back = load(&*text);
    assert_eq!((back.solid_count(), back.face_count()), (model.solid_count(), model.face_count()));
    assert_near(back.volume(), model.volume());
    assert_near(back.area(), model.area());
    text
}

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() <= 1e-7 * wanted.abs().max(1.0), "{got} is not {wanted}");
}
