//! Random statements, of the kinds and sizes that a user might try.

use fastrand::Rng;
use nalgebra::Vector3;
use pushpull_kernel::{FaceView, Feature, FeatureKind, Model};

pub const VERBS: [&str; 6] = ["translate", "rotate", "pull", "push", "resize", "remove"];

/// Distances are between these shares of the solid's size, and angles between these degrees, evenly in the logarithm.
const SHARES: (f64, f64) = (0.002, 0.1);
const DEGREES: (f64, f64) = (0.5, 10.0);
/// A size changes by a factor between these, up or down.
const FACTORS: (f64, f64) = (1.03, 1.6);

/// A statement with one of the `verbs`, or with any verb if there are none.
pub fn random(rng: &mut Rng, model: &Model, verbs: &[String]) -> String {
    let verb = if verbs.is_empty() { VERBS[rng.usize(..VERBS.len())] } else { &verbs[rng.usize(..verbs.len())] };
    let face = model.faces().nth(rng.usize(..model.face_count())).expect("a model has faces");
    let mut draft = Draft { rng, model, face };
    // A part may have nothing for a verb to act on.
    draft.statement(verb).unwrap_or_else(|| format!("pull {} by {}", draft.face(), draft.distance()))
}

struct Draft<'a> {
    rng: &'a mut Rng,
    model: &'a Model,
    /// The face to edit, unless the statement picks a feature.
    face: FaceView<'a>,
}

impl Draft<'_> {
    fn statement(&mut self, verb: &str) -> Option<String> {
        use FeatureKind::{Boss, Chamfer, Fillet, Hole};
        Some(match verb {
            "translate" => match self.rng.bool().then(|| self.feature(&[Hole, Boss])).flatten() {
                Some(feature) => {
                    let way = self.across(feature.axis?.1);
                    format!("translate {} by {} along {}", self.faces_of(&feature), self.distance(), triple(way))
                }
                None => {
                    self.prefer_a_plane();
                    let way = Vector3::from(self.face.normal().unwrap_or_else(|| self.direction())) * self.sign();
                    format!("translate {} by {} along {}", self.face(), self.distance(), triple(way.into()))
                }
            },
            "rotate" => {
                self.prefer_a_plane();
                let normal = self.face.normal().or(self.face.axis().map(|axis| axis.direction));
                let normal = normal.unwrap_or_else(|| self.direction());
                let (axis, through) = (triple(self.across(normal)), triple(self.face.inner_point()));
                format!("rotate {} by {:.3}deg about {axis} through {through}", self.face(), self.between(DEGREES))
            }
            "pull" | "push" => {
                self.prefer_a_plane();
                format!("{verb} {} by {}", self.face(), self.distance())
            }
            "resize" => {
                let feature = self.feature(&[Hole, Hole, Boss, Fillet])?;
                let radius = feature.radius? * self.between(FACTORS).powf(self.sign());
                format!("resize {} to radius {radius:.4}mm", self.faces_of(&feature))
            }
            "remove" => {
                let feature = self.feature(&[Hole, Boss, Fillet, Chamfer])?;
                format!("remove {}", self.faces_of(&feature))
            }
            _ => return None,
        })
    }

    /// Most edits are of flat faces, though most faces may be blends.
    fn prefer_a_plane(&mut self) {
        let planes: Vec<FaceView> = self.model.faces().filter(|face| face.normal().is_some()).collect();
        if self.rng.bool() {
            self.face = self.rng.choice(planes).unwrap_or(self.face);
        }
    }

    fn feature(&mut self, kinds: &[FeatureKind]) -> Option<Feature> {
        let first = self.rng.usize(..kinds.len());
        let mut kinds = kinds.iter().cycle().skip(first).take(kinds.len());
        let feature = kinds.find_map(|kind| self.rng.choice(self.model.features(*kind)))?;
        self.face = self.model.face(feature.faces[0])?;
        Some(feature)
    }

    fn face(&self) -> String {
        format!("face at {}", triple(self.face.inner_point()))
    }

    fn faces_of(&self, feature: &Feature) -> String {
        let faces = feature.faces.iter().filter_map(|face| self.model.face(*face));
        faces.map(|face| format!("face at {}", triple(face.inner_point()))).collect::<Vec<_>>().join(" | ")
    }

    /// The size of a solid is the side of a square with half its area, which suits plates and rods alike.
    fn distance(&mut self) -> String {
        let solid = self.model.solids().find(|solid| solid.has(self.face.reference()));
        let size = (solid.map_or(1.0, |solid| solid.area().abs()) / 2.0).sqrt();
        format!("{:.4}mm", size * self.between(SHARES))
    }

    fn between(&mut self, (low, high): (f64, f64)) -> f64 {
        low * (high / low).powf(self.rng.f64())
    }

    fn sign(&mut self) -> f64 {
        if self.rng.bool() { 1.0 } else { -1.0 }
    }

    /// An axis of the world, or now and then any direction.
    fn direction(&mut self) -> [f64; 3] {
        match self.rng.usize(..4) {
            3 => Vector3::from_fn(|_, _| self.rng.f64() - 0.5).normalize().into(),
            axis => Vector3::ith(axis, self.sign()).into(),
        }
    }

    /// A direction square to another.
    fn across(&mut self, other: [f64; 3]) -> [f64; 3] {
        loop {
            if let Some(unit) = Vector3::from(self.direction()).cross(&Vector3::from(other)).try_normalize(0.1) {
                return unit.into();
            }
        }
    }
}

fn triple([x, y, z]: [f64; 3]) -> String {
    let [x, y, z] = [x, y, z].map(|value| (value * 1e9).round() / 1e9 + 0.0);
    format!("({x}, {y}, {z})")
}
