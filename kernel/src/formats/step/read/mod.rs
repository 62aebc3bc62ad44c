//! From a file's entities to placed bodies.

mod assembly;
mod composite;
mod curves;
mod decoder;
mod loose;
mod outline;
mod shapes;
mod solid;
mod splines;
mod surfaces;

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use assembly::Placed;

pub(super) use decoder::{Budget, Decoder};
use outline::Outline;
pub(super) use shapes::{Child, Holder, Shape, Tree};
pub(super) use solid::{ShellUse, shells, unwrapped};

use super::entity::Entity;
use super::entity::Exchange;
use super::fault::Parsed;
use super::solid_source::SolidSource;
use crate::brep::Body;
use crate::formats::info::{FileInfo, NO_AREA, warnings};
use crate::formats::{ReadCause, ReadError, limits};
use crate::model::Part;
use crate::{Cancel, parallel};

pub(super) struct Contents {
    pub parts: Vec<Part>,
    /// One for each part.
    pub solids: Vec<SolidSource>,
    pub info: FileInfo,
    /// Whether some solid was sewn from surface models, so that the file has no entity for it.
    pub is_sewn: bool,
    /// It has no roots if the solids cannot be placed anew in it.
    pub tree: Tree,
    pub has_pmi: bool,
}

pub(super) fn contents(file: Exchange, cancel: &Cancel) -> Parsed<Contents> {
    let outline = Outline::of(file);
    let budget = Budget::share(file.text, 1, cancel);
    let only_surfaces = outline.solids.is_empty();
    let solids = if only_surfaces { &outline.surface_models } else { &outline.solids };
    let (placed, mut tree) = assembly::place(&outline, solids, &budget)?;
    let (placed, unused): (Vec<_>, Vec<_>) = placed.into_iter().partition(|solid| !solid.placements.is_empty());
    let mut left_out: Vec<_> =
        unused.iter().map(|it| it.solid.fault(ReadCause::FaultyPart, "belongs to no product")).collect();
    let Some(first) = placed.first() else { return Err(Box::new(no_solid(&outline))) };
    let mut info = info(file, first);
    let (mut findings, mut bodies, mut faulty) = (solid::Findings::new(file), Vec::new(), Vec::new());
    let mut faults = Vec::new();
    let built = build_all(file, &placed, cancel, &mut findings);
    for (solid, body) in placed.into_iter().zip(built) {
        match body {
            Err(fault) if leaves_out(&fault) => {
                faults.push(fault);
                faulty.push(solid);
            }
            body => bodies.push((solid, body?)),
        }
    }
    let unsewn = bodies.len();
    if only_surfaces && !faulty.is_empty() {
        let ids: Vec<u64> = faulty.iter().map(|it| it.solid.id()).collect();
        bodies.extend(loose::sewn(&mut faulty, &budget, &mut findings)?);
        let still_open: FxHashSet<u64> = faulty.iter().map(|it| it.solid.id()).collect();
        faults = faults.into_iter().zip(ids).filter(|(_, id)| still_open.contains(id)).map(|it| it.0).collect();
    }
    left_out.append(&mut faults);
    if bodies.is_empty() {
        return Err(left_out.pop().filter(|_| !only_surfaces).unwrap_or_else(|| Box::new(no_solid(&outline))));
    }
    let is_sewn = bodies.len() > unsewn;
    let fate = if is_sewn { "and of the file once that is edited" } else { "and saved as it is" };
    let left_out = left_out.into_iter().map(|fault| fault.message).collect();
    info.warnings = warnings(left_out, &format!("the solid is left out of the model, {fate}"));
    findings.not_understood.dedup();
    let effect = "its faces cannot be edited, and count as flat in the volume and area";
    info.warnings.extend(warnings(findings.not_understood, effect));
    info.warnings.extend(warnings(findings.doubts, NO_AREA));
    let (parts, solids) = parts(bodies)?;
    let indices: FxHashMap<u64, usize> = solids.iter().map(|solid| solid.entity).zip(0..).collect();
    tree.read_as = tree.solids.iter().map(|id| indices.get(id).copied()).collect();
    // A true solid among surface models would hide them from this reader.
    if only_surfaces {
        tree.roots.clear();
    }
    Ok(Contents { parts, solids, info, is_sewn, tree, has_pmi: outline.has_pmi })
}

/// The body of each solid, as far as the first fault that stops the reading. A large assembly is shared among threads.
fn build_all(file: Exchange, placed: &[Placed], cancel: &Cancel, findings: &mut solid::Findings) -> Vec<Parsed<Body>> {
    /// Fixed, so that each share of the budget is the same on every machine.
    const SHARES: usize = 8;
    /// So many bytes take about as long to read as a flat face takes to measure.
    const BYTES_TO_A_FACE: usize = 200;
    /// A smaller file is read before threads would start.
    const LARGE: usize = 1 << 20;
    let shares = if file.text.len() >= LARGE && placed.len() >= SHARES { SHARES } else { 1 };
    let chunks: Vec<&[Placed]> = placed.chunks(placed.len().div_ceil(shares)).collect();
    let read = parallel::map(&chunks, file.text.len() / BYTES_TO_A_FACE, |chunk| {
        let (budget, mut own, mut bodies) =
            (Budget::share(file.text, shares, cancel), solid::Findings::new(file), Vec::new());
        for (index, solid) in chunk.iter().enumerate() {
            // Exporters write a solid's entities together, either before it or after it.
            if let Some(next) = chunk.get(index + 1).filter(|_| shares > 1) {
                file.prefetch(solid.solid.place()..next.solid.place());
            }
            let body = solid::body(solid.solid, Decoder::new(solid.units, &budget), &mut own);
            let stops = body.as_ref().is_err_and(|fault| !leaves_out(fault));
            bodies.push(body);
            if stops {
                break;
            }
        }
        (bodies, own)
    });
    let mut all = Vec::with_capacity(placed.len());
    for (mut bodies, own) in read {
        all.append(&mut bodies);
        findings.append(own);
    }
    all
}

/// Whether a fault costs only its own solid.
fn leaves_out(fault: &ReadError) -> bool {
    matches!(fault.cause, ReadCause::FaultyPart | ReadCause::NoSolid)
}

fn parts(bodies: Vec<(Placed, Body)>) -> Parsed<(Vec<Part>, Vec<SolidSource>)> {
    let mut siblings = FxHashMap::<_, usize>::default();
    bodies.iter().for_each(|(placed, _)| *siblings.entry(placed.product.clone()).or_default() += 1);
    let (mut parts, mut solids, mut placed_faces) = (Vec::new(), Vec::new(), 0);
    for (Placed { solid, units, placements, product, names, owners }, body) in bodies {
        placed_faces += body.faces.len() * placements.len();
        if placed_faces > limits::PLACED_FACES {
            let predicate = format!("takes the model beyond the limit of {} faces", limits::PLACED_FACES);
            return Err(solid.fault(ReadCause::TooLarge, &predicate));
        }
        // A product's only solid is mostly called "Body1" or the like.
        let (own, has_siblings, product) = (solid.name(), siblings[&product] > 1, product.map(|it| it.1));
        let name = if has_siblings { own.clone().or(product) } else { product.or(own.clone()) };
        let (names, owners) = (own.into_iter().chain(names).collect(), owners.into_iter().collect());
        let part = Part::new(parts.len(), name.unwrap_or_default().into(), Arc::new(body), placements.into());
        let (body, placements) = (part.body.clone(), part.placements.clone());
        solids.push(SolidSource {
            entity: solid.id(),
            units,
            names,
            owners,
            body,
            placements,
            typical: OnceLock::new(),
        });
        parts.push(part);
    }
    Ok((parts, solids))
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
