//! The colours that styles give to faces, shells and solids.

use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::entity::Exchange;
use super::read::shells;

/// The colour of each styled entity. A solid without one has that of its outer shell or of its representation.
pub(super) fn colours(file: Exchange) -> FxHashMap<u64, [f32; 3]> {
    let mut found = FxHashMap::default();
    let mut colours = FxHashMap::default();
    for keyword in [&b"STYLED_ITEM"[..], b"OVER_RIDING_STYLED_ITEM"] {
        for style in file.structure().filter(|entity| entity.keyword() == keyword) {
            let Some(item) = style.nth(2) else { continue };
            let mut assignments = style.children().filter(|child| child.keyword().starts_with(b"PRESENTATION_STYLE"));
            colours.extend(assignments.find_map(|it| colour(it, 0, &mut found)).map(|colour| (item.id(), colour)));
        }
    }
    // The faces of a surface model may be sewn to those of others.
    for model in file.structure().filter(|entity| entity.keyword() == b"SHELL_BASED_SURFACE_MODEL") {
        for shell in model.children() {
            if let Some(&colour) = colours.get(&shell.id()).or_else(|| colours.get(&model.id())) {
                shell.references().for_each(|face| _ = colours.entry(face).or_insert(colour));
            }
        }
    }
    for holder in file.structure().filter(|entity| entity.keyword() == b"ADVANCED_BREP_SHAPE_REPRESENTATION") {
        for solid in holder.children() {
            let outer = shells(solid).ok().and_then(|shells| colours.get(&shells.first()?.shell.id()));
            if let Some(&colour) = outer.or_else(|| colours.get(&holder.id())) {
                colours.entry(solid.id()).or_insert(colour);
            }
        }
    }
    colours
}

/// The surface colour at the end of a chain of styles. `found` keeps each link's answer.
fn colour(style: Entity, depth: usize, found: &mut FxHashMap<u64, Option<[f32; 3]>>) -> Option<[f32; 3]> {
    /// Assignment, usage, side style, fill area, its style, its colour, and the colour itself.
    const LONGEST_CHAIN: usize = 7;
    if let Some(known) = found.get(&style.id()) {
        return *known;
    }
    let is_link =
        [&b"PRESENTATION_STYLE"[..], b"SURFACE_S", b"FILL_AREA"].iter().any(|it| style.keyword().starts_with(it));
    let colour = match style.keyword() {
        b"COLOUR_RGB" => {
            let mut values = style.after_name().ok()?;
            let mut channel = || values.real().ok().map(|share| share.clamp(0.0, 1.0) as f32);
            Some([channel()?, channel()?, channel()?])
        }
        b"DRAUGHTING_PRE_DEFINED_COLOUR" => {
            let names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
            let name = style.name()?;
            let bits = names.iter().position(|known| known.eq_ignore_ascii_case(&name))?;
            Some([0, 1, 2].map(|channel| (bits >> channel & 1) as f32))
        }
        _ if is_link && depth < LONGEST_CHAIN => style.children().find_map(|child| colour(child, depth + 1, found)),
        _ => None,
    };
    found.insert(style.id(), colour);
    colour
}
