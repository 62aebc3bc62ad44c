//! Patches a file's product structure, after solids were moved, copied, detached or removed.

mod plan;
mod products;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::plan::{Plan, Rendition, Variant};
use self::products::{Products, Written};
use super::draft::Id;
use super::geometry::Encoder;
use super::patch::Patch;
use super::{quoted_name, whole};
use crate::formats::WriteError;
use crate::formats::step::StepFile;
use crate::formats::step::pmi::Saved;
use crate::geometry::Similarity;
use crate::model::Part;

/// Writes the solids of `parts` and the products that place them. Returns the file's solids that changed in any way.
pub(super) fn restructure(patch: &mut Patch, file: &StepFile, parts: &[Part]) -> Result<Vec<usize>, WriteError> {
    let plan = Plan::new(file, parts);
    let shared = file.shared_faces();
    let renditions = plan.renditions.iter().enumerate();
    let written = renditions.map(|(solid, renditions)| {
        write_solid(patch, file, solid, renditions, keeper(&parts[solid], renditions), &shared)
    });
    let written = written.collect::<Result<Vec<_>, _>>()?;
    // The variant that is most like the file's keeps its entities.
    let likeness = |variant: &Variant| {
        let solids = variant.solids.iter().map(|&(solid, rendition)| written[solid][rendition].is_original);
        let occurrences = variant.occurrences.iter().map(|occurrence| occurrence.pose.is_none());
        solids.chain(occurrences).map(|is_same| if is_same { 1 } else { -1 }).sum::<i64>()
    };
    let most_like = |variants: &Vec<Variant>| (0..variants.len()).rev().max_by_key(|index| likeness(&variants[*index]));
    let keepers: Vec<Option<usize>> = plan.variants.iter().map(most_like).collect();
    Products::new(patch, file, &plan, &written, &keepers).write()?;

    let mut changed: Vec<usize> = parts.iter().skip(file.solids.len()).map(|part| part.origin.solid).collect();
    changed.extend((0..file.solids.len()).filter(|index| !file.solids[*index].is_as_read(&parts[*index])));
    Ok(changed)
}

/// Each of the file's solids as its own entities will have it.
pub(super) fn saved<'a>(file: &'a StepFile, parts: &'a [Part]) -> Vec<Option<Saved<'a>>> {
    let saved = |(renditions, part): (&Vec<Rendition<'a>>, _)| {
        let Rendition { body, motion } = renditions[keeper(part, renditions)?];
        Some(Saved { body, has_moved: motion.is_some() })
    };
    Plan::new(file, parts).renditions.iter().zip(parts).map(saved).collect()
}

/// The rendition that keeps a solid's entities: that of the part as which it was read, if that is still there.
fn keeper(part: &Part, renditions: &[Rendition]) -> Option<usize> {
    (0..renditions.len())
        .min_by_key(|index| (!Arc::ptr_eq(renditions[*index].body, &part.body), renditions[*index].motion.is_some()))
}

/// One rendition is patched into the file's own solid, and the others are written whole.
fn write_solid(
    patch: &mut Patch,
    file: &StepFile,
    index: usize,
    renditions: &[Rendition],
    keeper: Option<usize>,
    shared: &FxHashSet<u64>,
) -> Result<Vec<Written>, WriteError> {
    let source = &file.solids[index];
    let own = Id(source.entity);
    let is_as_read = |it: &Rendition| it.motion.is_none() && Arc::ptr_eq(it.body, &source.body);
    patch.doomed.extend(renditions.is_empty().then_some(own));
    let mut written = Vec::new();
    for (number, rendition) in renditions.iter().enumerate() {
        let moved = rendition.motion.map(|motion| rendition.body.image(&Similarity::rigid(&motion))).transpose();
        let moved = moved.map_err(|_| WriteError::new("a solid that has a face that is not understood would move"))?;
        let (body, is_original) = (moved.as_ref().unwrap_or(rendition.body), Some(number) == keeper);
        let solids = if is_original && is_as_read(rendition) {
            vec![own]
        } else if is_original {
            super::solid::patch_solid(patch, file, index, body, shared)?
        } else {
            let (exchange, mut likenesses) = (patch.file, Vec::new());
            let name_of = |id: u64| exchange.get(id).and_then(|it| quoted_name(it).ok()).unwrap_or_else(|| "''".into());
            let mut encoder = Encoder::new(&mut patch.draft, source.units);
            let name = |face: &crate::brep::Face| face.entities.first().map_or("''".into(), |id| name_of(*id));
            let (solids, faces) = whole::solids(&mut encoder, body, &name_of(source.entity), &name)?;
            encoder.finish()?;
            for (face, new) in faces {
                let like = body.faces[face].entities.first().copied().or_else(|| file.typical_face(index));
                likenesses.extend(like.map(|like| (Id(like), new)));
            }
            patch.likenesses.extend(likenesses.into_iter().chain(solids.iter().map(|new| (own, *new))));
            solids
        };
        written.push(Written { solids, is_original });
    }
    Ok(written)
}
