//! Binary glTF 2.0, with a node for each solid and a primitive for each of its colours.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{Palette, linear};
use crate::geometry::Aabb;
use crate::{Mesh, MeshFace, WriteError};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;
const VERSION: usize = 2;
/// The bytes of the file's header and of its two chunks' headers.
const HEADERS: usize = 12 + 2 * 8;

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Stores an array of vectors or of indices, and returns the index of its accessor.
    fn push(&mut self, target: u32, words: impl Iterator<Item = [u8; 4]>) -> usize {
        let (index, offset) = (self.views.len(), self.bytes.len());
        self.bytes.extend(words.flatten());
        let length = self.bytes.len() - offset;
        let (component, kind, size) = if target == INDICES { (UNSIGNED_INT, "SCALAR", 4) } else { (FLOAT, "VEC3", 12) };
        self.views.push(json!({ "buffer": 0, "byteOffset": offset, "byteLength": length, "target": target }));
        self.accessors
            .push(json!({ "bufferView": index, "componentType": component, "type": kind, "count": length / size }));
        index
    }

    fn primitive(&mut self, material: usize, faces: &[&MeshFace]) -> Value {
        // glTF is in metres, with y up.
        let points =
            || faces.iter().flat_map(|face| &face.points).map(|&[x, y, z]| [x, z, -y].map(|x| (x / 1000.0) as f32));
        let position = self.push(VERTICES, points().flatten().map(f32::to_le_bytes));
        let bounds = Aabb::of(points().map(|point| point.map(f64::from).into()));
        self.accessors[position]["min"] = json!(<[f64; 3]>::from(bounds.min));
        self.accessors[position]["max"] = json!(<[f64; 3]>::from(bounds.max));
        let normals = faces.iter().flat_map(|face| &face.normals).flat_map(|&[x, y, z]| [x, z, -y]);
        let normal = self.push(VERTICES, normals.map(f32::to_le_bytes));
        let mut next = 0;
        let indices = faces.iter().flat_map(|face| {
            let first = next;
            next += face.points.len() as u32;
            face.triangles.iter().flatten().map(move |index| (first + index).to_le_bytes())
        });
        let indices = self.push(INDICES, indices);
        json!({ "attributes": { "POSITION": position, "NORMAL": normal }, "indices": indices, "material": material })
    }
}

impl Mesh {
    /// The mesh as a binary glTF file, with the solids' names and the faces' colours. It is in metres, and z becomes y.
    pub fn to_glb(&self) -> Result<Vec<u8>, WriteError> {
        let (mut buffer, mut palette) = (Buffer::default(), Palette::default());
        let (mut meshes, mut nodes) = (Vec::new(), Vec::new());
        for solid in &self.solids {
            let mut groups = BTreeMap::<usize, Vec<&MeshFace>>::new();
            for face in solid.faces.iter().filter(|face| !face.triangles.is_empty()) {
                groups.entry(palette.index(face.colour)).or_default().push(face);
            }
            let primitives: Vec<_> =
                groups.iter().map(|(&material, faces)| buffer.primitive(material, faces)).collect();
            nodes.push(json!({ "name": &*solid.name, "mesh": meshes.len() }));
            meshes.push(json!({ "name": &*solid.name, "primitives": primitives }));
        }
        let materials = palette.colours.iter().map(|colour| {
            let [r, g, b] = colour.map(linear);
            json!({ "pbrMetallicRoughness": { "baseColorFactor": [r, g, b, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.5 } })
        });
        let document = json!({
            "asset": { "version": "2.0", "generator": "pushpull" },
            "scene": 0,
            "scenes": [{ "nodes": (0..nodes.len()).collect::<Vec<_>>() }],
            "nodes": nodes,
            "meshes": meshes,
            "materials": materials.collect::<Vec<_>>(),
            "accessors": buffer.accessors,
            "bufferViews": buffer.views,
            "buffers": [{ "byteLength": buffer.bytes.len() }],
        });
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |length: usize| {
            u32::try_from(length).map(u32::to_le_bytes).map_err(|_| WriteError::new("the mesh is too large for GLB"))
        };
        let header =
            [*b"glTF", word(VERSION)?, word(HEADERS + text.len() + buffer.bytes.len())?, word(text.len())?, *b"JSON"];
        Ok([header.as_flattened(), &text, &word(buffer.bytes.len())?, b"BIN\0", &buffer.bytes].concat())
    }
}
