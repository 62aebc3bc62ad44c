//! Searching a body for the faults that an edit has given it.

use std::collections::BTreeSet;

use super::fault::{Fault, FaultKind};
use super::loops::{self, Outline};
use super::survey::Survey;
use super::{contact, glance, step};
use crate::brep::EdgeId;
use crate::edit::path::Refusal;
use crate::edit::regenerate::{Regenerated, regenerate};
use crate::edit::state::{Stage, State};
use crate::edit::timeline::Timeline;
use crate::geometry::effort::{self, Spent};
use crate::geometry::tolerance;

/// A regenerated body, and what is wrong with it.
pub(in crate::edit) struct Trial {
    pub regenerated: Regenerated,
    pub faults: Vec<Fault>,
    /// If it has no faults, the ascending shares of the way at which it may have had some in passing.
    glances: Vec<f64>,
}

impl Trial {
    /// How far the faults must be passed for what is born there to stand clear of every tolerance.
    pub(super) fn clearance(&self, state: &State) -> f64 {
        step::clearance(&state.body, self.faults.iter().flat_map(|fault| fault.edges(state)))
    }
}

/// Regenerates a state at `t` and looks for faults.
pub(in crate::edit) fn examine(state: &State, timeline: &Timeline, t: f64) -> Result<Trial, Refusal> {
    let stage = Stage::new(state, timeline, t)?;
    let regenerated = regenerate(&stage);
    let survey = Survey::new(&regenerated, state.front.movers.keys().copied().collect(), Some(&stage));
    let outlines = outlines(&survey);
    let mut faults = faults(&survey, &outlines).map_err(|spent| state.out_of_work(spent))?;
    let near = outlines.iter().flat_map(|outline| &outline.near).filter(|_| faults.is_empty());
    let mut glances: Vec<f64> = near.filter_map(|pair| glance::share(&survey, *pair)).collect();
    glances.sort_by(f64::total_cmp);
    glances.dedup_by(|later, earlier| *later - *earlier <= tolerance::PARALLEL);

    let standing = |edge| !state.body.edges[edge].ends.iter().any(|end| regenerated.lost_vertices.contains(end));
    for &edge in regenerated.lost_edges.iter().filter(|edge| standing(**edge)) {
        faults.push(Fault {
            kind: FaultKind::Collapsed(edge),
            point: state.body.edges[edge].span.point(0.5),
            through: true,
        });
    }
    faults.sort_by_key(|fault| fault.kind);
    faults.dedup_by(|a, b| a.kind == b.kind && a.point == b.point);
    if !faults.is_empty() {
        let unchanged = Regenerated::with_changes(state, []);
        let before = Survey::new(&unchanged, Vec::new(), None);
        faults.retain(|fault| !was_there(&before, fault));
    }
    state.may_go_on(timeline)?;
    Ok(Trial { regenerated, faults, glances })
}

/// As [`examine`], or else the trial at an earlier instant whose faults are over by `t`.
pub(super) fn look_ahead(state: &State, timeline: &Timeline, t: f64) -> Result<Trial, Refusal> {
    let trial = examine(state, timeline, t)?;
    for share in &trial.glances {
        let earlier = examine(state, timeline, state.t + (t - state.t) * share)?;
        if !earlier.faults.is_empty() {
            return Ok(earlier);
        }
    }
    Ok(trial)
}

/// The faults of `after`, whose topology was made from that of `trial`. Its `changed` edges differ from those `before`.
pub(in crate::edit) fn inspect(
    before: &State,
    trial: &Regenerated,
    after: &State,
    changed: &BTreeSet<EdgeId>,
) -> Result<Vec<Fault>, Spent> {
    let changes = Regenerated::with_changes(after, changed.iter().copied());
    let mut faults = scan(&Survey::new(&changes, after.front.movers.keys().copied().collect(), None))?;
    forgive(before, trial, after, &mut faults)?;
    Ok(faults)
}

/// The faces that no one motion carries whole.
fn outlines<'a>(survey: &'a Survey) -> Vec<Outline<'a>> {
    let deformed = survey.edited.iter().filter(|(_, carrier)| carrier.is_none());
    deformed.map(|(face, _)| Outline::new(survey, *face)).collect()
}

fn scan(survey: &Survey) -> Result<Vec<Fault>, Spent> {
    faults(survey, &outlines(survey))
}

fn faults(survey: &Survey, outlines: &[Outline]) -> Result<Vec<Fault>, Spent> {
    let mut faults = Vec::new();
    for outline in outlines {
        effort::check()?;
        faults.extend(outline.faults());
    }
    faults.extend(contact::faults(survey)?);
    Ok(faults)
}

/// Whether the part had a fault already: real ones have faces that touch, and edges that cross within their gaps.
fn was_there(before: &Survey, fault: &Fault) -> bool {
    let as_bad = |through: bool| through || !fault.through;
    match fault.kind {
        FaultKind::Crossed { face, edges } => {
            loops::crossing(before, face, edges).iter().any(|old| as_bad(old.through))
        }
        FaultKind::Pierced { edge, face } => {
            contact::pierced(before, edge, face).is_some_and(|old| as_bad(old.through))
        }
        _ => false,
    }
}

/// Drops the faults that were there between the same faces, whose edges may since have changed.
fn forgive(before: &State, trial: &Regenerated, after: &State, faults: &mut Vec<Fault>) -> Result<(), Spent> {
    let is_new_connection = |fault: &Fault| matches!(fault.kind, FaultKind::Crossed { .. } | FaultKind::Pierced { .. });
    let suspects = faults.iter().filter(|fault| is_new_connection(fault));
    let faces: BTreeSet<_> =
        suspects.flat_map(|fault| fault.faces(after)).flat_map(|face| [face, after.front.origin(face)]).collect();
    if faces.is_empty() {
        return Ok(());
    }

    let edges = trial.changed.keys().chain(&trial.lost_edges).copied();
    let at_fault = |edge: &_| before.body.edges[*edge].faces.iter().any(|face| faces.contains(face));
    let changes = Regenerated::with_changes(before, edges.filter(at_fault));
    let movers = before.front.movers.keys().copied().filter(|face| faces.contains(face)).collect();
    let old = scan(&Survey::new(&changes, movers, None))?;
    let origins = |fault: &Fault, state: &State| -> BTreeSet<_> {
        fault.faces(state).into_iter().map(|face| state.front.origin(face)).collect()
    };
    let known: Vec<_> = old.iter().map(|fault| (origins(fault, before), fault.through)).collect();
    faults.retain(|fault| {
        let faces = origins(fault, after);
        !is_new_connection(fault) || !known.iter().any(|(old, through)| *old == faces && (*through || !fault.through))
    });
    Ok(())
}
