//! Patches the shells of a solid, and the solid itself, which may have gained or lost voids or fallen apart.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Id, List, add};
use super::faces::solid_text;
use super::patch::Patch;
use super::quoted_name;
use super::stored::StoredSolid;
use crate::brep::{Body, FaceId};
use crate::formats::WriteError;

/// What one shell of the body lists.
#[derive(Clone, Default)]
struct Listing {
    /// Each face after its place in the file's shells. New faces come last.
    faces: Vec<((usize, usize), Id)>,
    has_changed: bool,
}

/// `written` has the entity of each face that was written. A shell of `shared` faces may be another solid's too.
pub(super) fn write_shells(
    patch: &mut Patch,
    stored: &StoredSolid,
    body: &Body,
    read: &Body,
    written: &FxHashMap<FaceId, Id>,
    shared: &FxHashSet<u64>,
) -> Result<Vec<Id>, WriteError> {
    let mut listings = vec![Listing::default(); body.shells.len()];
    for (id, face) in body.faces.iter() {
        let listing = &mut listings[face.shell];
        if let Some(entity) = written.get(&id) {
            let place = stored.faces.get(&entity.0).map_or((usize::MAX, 0), |it| (it.shell, it.rank));
            listing.faces.push((place, *entity));
            listing.has_changed = true;
        } else {
            let kept = face.entities.iter().filter_map(|entity| stored.faces.get(entity));
            listing.faces.extend(kept.map(|it| ((it.shell, it.rank), stored.shells[it.shell].listed[it.rank])));
            listing.has_changed |=
                body.shells[face.shell].inside.is_some() != read.shells[read.faces[id].shell].inside.is_some();
        }
    }
    listings.iter_mut().for_each(|listing| listing.faces.sort_unstable());
    let mut order: Vec<usize> = (0..listings.len()).filter(|index| !listings[*index].faces.is_empty()).collect();
    order.sort_by_key(|index| listings[*index].faces[0]);

    let mut is_taken = vec![false; stored.shells.len()];
    let mut named = vec![Id(0); listings.len()];
    for &index in &order {
        let Listing { faces, has_changed } = &listings[index];
        let (origin, ids) = (faces[0].0.0, faces.iter().map(|face| face.1).collect::<Vec<_>>());
        let old = stored.shells.get(origin).filter(|_| !std::mem::replace(&mut is_taken[origin], true));
        let old = old.filter(|old| !has_changed || !old.listed.iter().all(|face| shared.contains(&face.0)));
        let shell = match old {
            Some(old) if old.listed == ids => Id(old.used.shell.id()),
            Some(old) => {
                patch.set_values(old.used.shell, &[(1, &List(&ids).to_string())])?;
                Id(old.used.shell.id())
            }
            None => {
                let new = add!(patch.draft, "CLOSED_SHELL('',{})", List(&ids));
                patch.heirs.push((Id(stored.shells.get(origin).unwrap_or(&stored.shells[0]).used.shell.id()), new));
                new
            }
        };
        let is_void = body.shells[index].inside.is_some();
        named[index] = match old.map(|old| old.used) {
            Some(used) if !has_changed || used.turned == is_void => used.wrapper.map_or(shell, |it| Id(it.id())),
            _ if is_void => add!(patch.draft, "ORIENTED_CLOSED_SHELL('',*,{shell},.F.)"),
            _ => shell,
        };
    }

    let mut solids: Vec<(usize, Vec<Id>)> = order
        .iter()
        .filter(|index| body.shells[**index].inside.is_none())
        .map(|index| (*index, vec![named[*index]]))
        .collect();
    for &index in &order {
        if let Some((_, shells)) = solids.iter_mut().find(|solid| Some(solid.0) == body.shells[index].inside) {
            shells.push(named[index]);
        }
    }
    write_solids(patch, stored, solids.into_iter().map(|solid| solid.1).collect())
}

/// Each solid is its outer shell and then its voids. The first keeps the file's entity.
fn write_solids(patch: &mut Patch, stored: &StoredSolid, solids: Vec<Vec<Id>>) -> Result<Vec<Id>, WriteError> {
    let own = Id(stored.entity.id());
    let mut before: Vec<Id> =
        stored.shells.iter().map(|it| Id(it.used.wrapper.unwrap_or(it.used.shell).id())).collect();
    if stored.entity.keyword() == b"SHELL_BASED_SURFACE_MODEL" {
        let mut shells = solids.concat();
        shells.sort_unstable();
        before.sort_unstable();
        if shells != before {
            patch.set_values(stored.entity, &[(1, &List(&shells).to_string())])?;
        }
        return Ok(vec![own]);
    }
    if solids.is_empty() {
        return Err(WriteError::new("a solid of the model has no faces"));
    }
    let (name, mut pieces) = (quoted_name(stored.entity)?, vec![own]);
    for (index, shells) in solids.iter().enumerate() {
        let text = solid_text(&name, shells[0], &shells[1..]);
        if index > 0 {
            let piece = patch.draft.add(text);
            patch.heirs.push((own, piece));
            pieces.push(piece);
        } else if *shells != before {
            patch.rewritten.insert(own, text.into_bytes());
        }
    }
    Ok(pieces)
}
