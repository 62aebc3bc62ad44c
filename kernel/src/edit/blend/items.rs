//! Jobs of many items: doing all that can be done, and finding the few at fault by halving.

use std::cell::RefCell;

use super::job::Job;
use super::{Graph, history, touching};
use crate::Failure;
use crate::brep::{Body, FaceId};
use crate::edit::path::{Edited, Refusal, heed};
use crate::edit::scheme::Made;

/// As much of a job as can be done, and a refusal for each item that is left.
pub(in crate::edit) type Partly = (Edited, Vec<Refusal>);

/// Makes one edit of some faces or edges, on the result so far. It is told whether they are all of one group.
type Attempt<'a, T> = &'a dyn Fn(&Edited, &[T], bool) -> Result<Edited, Refusal>;

/// Resizes some faces of a body.
type Resize<'a> = &'a dyn Fn(&Body, &[FaceId]) -> Result<Made, Refusal>;

/// Each item that is left, with the reason.
type Left<T> = Vec<(Vec<T>, Refusal)>;

struct Progress<'a, T> {
    body: &'a Body,
    job: Job<'a>,
    attempt: Attempt<'a, T>,
    done: Edited,
    left: Left<T>,
}

/// Edits groups of items. Groups have no say in each other, and may be edited in turn. The items of one group are
/// edited together, as many of them as can be.
pub(in crate::edit) fn each<T: Copy>(
    body: &Body,
    groups: Vec<Vec<Vec<T>>>,
    job: Job,
    attempt: Attempt<T>,
) -> Result<(Edited, Left<T>), Refusal> {
    let mut progress = Progress { body, job, attempt, done: history::unchanged(body), left: Vec::new() };
    if !groups.is_empty() {
        progress.groups(&groups)?;
    }
    Ok((progress.done, progress.left))
}

impl<T: Copy> Progress<'_, T> {
    /// The outer error ends the whole job.
    fn try_out(&self, members: &[T], is_one_group: bool) -> Result<Result<Edited, Refusal>, Refusal> {
        heed(self.job.cancel)?;
        match (self.attempt)(&self.done, members, is_one_group) {
            Err(refusal) if refusal.failure == Failure::Cancelled => Err(refusal),
            result => Ok(result.map_err(|refusal| history::traced_back(self.body, &self.done, refusal))),
        }
    }

    fn accept(&mut self, edited: Edited) {
        let earlier = std::mem::replace(&mut self.done, history::unchanged(self.body));
        self.done = history::then(self.body, earlier, edited);
    }

    fn groups(&mut self, groups: &[Vec<Vec<T>>]) -> Result<(), Refusal> {
        match (self.try_out(&groups.concat().concat(), groups.len() == 1)?, groups) {
            (Ok(edited), _) => self.accept(edited),
            (Err(refusal), [items]) => {
                let mut best = (Vec::new(), None);
                self.sift(items, refusal, &mut best)?;
                best.1.into_iter().for_each(|edited| self.accept(edited));
            }
            (Err(_), _) => {
                let (first, second) = groups.split_at(groups.len() / 2);
                self.groups(first)?;
                self.groups(second)?;
            }
        }
        Ok(())
    }

    /// Adds to the `best` set of members so far those `items` that can join it, given that not all can.
    fn sift(&mut self, items: &[Vec<T>], why: Refusal, best: &mut (Vec<T>, Option<Edited>)) -> Result<(), Refusal> {
        if let [item] = items {
            self.left.push((item.clone(), why));
            return Ok(());
        }
        for half in <[_; 2]>::from(items.split_at(items.len() / 2)) {
            let members = [best.0.clone(), half.concat()].concat();
            match self.try_out(&members, true)? {
                Ok(edited) => *best = (members, Some(edited)),
                Err(why) => self.sift(half, why, best)?,
            }
        }
        Ok(())
    }
}

/// Resizes as many of the `selected` faces as it can. The items are chains of blends, and other faces that touch.
/// If none can be resized that is an error, unless the job `skips` failures.
pub(in crate::edit) fn resize_each(
    body: &Body,
    selected: &[FaceId],
    skips: bool,
    job: Job,
    resize: Resize,
) -> Result<(Made, Vec<Refusal>), Refusal> {
    let whole = match resize(body, selected) {
        Err(refusal) if !matches!(refusal.failure, Failure::Cancelled | Failure::BadRequest(_)) => refusal,
        made => return Ok((made?, Vec::new())),
    };
    let graph = Graph::new(body);
    let groups: Vec<Vec<Vec<FaceId>>> = touching(body, selected).iter().map(|faces| graph.chains(faces)).collect();
    let count = groups.iter().map(Vec::len).sum::<usize>();
    if count == 1 && !skips {
        return Err(whole);
    }
    let report = RefCell::new(Made::of(history::unchanged(body)));
    let (edited, left) = each(body, groups, job, &|so_far, faces, _| {
        if faces.len() == selected.len() {
            return Err(whole.clone());
        }
        let Made { edited, chosen, driven, resized } = resize(&so_far.body, &so_far.heirs(faces.iter().copied()))?;
        let report = &mut *report.borrow_mut();
        report.chosen = report.chosen.take().or(chosen);
        report.driven.extend(driven.into_iter().filter(|face| body.faces.get(*face).is_some()));
        report.resized.extend(resized.into_iter().filter(|(face, ..)| body.faces.get(*face).is_some()));
        Ok(edited)
    })?;
    if left.len() == count && !skips {
        return Err(whole);
    }
    let mut made = Made { edited, ..report.into_inner() };
    made.driven.sort_unstable();
    made.driven.dedup();
    made.resized.sort_by_key(|(face, ..)| *face);
    made.resized.dedup_by_key(|(face, ..)| *face);
    Ok((made, left.into_iter().map(|(faces, why)| Refusal { faces, ..why }).collect()))
}
