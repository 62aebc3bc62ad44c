//! Smooth lines over the shaded picture, hidden where a face is in front.

use nalgebra::Vector3;

use super::camera::Camera;
use super::raster::Raster;
use super::shade::{Colour, OVERSIZE};

/// Pens are sized for a picture whose shorter side has this many pixels.
const USUAL_SIDE: f32 = 1000.0;
/// Lines that shrank further with a small picture would fade away.
const LEAST_ZOOM: f32 = 0.6;
/// The share of a dash and its gap that is drawn.
const DASH_SHARE: f32 = 0.55;

/// Widths and lengths are in pixels of a picture of the [usual side](USUAL_SIDE).
pub(super) struct Pen {
    /// In sRGB.
    pub colour: [f32; 3],
    pub width: f32,
    pub opacity: f32,
    pub hidden_opacity: f32,
    /// The length of a dash and its gap.
    pub dash: Option<f32>,
}

pub(super) struct Canvas<'a> {
    camera: &'a Camera,
    raster: &'a Raster,
    size: [usize; 2],
    pixels: Vec<Colour>,
    /// How much the stroke in hand covers each pixel. Its segments overlap, and must not add up.
    cover: Vec<f32>,
}

impl<'a> Canvas<'a> {
    pub fn new(camera: &'a Camera, raster: &'a Raster, pixels: Vec<Colour>) -> Self {
        Self { camera, raster, size: raster.size.map(|side| side / OVERSIZE), cover: vec![0.0; pixels.len()], pixels }
    }

    /// What `screen` hides of the lines is left out altogether.
    pub fn stroke<'l>(&mut self, pen: &Pen, screen: Option<&Raster>, lines: impl Iterator<Item = &'l [[f64; 3]]>) {
        let zoom = (self.size[0].min(self.size[1]) as f32 / USUAL_SIDE).max(LEAST_ZOOM);
        let mut touched = Vec::new();
        // The dashes run on from line to line, since a contour comes in short pieces.
        let mut travelled = 0.0;
        for line in lines {
            for pair in line.windows(2) {
                let [from, to] = [pair[0], pair[1]].map(|point| self.camera.project(point) / OVERSIZE as f32);
                let length = (to - from).xy().norm();
                let steps = length.ceil().max(1.0);
                for share in (0..steps as usize).map(|step| step as f32 / steps) {
                    if pen.dash.is_some_and(|dash| ((travelled + share * length) / (dash * zoom)).fract() > DASH_SHARE)
                    {
                        continue;
                    }
                    let (start, step) = (from.lerp(&to, share), (to - from) / steps);
                    let shows = |raster: &Raster| raster.shows((start + step / 2.0) * OVERSIZE as f32);
                    let opacity = if shows(self.raster) { pen.opacity } else { pen.hidden_opacity };
                    if opacity > 0.0 && screen.is_none_or(shows) {
                        self.dab(start, step, pen.width * zoom / 2.0, opacity, &mut touched);
                    }
                }
                travelled += length;
            }
        }
        for index in touched {
            self.pixels[index] = self.pixels[index].lerp(&pen.colour.into(), std::mem::take(&mut self.cover[index]));
        }
    }

    /// Covers the pixels within `radius` of a step that is no longer than one pixel.
    fn dab(&mut self, start: Vector3<f32>, step: Vector3<f32>, radius: f32, opacity: f32, touched: &mut Vec<usize>) {
        let [columns, rows] = [0, 1].map(|axis| {
            let middle = start[axis] + step[axis] / 2.0;
            (middle - radius - 1.0) as usize..((middle + radius + 2.0) as usize).min(self.size[axis])
        });
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let offset = nalgebra::Vector2::new(column as f32 + 0.5, row as f32 + 0.5) - start.xy();
            let along = (offset.dot(&step.xy()) / step.xy().norm_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
            let cover = (radius + 0.5 - (offset - step.xy() * along).norm()).min(1.0) * opacity;
            let index = row * self.size[0] + column;
            if cover > self.cover[index] {
                touched.extend((self.cover[index] == 0.0).then_some(index));
                self.cover[index] = cover;
            }
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|pixel| pixel.data.0[0].map(|component| (component * 255.0 + 0.5) as u8)).collect()
    }
}
