//! Saving: a patch to the file that a model was read from, or else a new file.

mod assembly;
mod draft;
mod faces;
mod fresh;
mod geometry;
mod occurrence;
mod patch;
mod pcurves;
mod recognised;
mod shells;
mod solid;
mod stale;
mod stored;
mod tidy;
mod whole;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

pub(in crate::formats) use fresh::fresh;
use patch::Patch;

use super::entity::Entity;
use super::pmi::{self, Review, Saved};
use super::{StepFile, strings};
use crate::formats::WriteError;
use crate::model::Part;

impl StepFile {
    /// Whether the file has entities for the solids, and a structure that can hold them where they now are.
    pub fn can_patch(&self, parts: &[Part]) -> bool {
        match self.is_sewn {
            true => self.edited(parts).is_some_and(|edited| edited.is_empty()),
            false => !self.tree.roots.is_empty() || self.edited(parts).is_some(),
        }
    }

    /// The indices of the parts whose bodies have changed. `None` if solids have come, gone or moved as well.
    fn edited(&self, parts: &[Part]) -> Option<Vec<usize>> {
        let pairs = || parts.iter().zip(&self.solids);
        let is_in_place =
            parts.len() == self.solids.len() && pairs().all(|(part, it)| part.placements == it.placements);
        is_in_place.then(|| (0..).zip(pairs()).filter(|(_, (part, it))| !it.is_as_read(part)).map(|it| it.0).collect())
    }

    /// The pieces of the file with the changes that lead from its solids to `parts`.
    pub fn patched(&self, parts: &[Part]) -> Result<Vec<Cow<'_, [u8]>>, WriteError> {
        let edited = self.edited(parts);
        if edited.as_ref().is_some_and(Vec::is_empty) {
            return Ok(vec![self.verbatim.as_ref().unwrap_or(&self.text).into()]);
        }
        let mut patch = Patch::new(self.exchange());
        let changed = match edited {
            Some(edited) => {
                let shared = self.shared_faces();
                for &index in &edited {
                    solid::patch_solid(&mut patch, self, index, &parts[index].body, &shared)?;
                }
                edited
            }
            None => assembly::restructure(&mut patch, self, parts)?,
        };
        for (measure, length) in self.review(parts).values {
            stale::restate(&mut patch, measure, length);
        }
        let changed = || changed.iter().map(|index| &self.solids[*index]);
        let owners = changed().flat_map(|source| source.owners.iter().copied()).collect();
        let stale = stale::stale_entities(&patch, &owners, &changed().map(|source| source.entity).collect());
        tidy::tidy(&mut patch, stale);
        Ok(patch.apply())
    }

    /// What saving `parts` does to the file's PMI.
    pub(in crate::formats) fn stale_pmi(&self, parts: &[Part]) -> Vec<String> {
        match self.can_patch(parts) {
            false if self.has_pmi => vec!["the file is written anew, without its dimensions and annotations".into()],
            _ => self.review(parts).stale,
        }
    }

    fn review(&self, parts: &[Part]) -> Review<'_> {
        let solids = match self.edited(parts) {
            _ if !self.has_pmi => return Review::default(),
            Some(edited) if edited.is_empty() => return Review::default(),
            Some(_) => parts.iter().map(|part| Some(Saved { body: &part.body, has_moved: false })).collect(),
            None => assembly::saved(self, parts),
        };
        pmi::review(self, &solids)
    }

    /// The faces that bound more than one solid.
    fn shared_faces(&self) -> FxHashSet<u64> {
        let mut seen = FxHashSet::default();
        let solids = self.solids.iter().filter(|_| self.solids.len() > 1);
        let faces = solids.flat_map(|solid| solid.body.faces.iter()).flat_map(|(_, face)| &face.entities);
        faces.copied().filter(|id| !seen.insert(*id)).collect()
    }
}

/// An entity's name as a STEP string.
fn quoted_name(entity: Entity) -> Result<String, WriteError> {
    let mut values = entity.part(b"REPRESENTATION_ITEM").map_or_else(|| entity.values(), Ok)?;
    Ok(strings::quote(&values.string()?))
}
