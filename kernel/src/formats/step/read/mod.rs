//! From a file's entities to placed bodies.

mod assembly;
mod composite;
mod curves;
mod decoder;
mod outline;
mod shapes;
mod solid;
mod splines;
mod surfaces;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use assembly::Placed;

pub(super) use decoder::{Budget, Decoder};
use outline::Outline;
pub(super) use solid::{ShellUse, shells, unwrapped};

use super::SolidSource;
use super::entity::Entity;
use super::exchange::Exchange;
use super::fault::Parsed;
use crate::formats::{FileInfo, ReadCause, ReadError, limits};
use crate::model::Part;

pub(super) struct Contents {
    pub parts: Vec<Part>,
    /// One for each part.
    pub solids: Vec<SolidSource>,
    pub info: FileInfo,
}

pub(super) fn contents(file: Exchange) -> Parsed<Contents> {
    let outline = Outline::of(file);
    let budget = Budget::new(file.text);
    let only_surfaces = outline.solids.is_empty();
    let solids = if only_surfaces { &outline.surface_models } else { &outline.solids };
    let (placed, unused): (Vec<_>, Vec<_>) =
        assembly::place(&outline, solids, &budget)?.into_iter().partition(|solid| !solid.placements.is_empty());
    let mut left_out: Vec<_> =
        unused.iter().map(|it| it.solid.fault(ReadCause::FaultyPart, "belongs to no product")).collect();
    let Some(first) = placed.first() else { return Err(Box::new(no_solid(&outline))) };
    let mut contents = Contents { parts: Vec::new(), solids: Vec::new(), info: info(file, first) };
    let mut siblings = FxHashMap::<_, usize>::default();
    placed.iter().for_each(|placed| *siblings.entry(placed.product.clone()).or_default() += 1);
    let (mut placed_faces, mut not_understood, mut slots) = (0, Vec::new(), solid::Slots::new(file));
    for Placed { solid, units, placements, product, names, owners } in placed {
        let body = match solid::body(solid, Decoder::new(units, &budget), &mut slots, &mut not_understood) {
            Err(fault) if matches!(fault.cause, ReadCause::FaultyPart | ReadCause::NoSolid) => {
                left_out.push(fault);
                continue;
            }
            body => Arc::new(body?),
        };
        placed_faces += body.faces.len() * placements.len();
        if placed_faces > limits::PLACED_FACES {
            let predicate = format!("takes the model beyond the limit of {} faces", limits::PLACED_FACES);
            return Err(solid.fault(ReadCause::TooLarge, &predicate));
        }
        // A product's only solid is mostly called "Body1" or the like.
        let own = solid.name();
        let name = if siblings[&product] > 1 { own.clone().or(product) } else { product.or(own.clone()) };
        let names = own.into_iter().chain(names).collect();
        let owners = owners.into_iter().collect();
        contents.solids.push(SolidSource { entity: solid.id(), units, names, owners, body: body.clone() });
        contents.parts.push(Part { name: name.unwrap_or_default().into(), body, placements: placements.into() });
    }
    if contents.parts.is_empty() {
        return Err(left_out.pop().filter(|_| !only_surfaces).unwrap_or_else(|| Box::new(no_solid(&outline))));
    }
    not_understood.dedup();
    let left_out = left_out.into_iter().map(|fault| fault.message).collect();
    contents.info.warnings = warnings(left_out, "the solid is left out of the model, and saved as it is");
    let effect = "its faces cannot be edited, and count as flat in the volume and area";
    contents.info.warnings.extend(warnings(not_understood, effect));
    Ok(contents)
}

/// The first few faults, each with its effect.
fn warnings(faults: Vec<String>, effect: &str) -> Vec<String> {
    const MOST_SHOWN: usize = 10;
    let more = faults.len().saturating_sub(MOST_SHOWN);
    let shown = faults.iter().take(MOST_SHOWN).map(|fault| format!("{fault}; {effect}"));
    shown.chain((more > 0).then(|| format!("the file has {more} more such faults"))).collect()
}

fn no_solid(outline: &Outline) -> ReadError {
    let of =
        |entity: Entity, message: &str| ReadError { message: message.into(), ..*entity.fault(ReadCause::NoSolid, "") };
    if let Some(model) = outline.surface_models.first() {
        of(*model, "the file holds no solid, only surfaces: its shell is open")
            .hint("stitch the surfaces into a solid in the CAD system, and export that")
    } else if let Some(mesh) = outline.mesh {
        mesh_only(mesh)
    } else if let Some(document) = outline.external {
        of(document, "the file holds no solid: its parts are in other files")
            .hint("load one of the parts, or export the assembly as a single file")
    } else {
        ReadError::new(ReadCause::NoSolid, "the file holds no solid").hint("export the part as a solid (B-rep)")
    }
}

fn mesh_only(mesh: Entity) -> ReadError {
    let fault = mesh.fault(ReadCause::NoSolid, "is a mesh, and has no exact faces to move");
    fault.hint("export the part again with exact geometry (B-rep), not tessellated or faceted")
}

fn info(file: Exchange, first: &Placed) -> FileInfo {
    let schemas = file.header(b"FILE_SCHEMA").and_then(|mut values| values.list(|values| values.string()).ok());
    let schema = schemas.unwrap_or_default().concat().to_ascii_uppercase();
    let protocols =
        [("AP242", "AP242"), ("AP203", "AP203"), ("CONFIG", "AP203"), ("AUTOMOTIVE", "AP214"), ("AP214", "AP214")];
    let protocol = protocols.iter().find(|(mark, _)| schema.contains(mark));
    let header_name = |index: usize| file.header(b"FILE_NAME")?.skipping(index).ok()?.name();
    FileInfo {
        format: protocol.map_or("STEP".into(), |(_, protocol)| format!("STEP {protocol}")),
        unit: first.units.length_name(),
        system: header_name(5).or_else(|| header_name(4)).unwrap_or_default(),
        warnings: Vec::new(),
    }
}
