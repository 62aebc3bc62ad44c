//! Solids that a file has only as surface models, which close when their free edges are sewn.

use std::collections::{BTreeMap, BTreeSet};

use super::assembly::Placed;
use super::solid::{self, Findings};
use super::{Budget, Decoder};
use crate::brep::Body;
use crate::formats::ReadCause;
use crate::formats::sew::{LooseFace, Sewing, sewing_gap};
use crate::formats::step::fault::Parsed;
use crate::geometry::Pose;

/// Sews surface models into solids, and takes those that it used out of `models`.
///
/// Models that stand once are sewn where they stand, whichever products they belong to. Those that stand several times
/// are sewn to the others that stand at the same places.
pub(super) fn sewn<'a>(
    models: &mut Vec<Placed<'a>>,
    budget: &Budget,
    findings: &mut Findings,
) -> Parsed<Vec<(Placed<'a>, Body)>> {
    let mut groups = BTreeMap::<Vec<u64>, Vec<usize>>::new();
    for (index, model) in models.iter().enumerate() {
        let poses = model.placements.iter().filter(|_| model.placements.len() > 1);
        let numbers = poses.flat_map(|pose| pose.translation.vector.iter().chain(pose.rotation.coords.iter()));
        groups.entry(numbers.map(|number| number.to_bits()).collect()).or_default().push(index);
    }
    let (mut solids, mut used) = (Vec::new(), BTreeSet::new());
    for group in groups.into_values() {
        let first = &models[group[0]];
        let stand_once = first.placements.len() == 1;
        let (mut faces, mut model_of) = (Vec::new(), BTreeMap::new());
        for &index in &group {
            let model = &models[index];
            let work = match solid::patchwork(model.solid, Decoder::new(model.units, budget), findings) {
                Err(fault) if fault.cause == ReadCause::NoSolid => continue,
                work => work?,
            };
            model_of.extend(work.patches.iter().map(|patch| (patch.entity, index)));
            faces.extend(LooseFace::all(&work, model.placements.first().filter(|_| stand_once)));
        }
        let sewing = Sewing::new(&faces, sewing_gap(first.units.accuracy));
        budget.spend_bytes(first.solid, sewing.sorting_cost())?;
        // What an open shell encloses may be a void, which must not be taken for a solid.
        if sewing.openings().any(|opening| opening.encloses_a_shell) {
            continue;
        }
        for mut body in sewing.solids(&faces).into_iter().filter_map(|work| work.build().ok()) {
            body.turn_outward();
            for body in body.into_solids() {
                let entities = body.faces.iter().flat_map(|(_, face)| &face.entities);
                let own: BTreeSet<usize> = entities.filter_map(|id| model_of.get(&Some(*id)).copied()).collect();
                let Some(mut whole) = own.iter().map(|index| models[*index].clone()).reduce(in_common) else {
                    continue;
                };
                if stand_once {
                    whole.placements = vec![Pose::identity()];
                }
                solids.push((whole, body));
                used.extend(own);
            }
        }
    }
    let mut indices = 0..;
    models.retain(|_| indices.next().is_some_and(|index| !used.contains(&index)));
    Ok(solids)
}

/// A solid of two models is called what both are.
fn in_common<'a>(mut first: Placed<'a>, second: Placed<'a>) -> Placed<'a> {
    first.names.retain(|name| second.names.contains(name));
    if first.product != second.product {
        first.product = first.names.first().map(|name| (0, name.clone()));
    }
    first
}
