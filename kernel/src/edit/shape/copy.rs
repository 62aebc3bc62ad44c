//! Copying features.

use super::feature;
use super::graft::{Placed, graft};
use super::stamp::Workpiece;
use super::tool::{Cage, Tool};
use crate::Cancel;
use crate::brep::{Body, FaceId};
use crate::edit::drive::Ride;
use crate::edit::path::{Edited, Refusal, bad_request, heed};
use crate::geometry::{Point, Pose, Similarity, Vector, effort};

/// The most faces that one edit may add: as many as the largest parts have.
const MOST_FACES: usize = 200_000;
/// The evaluations that each face of a copy earns, so that a pattern is not cut short merely for being long.
const EFFORT_PER_FACE: i64 = 100_000;

/// Where the copies go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::edit) enum Pattern {
    /// Each is one step on from the one before.
    Repeat { step: Ride, count: u32 },
    /// One mirror image.
    Mirror { through: Point, normal: Vector },
}

/// Copies the features that have the `selected` faces.
pub(in crate::edit) fn copy(
    body: &Body,
    selected: &[FaceId],
    pattern: Pattern,
    cancel: &Cancel,
) -> Result<Edited, Refusal> {
    let poses: Vec<Pose> = match pattern {
        Pattern::Repeat { step, count } => (1..=count).map(|i| step.at(f64::from(i))).collect(),
        Pattern::Mirror { .. } => vec![Pose::identity()],
    };
    if selected.len() * poses.len() > MOST_FACES {
        return Err(bad_request(format!("the copies would have more than {MOST_FACES} faces"), [], None));
    }
    effort::refund(EFFORT_PER_FACE * (selected.len() * poses.len()) as i64);
    let mut workpiece = Workpiece::new(body, cancel);
    for layer in feature::layers(body, selected)? {
        let tool = |piece: &feature::Piece| {
            let tool = piece.tool(body)?;
            match pattern {
                Pattern::Repeat { .. } => Ok(tool),
                Pattern::Mirror { through, normal } => {
                    let image = tool.body.image(&Similarity::mirroring(through, normal));
                    let out_of_range = |_| bad_request("the mirror image is out of range", piece.faces.clone(), None);
                    Ok(Tool { body: image.map_err(out_of_range)?, ..tool })
                }
            }
        };
        let tools: Vec<Tool> = layer.iter().map(tool).collect::<Result<_, Refusal>>()?;
        let cages: Vec<Cage> = tools.iter().map(Tool::cage).collect();
        let copies = poses.iter().flat_map(|pose| tools.iter().zip(&cages).map(|(tool, cage)| (tool, cage, *pose)));
        let copies: Vec<Placed> = copies.collect();
        for index in graft(&mut workpiece.body, &copies) {
            let ((tool, cage, pose), faces) = (copies[index], &layer[index % tools.len()].faces);
            let name = if poses.len() > 1 { format!("copy {}", index / tools.len() + 1) } else { "the copy".into() };
            let centre = Some(cage.moved(&pose).bounds().center());
            let blame =
                |it: Refusal| Refusal { faces: faces.clone(), point: it.point.or(centre.map(Into::into)), ..it };
            heed(cancel)?;
            if !workpiece.stamp(tool.moved(&pose), &[]).map_err(blame)? {
                let place = if tool.subtracts { "in a hollow that is already there" } else { "wholly within it" };
                return Err(bad_request(format!("{name} lands off the part, or {place}"), faces.clone(), centre));
            }
        }
    }
    workpiece.finish()
}
