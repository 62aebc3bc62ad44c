//! Light: a soft studio that turns with the camera, darker in hollows, over a floor that takes a shadow.

use nalgebra::Vector3;

use super::camera::Camera;
use super::raster::Raster;
use crate::MeshFace;
use crate::formats::mesh::linear;
use crate::geometry::{Aabb, Point, Vector};

/// Surfaces are drawn this many times as large and then reduced, which smooths their outlines.
pub(super) const OVERSIZE: usize = 2;

pub(super) type Colour = Vector3<f32>;

/// The sRGB colours of the backdrop at the top and the bottom.
const BACKDROP: [[f32; 3]; 2] = [[0.985, 0.988, 0.995], [0.915, 0.93, 0.955]];

/// The sRGB colours of the picture's pixels, at its final size.
pub(super) fn image(camera: &Camera, raster: &Raster, faces: &[&MeshFace], colours: &[[f32; 3]]) -> Vec<Colour> {
    let colours: Vec<Colour> = colours.iter().map(|colour| colour.map(linear).into()).collect();
    let axes = [camera.frame.x, camera.frame.y, camera.frame.z].map(|axis| axis.cast::<f32>());
    let seen = |normal: &Vector3<f32>| Vector3::from(axes.map(|axis| axis.dot(normal))).normalize();
    let (openness, floor) = (openness(raster, seen), Floor::under(camera, faces));
    let [width, height] = raster.size.map(|side| side / OVERSIZE);
    let pixel = |index: usize| {
        let (x, y) = (index % width * OVERSIZE, index / width * OVERSIZE);
        let (mut sum, mut last) = (Colour::zeros(), None);
        for (x, y) in (0..OVERSIZE * OVERSIZE).map(|i| (x + i % OVERSIZE, y + i / OVERSIZE)) {
            let fragment = &raster.fragments[y * raster.size[0] + x];
            // Light changes slowly over a face, so one look at each face in a pixel will do.
            last = last.filter(|(face, _)| *face == fragment.face());
            let colour = || match fragment.face() {
                Some(face) => light(colours[face], seen(&fragment.normal), openness.at(x as f32, y as f32)),
                None => {
                    let backdrop =
                        Colour::from(BACKDROP[0]).lerp(&BACKDROP[1].into(), y as f32 / raster.size[1] as f32);
                    backdrop
                        - Colour::new(0.34, 0.33, 0.3) * floor.as_ref().map_or(0.0, |floor| floor.shadow(camera, x, y))
                }
            };
            sum += last.get_or_insert_with(|| (fragment.face(), colour())).1;
        }
        sum / (OVERSIZE * OVERSIZE) as f32
    };
    (0..width * height).map(pixel).collect()
}

/// `normal` is as the camera sees it. The browser view's shader has the same lights.
fn light(colour: Colour, normal: Vector3<f32>, openness: f32) -> Colour {
    let (key, fill) = (Vector3::new(-0.45, 0.62, 0.64), Vector3::new(0.8, 0.05, 0.6));
    let ambient = (0.42 + 0.1 * normal.y) * openness * openness;
    let direct = (0.56 * normal.dot(&key).max(0.0) + 0.1 * normal.dot(&fill).max(0.0)) * openness;
    let gloss = 0.16 * normal.dot(&Vector3::new(-0.25, 0.34, 0.905)).max(0.0).powi(40) * openness;
    // A strong colour is shaded less, or orange would turn brown.
    (colour * (ambient + direct).powf(1.0 - 0.55 * (colour.max() - colour.min())))
        .map(|amount| (amount + gloss).min(1.0).powf(1.0 / 2.2))
}

/// Values on a grid coarser than the raster.
struct Field {
    values: Vec<f32>,
    size: [usize; 2],
    /// Raster pixels to one of the grid's.
    pitch: f32,
}

impl Field {
    fn at(&self, x: f32, y: f32) -> f32 {
        let [(x0, x1, s), (y0, y1, t)] = [(x, self.size[0]), (y, self.size[1])].map(|(at, size)| {
            let at = (at / self.pitch - 0.5).clamp(0.0, (size - 1) as f32);
            (at as usize, (at as usize + 1).min(size - 1), at - (at as usize) as f32)
        });
        let row = |y: usize| self.values[y * self.size[0] + x0] * (1.0 - s) + self.values[y * self.size[0] + x1] * s;
        row(y0) * (1.0 - t) + row(y1) * t
    }

    /// The mean over a square of `2 * radius + 1` cells a side.
    fn blurred(&self, radius: usize) -> Self {
        let [width, height] = self.size;
        let pass = |values: &[f32], stride: usize, length: usize| -> Vec<f32> {
            let mean = |i: usize| {
                let at = i / stride % length;
                let (low, high) = (at.saturating_sub(radius), (at + radius).min(length - 1));
                (low..=high).map(|j| values[i - at * stride + j * stride]).sum::<f32>() / (high - low + 1) as f32
            };
            (0..values.len()).map(mean).collect()
        };
        Self { values: pass(&pass(&self.values, 1, width), width, height), ..*self }
    }
}

/// How much of the sky each part of the picture sees, judged by what stands above its tangent plane nearby.
fn openness(raster: &Raster, seen: impl Fn(&Vector3<f32>) -> Vector3<f32>) -> Field {
    const PITCH: usize = 2 * OVERSIZE;
    const LOOKS: usize = 12;
    /// The sets of looks repeat over squares of this many cells, which the blur then averages.
    const TILE: usize = 3;
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let reach = raster.size[0].min(raster.size[1]) as f32 * 0.07;
    let spiral = (0..LOOKS * TILE * TILE).map(|i| {
        let (sin, cos) = (i as f32 * GOLDEN_ANGLE).sin_cos();
        [cos, sin].map(|share| (share * reach * (i as f32 + 3.0) / (LOOKS * TILE * TILE) as f32).round())
    });
    let spiral: Vec<_> = spiral.collect();
    let size = raster.size.map(|side| side.div_ceil(PITCH));
    let cell = |index: usize| {
        let (column, row) = (index % size[0], index / size[0]);
        let [x, y] = [(column, 0), (row, 1)].map(|(at, axis)| (at * PITCH + PITCH / 2).min(raster.size[axis] - 1));
        let here = &raster.fragments[y * raster.size[0] + x];
        if here.face().is_none() {
            return 1.0;
        }
        let normal = seen(&here.normal);
        let cover = spiral.iter().skip(column % TILE + row % TILE * TILE).step_by(TILE * TILE).map(|&[dx, dy]| {
            let way = Vector3::new(dx, -dy, raster.nearness(x as f32 + dx, y as f32 + dy) - here.nearness);
            let length = way.norm();
            // What is far in front hides a point from the viewer, but not from the sky.
            let nearby = 1.0 - length / (3.0 * reach);
            if nearby > 0.0 && length > 0.0 { (way.dot(&normal) / length - 0.1).max(0.0) * nearby } else { 0.0 }
        });
        1.0 - cover.sum::<f32>() / LOOKS as f32
    };
    Field { values: (0..size[0] * size[1]).map(cell).collect(), size, pitch: PITCH as f32 }.blurred(TILE / 2).blurred(1)
}

/// The shadow on the level plane under the model.
struct Floor {
    height: f64,
    /// The view from below, in which the shadow is laid out.
    view: Camera,
    shadow: Field,
}

impl Floor {
    /// `None` if the camera is below it.
    fn under(camera: &Camera, faces: &[&MeshFace]) -> Option<Self> {
        const SIDE: usize = 256;
        let bounds = Aabb::of(faces.iter().flat_map(|face| &face.points).map(|&point| Point::from(point)));
        if camera.frame.z.z <= 0.0 || bounds.is_empty() {
            return None;
        }
        let view = Camera::fitted(-Vector::z(), &bounds.grown(bounds.diagonal() * 0.1).corners(), [SIDE; 2]);
        let (raster, lowest) = (Raster::of(&view, faces), view.project(bounds.min.into()).z);
        // What is close over the floor casts a tight shadow, and the rest a wide one.
        let layer = |falloff: f32, radius: usize| {
            let values = raster.fragments.iter().map(|fragment| ((fragment.nearness - lowest) / falloff).exp());
            Field { values: values.collect(), size: [SIDE; 2], pitch: 1.0 }
                .blurred(radius)
                .blurred(radius)
                .blurred(radius)
        };
        let (tight, mut shadow) = (layer(6.0, 1), layer(90.0, 7));
        shadow.values.iter_mut().zip(tight.values).for_each(|(wide, tight)| *wide = 0.65 * *wide + 0.4 * tight);
        Some(Self { height: bounds.min.z, view, shadow })
    }

    fn shadow(&self, camera: &Camera, x: usize, y: usize) -> f32 {
        let (point, toward) = (camera.unproject([x as f64, y as f64, 0.0]), camera.frame.z);
        let at = self.view.project((point - toward * ((point.z - self.height) / toward.z)).into());
        self.shadow.at(at.x, at.y)
    }
}
