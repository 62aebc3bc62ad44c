//! Mesh files.

mod glb;
mod stl;
mod three_mf;
mod weld;

/// The sRGB colour of a face that has none, in a file that needs one.
const PLAIN: [f32; 3] = [0.75, 0.77, 0.8];

/// An sRGB component as an amount of light.
pub(super) fn linear(component: f32) -> f32 {
    if component <= 0.04045 { component / 12.92 } else { ((component + 0.055) / 1.055).powf(2.4) }
}

/// Gives each distinct colour an index.
#[derive(Default)]
struct Palette {
    colours: Vec<[f32; 3]>,
    indices: rustc_hash::FxHashMap<[u32; 3], usize>,
}

impl Palette {
    fn index(&mut self, colour: Option<[f32; 3]>) -> usize {
        let colour = colour.unwrap_or(PLAIN).map(|component| component.clamp(0.0, 1.0));
        *self.indices.entry(colour.map(f32::to_bits)).or_insert_with(|| {
            self.colours.push(colour);
            self.colours.len() - 1
        })
    }
}
