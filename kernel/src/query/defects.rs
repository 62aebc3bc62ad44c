//! What is wrong with a model's solids.

use crate::{FaceRef, Model};

/// A place where a solid breaks a rule of solids.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Defect {
    /// The rule that is broken, in words.
    pub message: String,
    /// The faces at fault, at their solid's first placement.
    pub faces: Vec<FaceRef>,
    /// Where it is, if that is one place.
    pub point: Option<[f64; 3]>,
    /// Whether the same faces had it when they were read.
    pub was_read: bool,
}

impl Model {
    /// Checks every solid from scratch: closed shells, edges on their faces, and loops, faces and solids that do not
    /// cross. An edit checks what it changes, so this is for files and for tests.
    pub fn defects(&self) -> Vec<Defect> {
        let of_part = |(part, solid): (u32, &crate::model::Part)| {
            let pose = solid.placements[0];
            solid.body.validate().into_iter().map(move |defect| Defect {
                message: defect.flaw.to_string(),
                faces: defect.faces.iter().map(|&face| FaceRef { part, placement: 0, face }).collect(),
                point: defect.point.map(|point| (pose * point).into()),
                was_read: defect.is_inherited,
            })
        };
        (0..).zip(&self.parts).flat_map(of_part).collect()
    }
}
