//! A scene as bytes for the page, without the faces that the page has already. page/scene.js reads them.
//!
//! The bytes are the length of a JSON header, the header, and then the arrays of each face that is new to the page.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{DefaultHasher, Hasher};
use std::sync::{Arc, Mutex};

use pushpull_kernel::{FaceRef, MeshFace, Picture};
use serde_json::{Value, json};

use super::scene::Scene;
use crate::lock::locked;
use crate::numbers::Vector;

/// Enough for several tabs, each with a scene and its ghost. A page whose scene is forgotten gets all of the next.
const MOST_REMEMBERED: usize = 16;
/// JavaScript's numbers hold this many bits exactly.
const KEY_BITS: u32 = 53;

type Word = [u8; 4];

/// The latest scenes that were sent.
#[derive(Default)]
pub struct Sent(Mutex<VecDeque<Arc<Remembered>>>);

struct Remembered {
    id: u64,
    origin: Vector,
    keys: HashSet<u64>,
}

/// The arrays of one face.
struct Chunk {
    /// Each a position, a normal, and four bytes of colour.
    vertices: Vec<Word>,
    triangles: Vec<Word>,
    /// Each two positions, four bytes of style, and the number of its edge in the face.
    segments: Vec<Word>,
}

impl Sent {
    /// `base` is the id of a scene that the page holds. `header` has whatever else the page is to know.
    pub fn encode(&self, scene: &Scene, base: Option<u64>, mut header: Value) -> Vec<u8> {
        let (mesh, bounds) = (scene.model.mesh(None), scene.model.bounds());
        let lock = || locked(&self.0);
        // Single precision is enough as long as coordinates start from near the model.
        let is_near = |origin: Vector| (origin - Vector::from(bounds.center())).norm() <= bounds.diagonal();
        let base = lock().iter().find(|it| Some(it.id) == base && is_near(it.origin)).cloned();
        let origin = base.as_ref().map_or(bounds.center().into(), |base| base.origin);
        let indices: BTreeMap<_, _> = scene.model.faces().map(|face| face.reference()).zip(0u32..).collect();
        let (mut faces, mut keys, mut words) = (Vec::new(), HashSet::new(), Vec::new());
        let mut id = DefaultHasher::new();
        for (solid, face) in
            mesh.solids.iter().enumerate().flat_map(|(n, it)| it.faces.iter().map(move |face| (n, face)))
        {
            let chunk = Chunk::of(scene, face, origin);
            let (key, index) = (chunk.key(), indices[&face.face]);
            id.write_u64(key);
            let arrays = [chunk.vertices, chunk.triangles, chunk.segments];
            if keys.insert(key) && base.as_ref().is_none_or(|base| !base.keys.contains(&key)) {
                faces.push(json!([key, index, solid, arrays.each_ref().map(Vec::len)]));
                words.extend(arrays.into_iter().flatten());
            } else {
                faces.push(json!([key, index, solid]));
            }
        }
        origin.iter().for_each(|coordinate| id.write_u64(coordinate.to_bits()));
        let id = id.finish() >> (u64::BITS - KEY_BITS);
        let mut remembered = lock();
        remembered.retain(|it| it.id != id);
        remembered.truncate(MOST_REMEMBERED - 1);
        remembered.push_front(Remembered { id, origin, keys }.into());
        drop(remembered);

        let roles: BTreeSet<_> = scene.roles.values().collect();
        header["scene"] = json!({
            "id": id,
            "origin": <[f64; 3]>::from(origin),
            "center": bounds.center(),
            "size": bounds.size(),
            "solids": Vec::from_iter(mesh.solids.iter().map(|solid| &*solid.name)),
            "faces": faces,
            "legend": Vec::from_iter(roles.iter().map(|role| json!({ "name": role.name(), "colour": role.colour() }))),
            "amount": scene.amount,
            "totals": crate::render::totals(&scene.model),
        });
        packet(&header, &words)
    }
}

/// The bytes of a header and the words that follow it.
pub fn packet(header: &Value, words: &[Word]) -> Vec<u8> {
    let mut header = header.to_string().into_bytes();
    header.resize(header.len().next_multiple_of(size_of::<Word>()), b' ');
    [&(header.len() as u32).to_le_bytes(), &header[..], words.as_flattened()].concat()
}

impl Chunk {
    fn of(scene: &Scene, face: &MeshFace, origin: Vector) -> Self {
        let local = |point: &[f64; 3]| [0, 1, 2].map(|axis| ((point[axis] - origin[axis]) as f32).to_le_bytes());
        let (paint, mut vertices, mut segments) = (paint(scene, face), Vec::new(), Vec::new());
        for (point, normal) in face.points.iter().zip(&face.normals) {
            vertices.extend([local(point), normal.map(f32::to_le_bytes)].as_flattened());
            vertices.push(paint);
        }
        // Pieces that join, with one face across them, are one edge to whoever points at them.
        let mut ends = HashMap::<(FaceRef, [Word; 3]), u32>::new();
        for (edge, own) in face.own_edges().zip(0u32..) {
            let tips =
                || edge.points.first().into_iter().chain(edge.points.last()).map(|tip| (edge.across, local(tip)));
            let number = tips().find_map(|tip| ends.get(&tip).copied()).unwrap_or(own);
            ends.extend(tips().map(|tip| (tip, number)));
            let changes = [face.face, edge.across].iter().any(|face| scene.roles.contains_key(face));
            let style = [edge.smooth, changes, false, false].map(|flag| u8::MAX * u8::from(flag));
            for pair in edge.points.windows(2) {
                segments.extend([local(&pair[0]), local(&pair[1])].as_flattened());
                segments.extend([style, number.to_le_bytes()]);
            }
        }
        Self { vertices, triangles: face.triangles.iter().flatten().map(|it| it.to_le_bytes()).collect(), segments }
    }

    fn key(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        [&self.vertices, &self.triangles, &self.segments].iter().for_each(|words| hasher.write(words.as_flattened()));
        hasher.finish() >> (u64::BITS - KEY_BITS)
    }
}

/// A face's sRGB colour, and how strongly it shows in the ghost: not at all unless it has a role.
fn paint(scene: &Scene, face: &MeshFace) -> Word {
    let role = scene.roles.get(&face.face);
    let [r, g, b] =
        role.map_or_else(|| Picture::tint(face.colour.filter(|_| scene.roles.is_empty())), |it| it.colour());
    let ghost = role.map_or(0.0, |_| if scene.vanished.binary_search(&face.face).is_ok() { 1.0 } else { 0.5 });
    [r, g, b, ghost].map(|component| (component * 255.0).round() as u8)
}
