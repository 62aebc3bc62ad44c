//! Random statements, of the kinds and sizes that a user might try.

use fastrand::Rng;
use nalgebra::Vector3;
use pushpull_kernel::{FaceView, Feature, FeatureKind, Model, SurfaceKind};

pub const VERBS: [&str; 15] = [
    "translate",
    "rotate",
    "pull",
    "push",
    "resize",
    "remove",
    "fillet",
    "chamfer",
    "draft",
    "replace",
    "drill",
    "copy",
    "mirror",
    "scale",
    "detach",
];

/// Distances are between these shares of the solid's size, and angles between these degrees, evenly in the logarithm.
const SHARES: (f64, f64) = (0.002, 0.1);
const DEGREES: (f64, f64) = (0.5, 10.0);
/// The same for a new fillet or chamfer.
const BLEND_SHARES: (f64, f64) = (0.002, 0.03);
/// A copy is between these many radii from its original.
const STEPS: (f64, f64) = (1.0, 8.0);
/// A size changes by a factor between these, up or down.
const FACTORS: (f64, f64) = (1.03, 1.6);

/// A statement with one of the `verbs`, or with any verb if there are none.
pub fn random(rng: &mut Rng, model: &Model, verbs: &[String]) -> String {
    let verb = if verbs.is_empty() { VERBS[rng.usize(..VERBS.len())] } else { &verbs[rng.usize(..verbs.len())] };
    let face = model.faces().nth(rng.usize(..model.face_count())).expect("a model has faces");
    let mut writer = Writer { rng, model, face };
    // A part may have nothing for a verb to act on.
    writer.statement(verb).unwrap_or_else(|| format!("pull {} by {}", writer.face(), writer.distance()))
}

struct Writer<'a> {
    rng: &'a mut Rng,
    model: &'a Model,
    /// The face to edit, unless the statement picks a feature.
    face: FaceView<'a>,
}

impl<'a> Writer<'a> {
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
            "fillet" | "chamfer" => {
                let edges: Vec<_> = self.model.faces().flat_map(|face| face.sharp_edges()).collect();
                let edge = self.rng.choice(edges)?;
                let size = self.size() * self.between(BLEND_SHARES);
                let words = if verb == "fillet" { "to radius" } else { "by" };
                format!("{verb} edge at {} {words} {size:.4}mm", triple(edge.inner_point()))
            }
            "draft" => {
                let base = self.plane(|_| true)?;
                let is_square = |way: [f64; 3]| Some(Vector3::from(way).dot(&Vector3::from(base.normal()?)).abs());
                let is_wall = |face: &FaceView| match (face.normal(), face.kind()) {
                    (Some(normal), _) => is_square(normal) < Some(1e-6),
                    (_, SurfaceKind::Cylinder) => {
                        face.axis().and_then(|axis| is_square(axis.direction)) > Some(1.0 - 1e-9)
                    }
                    _ => false,
                };
                let walls =
                    self.model.touching(&[base.reference()]).into_iter().filter_map(|face| self.model.face(face));
                self.face = self.rng.choice(walls.filter(is_wall).collect::<Vec<_>>())?;
                format!("draft {} by {:.3}deg from {}", self.face(), self.between(DEGREES) / 2.0, selector(&base))
            }
            "replace" => {
                self.face = self.plane(|_| true)?;
                let ((point, normal), reach) = (self.face.plane()?, self.size() * SHARES.1);
                let is_a_step_away = |(other, facing): ([f64; 3], [f64; 3])| {
                    let step = (Vector3::from(other) - Vector3::from(point)).dot(&Vector3::from(normal)).abs();
                    Vector3::from(facing).dot(&Vector3::from(normal)) > 0.9 && (1e-3..reach).contains(&step)
                };
                let target = self.plane(|face| face.plane().is_some_and(is_a_step_away))?;
                format!("replace {} with {}", self.face(), selector(&target))
            }
            "drill" => {
                self.prefer_a_plane();
                let depth = if self.rng.bool() { format!(" to depth {}", self.distance()) } else { String::new() };
                format!("drill diameter {} at {}{depth}", self.distance(), triple(self.face.inner_point()))
            }
            "copy" => {
                let feature = self.feature(&[Hole, Boss])?;
                let step = Vector3::from(self.across(feature.axis?.1)) * feature.radius? * self.between(STEPS);
                format!("copy {} by {} times {}", self.faces_of(&feature), triple(step.into()), self.rng.usize(1..=2))
            }
            "mirror" => format!("mirror {} across {} through (0, 0, 0)", self.solid(), triple(self.direction())),
            "scale" => format!("scale {} by {:.3}", self.solid(), self.between(FACTORS).powf(self.sign())),
            "detach" => {
                self.model.solids().find(|solid| solid.has(self.face.reference()) && solid.placements() > 1)?;
                format!("detach {}", self.solid())
            }
            _ => return None,
        })
    }

    /// Most edits are of flat faces, though most faces may be blends.
    fn prefer_a_plane(&mut self) {
        if self.rng.bool() {
            self.face = self.plane(|_| true).unwrap_or(self.face);
        }
    }

    fn plane(&mut self, is_wanted: impl Fn(&FaceView) -> bool) -> Option<FaceView<'a>> {
        self.rng
            .choice(self.model.faces().filter(|face| face.normal().is_some() && is_wanted(face)).collect::<Vec<_>>())
    }

    fn feature(&mut self, kinds: &[FeatureKind]) -> Option<Feature> {
        let first = self.rng.usize(..kinds.len());
        let mut kinds = kinds.iter().cycle().skip(first).take(kinds.len());
        let feature = kinds.find_map(|kind| self.rng.choice(self.model.features(*kind)))?;
        self.face = self.model.face(feature.faces[0])?;
        Some(feature)
    }

    fn face(&self) -> String {
        selector(&self.face)
    }

    fn solid(&self) -> String {
        format!("solids nearest {}", triple(self.face.inner_point()))
    }

    fn faces_of(&self, feature: &Feature) -> String {
        let faces = feature.faces.iter().filter_map(|face| self.model.face(*face));
        faces.map(|face| selector(&face)).collect::<Vec<_>>().join(" | ")
    }

    /// The size of a solid is the side of a square with half its area, which suits plates and rods alike.
    fn size(&self) -> f64 {
        let solid = self.model.solids().find(|solid| solid.has(self.face.reference()));
        (solid.map_or(1.0, |solid| solid.area().abs()) / 2.0).sqrt()
    }

    fn distance(&mut self) -> String {
        format!("{:.4}mm", self.size() * self.between(SHARES))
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

fn selector(face: &FaceView) -> String {
    format!("face at {}", triple(face.inner_point()))
}

fn triple([x, y, z]: [f64; 3]) -> String {
    let [x, y, z] = [x, y, z].map(|value| (value * 1e9).round() / 1e9 + 0.0);
    format!("({x}, {y}, {z})")
}
