//! Shaded pictures, drawn without a GPU.

mod camera;
mod ink;
mod raster;
mod shade;
mod viewpoint;

use rustc_hash::{FxHashMap, FxHashSet};

use self::camera::Camera;
use self::ink::{Canvas, Pen};
use self::raster::Raster;
use self::shade::OVERSIZE;
use crate::geometry::Point;
use crate::{FaceRef, Mesh, MeshEdge, MeshFace, WriteError};

const LARGEST: u32 = 8192;
/// The sRGB colour of a face that has none.
const PLAIN: [f32; 3] = [0.8, 0.83, 0.875];

const EDGE: Pen = Pen { colour: [0.11, 0.14, 0.19], width: 1.7, opacity: 0.95, hidden_opacity: 0.0, dash: None };
const SMOOTH_EDGE: Pen = Pen { width: 1.2, opacity: 0.35, ..EDGE };
const GHOST: Pen = Pen { colour: [0.16, 0.2, 0.3], width: 1.5, opacity: 0.7, hidden_opacity: 0.3, dash: Some(12.0) };
const CONTOUR: Pen = Pen { width: 1.4, ..EDGE };
const MARK: Pen = Pen { colour: [0.86, 0.13, 0.42], width: 10.0, opacity: 1.0, hidden_opacity: 1.0, dash: None };

/// What to draw. The view is from a corner, with z up: from the corner that shows the highlighted faces best,
/// or else the most faces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture<'a> {
    /// The model.
    pub mesh: &'a Mesh,
    /// The width and height in pixels, at most 8192.
    pub size: [u32; 2],
    /// Faces to draw in an sRGB colour. If there are any, the others are grey.
    pub highlights: Vec<(FaceRef, [f32; 3])>,
    /// The model before an edit. Where it differs, it is outlined in dashes.
    pub ghost: Option<&'a Mesh>,
    /// Points to mark.
    pub marks: Vec<[f64; 3]>,
}

impl<'a> Picture<'a> {
    /// A plain picture of 1600 by 1000 pixels.
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, size: [1600, 1000], highlights: Vec::new(), ghost: None, marks: Vec::new() }
    }

    /// The sRGB colour in which to show a face: its own, kept from black and white so that shading and edges show.
    pub fn tint(colour: Option<[f32; 3]>) -> [f32; 3] {
        colour.map_or(PLAIN, |colour| colour.map(|component| 0.92 - 0.6 * (1.0 - component.clamp(0.0, 1.0)).powf(1.3)))
    }

    /// The picture as a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>, WriteError> {
        row_to_png(&[self])
    }

    /// This picture on the left and `other` on the right, each at this one's size, as a PNG file. Both have one view
    /// and one scale.
    pub fn to_png_beside(&self, other: &Self) -> Result<Vec<u8>, WriteError> {
        row_to_png(&[self, other])
    }

    /// Each face, and its highlight if it has one.
    fn lit_faces(&self) -> impl Iterator<Item = (&'a MeshFace, Option<[f32; 3]>)> {
        let highlights: FxHashMap<_, _> = self.highlights.iter().copied().collect();
        self.mesh.faces().map(move |face| (face, highlights.get(&face.face).copied()))
    }

    fn draw(&self, camera: &Camera, is_grey: bool) -> Vec<u8> {
        let (faces, lit): (Vec<_>, Vec<_>) = self.lit_faces().unzip();
        let own = |face: &MeshFace| Self::tint(face.colour.filter(|_| !is_grey));
        let colours: Vec<_> = faces.iter().zip(&lit).map(|(face, lit)| lit.unwrap_or_else(|| own(face))).collect();
        let earlier: Vec<_> = self.ghost.iter().flat_map(|ghost| ghost.faces()).collect();
        let raster = Raster::of(camera, &faces);
        let mut canvas = Canvas::new(camera, &raster, shade::image(camera, &raster, &faces, &colours));

        if !earlier.is_empty() {
            let lines = bygone_lines(camera, &earlier, &faces);
            canvas.stroke(&GHOST, Some(&Raster::of(camera, &earlier)), lines.iter().map(Vec::as_slice));
        }
        // An edit that no view shows, as in a cavity, is outlined through the material.
        if raster.faces().all(|face| lit[face].is_none()) {
            for (face, colour) in faces.iter().zip(&lit).filter_map(|(face, lit)| Some((face, (*lit)?))) {
                let pen = Pen { colour, hidden_opacity: EDGE.opacity, ..EDGE };
                canvas.stroke(&pen, None, face.edges.iter().map(|edge| &edge.points[..]));
            }
        }
        for (pen, smooth) in [(SMOOTH_EDGE, true), (EDGE, false)] {
            let edges = faces.iter().flat_map(|face| face.own_edges()).filter(|edge| edge.smooth == smooth);
            canvas.stroke(&pen, None, edges.map(|edge| &edge.points[..]));
        }
        let contours: Vec<_> = faces.iter().flat_map(|face| camera.contours(face)).collect();
        canvas.stroke(&CONTOUR, None, contours.iter().map(|line| &line[..]));
        let dots: Vec<_> = self.marks.iter().map(|&mark| [mark; 2]).collect();
        for pen in [Pen { colour: [1.0; 3], width: MARK.width + 4.0, ..MARK }, MARK] {
            canvas.stroke(&pen, None, dots.iter().map(|dot| &dot[..]));
        }
        canvas.bytes()
    }
}

/// Pictures from left to right, seen through one camera.
fn row_to_png(pictures: &[&Picture]) -> Result<Vec<u8>, WriteError> {
    let size = pictures[0].size;
    if !size.iter().all(|side| (1..=LARGEST).contains(side)) {
        return Err(WriteError::new(format!("a picture's sides must be from 1 to {LARGEST} pixels")));
    }
    let meshes = pictures.iter().flat_map(|picture| [picture.mesh].into_iter().chain(picture.ghost));
    let points: Vec<Point> = meshes.flat_map(Mesh::faces).flat_map(|face| &face.points).map(|&it| it.into()).collect();
    let scenes: Vec<(Vec<_>, Vec<_>)> = pictures.iter().map(|picture| picture.lit_faces().unzip()).collect();
    let camera = Camera::best(&scenes, &points, size.map(|side| side as usize * OVERSIZE));
    let is_grey = pictures.iter().any(|picture| !picture.highlights.is_empty());
    let drawn: Vec<_> = pictures.iter().map(|picture| picture.draw(&camera, is_grey)).collect();
    let stride = 3 * size[0] as usize;
    let rows = (0..size[1] as usize).flat_map(|row| drawn.iter().map(move |pixels| &pixels[row * stride..][..stride]));

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size[0] * pictures.len() as u32, size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&Vec::from_iter(rows).concat())?;
        writer.finish()
    });
    written.map_err(|error| WriteError::new(format!("the picture could not be encoded: {error}")))?;
    Ok(bytes)
}

/// The edges that the `earlier` faces have and the `present` ones lack, and the contours of the faces that had them.
fn bygone_lines(camera: &Camera, earlier: &[&MeshFace], present: &[&MeshFace]) -> Vec<Vec<[f64; 3]>> {
    let key = |edge: &MeshEdge| edge.points.as_flattened().iter().map(|x| x.to_bits()).collect::<Vec<_>>();
    let kept: FxHashSet<_> = present.iter().flat_map(|face| &face.edges).map(key).collect();
    let is_gone = |edge: &&MeshEdge| !kept.contains(&key(edge));
    let edges = earlier.iter().flat_map(|face| face.own_edges()).filter(is_gone).map(|edge| edge.points.clone());
    let moved = earlier.iter().filter(|face| face.edges.iter().all(|edge| is_gone(&edge)));
    edges.chain(moved.flat_map(|face| camera.contours(face)).map(Vec::from)).collect()
}
