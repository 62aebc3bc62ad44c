//! Fillets and chamfers as a structure: peeling them off, laying them on edges, and both in turn.

mod graph;
mod growth;
mod history;
mod items;
mod job;
mod lay;
mod layout;
mod moves;
mod peel;
mod profile;
mod recipe;
mod relay;
mod resize;
mod runs;
mod support;
mod track;

pub(super) use self::graph::Graph;
pub(super) use self::history::{then, unchanged, with_relaid};
pub(super) use self::items::{Partly, each, resize_each};
pub(super) use self::job::Job;
pub(super) use self::moves::{changed_chamfers, keeping_chamfers, under_fillets};
pub(super) use self::peel::{may_go, touching};
pub(super) use self::profile::Profile;
pub(super) use self::relay::take_off;
pub(super) use self::resize::{resize_chamfers, resize_fillets};
use super::Failure;
use super::path::{Edited, Refusal, refusal};
use super::scaffold::Unfit;
use crate::brep::{Body, EdgeId};

impl From<Unfit> for Refusal {
    fn from(Unfit { faces, point }: Unfit) -> Self {
        refusal(Failure::FacesSeparate, faces, point, 0.0)
    }
}

/// A blend cuts a corner off or fills one in. If the solid has grown out of its box, the blend has used up the face at
/// its end and run on into the air.
fn within_box(before: &Body, edited: Edited) -> Result<Edited, Refusal> {
    /// A box round a free-form face is tight only to about this share of its size.
    const SLACK: f64 = 2e-3;
    let Some(first) = edited.critical_points.first() else { return Ok(edited) };
    let allowed = before.bounds().grown(SLACK * before.bounds().diagonal());
    match edited.body.bounds().corners().into_iter().all(|corner| allowed.contains(corner)) {
        true => Ok(edited),
        false => Err(refusal(Failure::FacesSeparate, [], None, first.t)),
    }
}

/// Blends as many of the edges as it can, each with the edges that go on smoothly from it. A refusal names the two
/// faces of an edge, and its reach is the share of the size that fits there.
pub(super) fn add(body: &Body, edges: &[EdgeId], profile: Profile, job: Job) -> Result<Partly, Refusal> {
    let (edited, left) = each(body, runs::touching_chains(body, edges), job, &|so_far, edges, _| {
        let edges = edges.iter().filter(|edge| so_far.body.edges.get(**edge).is_some());
        let edited = lay::lay(&so_far.body, edges.map(|&edge| (edge, profile)).collect(), true, job)?.edited;
        within_box(&so_far.body, edited)
    })?;
    let placed = |(chain, refusal): (Vec<EdgeId>, Refusal)| {
        let away = |edge: &&EdgeId| refusal.point.map_or(0.0, |point| body.edges[**edge].span.distance(point.into()));
        let edge = &body.edges[*chain.iter().min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(&chain[0])];
        Refusal { faces: edge.faces.to_vec(), point: Some(edge.span.point(0.5).into()), ..refusal }
    };
    Ok((edited, left.into_iter().map(placed).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cancel;
    use crate::{Action, CriticalPoint, Edit, Model};

    #[test]
    fn a_blend_that_has_grown_out_of_the_box_is_refused_at_its_first_critical_point() {
        let model = Model::read(include_bytes!("../../../../examples/parts/block.step").into()).unwrap();
        let top = model.nearest_face([20.0, 15.0, 20.0]).unwrap().0.reference();
        let checked = |by: f64| {
            let after = model.apply(&Edit::new(vec![top], Action::Offset(by)), &Cancel::default()).unwrap().model;
            let critical_points = vec![CriticalPoint { t: 0.25, events: Vec::new() }];
            within_box(&model.parts[0].body, Edited { critical_points, ..unchanged(&after.parts[0].body) })
        };
        assert!(checked(-1.0).is_ok());
        assert_eq!(checked(1.0).unwrap_err().reach, 0.25);
    }
}
