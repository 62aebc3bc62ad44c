//! Edits of whole solids, each at one placement: moving, mirroring, scaling, copying, removing and detaching.
//!
//! An edit divides each part that it names into *lots*: a body, and those of the part's placements at which that body
//! now stands. The first lot stays the part, and the others become new parts.

mod checks;
mod join;
mod request;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use self::join::Joined;
use crate::brep::{Body, FaceId};
use crate::geometry::{Frame, Point, Pose, Similarity, Vector};
use crate::model::{Origin, Part};
use crate::{Cancel, EditError, FaceRef, Failure, Model, Outcome};

/// What happens to whole solids, in world coordinates.
#[derive(Clone, Debug)]
pub(crate) enum SolidEdit {
    Move(Pose),
    Mirror {
        normal: Vector,
        through: Point,
    },
    Scale {
        factor: f64,
        about: Point,
    },
    /// A copy for each motion.
    Copy(Vec<Pose>),
    CopyAcross {
        normal: Vector,
        through: Point,
    },
    Remove,
    /// Each placement becomes a part of its own.
    Detach,
}

#[derive(Clone)]
struct Lot {
    body: Arc<Body>,
    /// The number that each had among the part's placements, and where it now is.
    placements: Vec<(u32, Pose)>,
}

/// For each placement of a part that is named, the pieces that are named there.
type Named = BTreeMap<u32, BTreeSet<usize>>;

impl Model {
    /// Whether the faces are all those of some placed solids, and no others.
    fn are_whole_solids(&self, faces: &[FaceRef]) -> bool {
        let mut whole = 0;
        for (part, named) in self.named_pieces(faces) {
            let body = &self.parts[part as usize].body;
            for pieces in named.values() {
                whole += match pieces.len() == body.solid_count() {
                    true => body.faces.len(),
                    false => body.faces.ids().filter(|id| pieces.contains(&body.piece_of(*id))).count(),
                };
            }
        }
        whole <= faces.len() && whole == faces.iter().collect::<BTreeSet<_>>().len()
    }

    /// Edits each placed solid that has any of the faces.
    pub(crate) fn edit_solids(
        &self,
        faces: &[FaceRef],
        edit: &SolidEdit,
        cancel: &Cancel,
    ) -> Result<Outcome, EditError> {
        let named = self.named_pieces(faces);
        checks::request(self, &named, edit)?;
        let mut edited = Outcome::unchanged(self.clone());
        for (&index, named) in &named {
            if cancel.is_cancelled() {
                return Err(refusal(Failure::Cancelled, []));
            }
            let (picked, left) = divided(&self.parts[index as usize], named);
            if matches!(edit, SolidEdit::Copy(_) | SolidEdit::CopyAcross { .. }) {
                for lot in picked {
                    let copies = lot.edited(index, edit)?;
                    // Copies are a step apart each, so two overlap only if one overlaps the original.
                    copies.iter().try_for_each(|copy| checks::apart(index, &lot, copy, cancel))?;
                    let part = &self.parts[index as usize];
                    if let Some(whole) = lot.joined(index, part, edit, &copies[0])? {
                        edited.join(index, whole);
                        continue;
                    }
                    edited.model.parts.extend(copies.into_iter().map(|copy| copy.into_part(part)));
                }
            } else {
                let changed = picked.iter().map(|lot| lot.edited(index, edit)).collect::<Result<Vec<_>, _>>()?;
                edited.replace_part(index, left.into_iter().chain(changed.into_iter().flatten()));
            }
        }
        checks::result(&edited.model, faces)?;
        Ok(edited)
    }

    fn named_pieces(&self, faces: &[FaceRef]) -> BTreeMap<u32, Named> {
        let mut named = BTreeMap::<u32, Named>::new();
        for face in faces {
            let piece = self.parts[face.part as usize].body.piece_of(face.face);
            named.entry(face.part).or_default().entry(face.placement).or_default().insert(piece);
        }
        named
    }
}

/// The lots of a part that are named, and those that are not.
fn divided(part: &Part, named: &Named) -> (Vec<Lot>, Vec<Lot>) {
    let whole = Lot { body: part.body.clone(), placements: Vec::new() };
    let (mut picked, mut left) = (vec![whole.clone()], vec![whole]);
    for placement in (0..).zip(part.placements.iter().copied()) {
        match named.get(&placement.0) {
            None => left[0].placements.push(placement),
            Some(pieces) if pieces.len() == part.body.solid_count() => picked[0].placements.push(placement),
            Some(pieces) => {
                for (lots, is_picked) in [(&mut picked, true), (&mut left, false)] {
                    let body = Arc::new(part.body.with_pieces(|piece| pieces.contains(&piece) == is_picked));
                    lots.push(Lot { body, placements: vec![placement] });
                }
            }
        }
    }
    [&mut picked, &mut left].into_iter().for_each(|lots| lots.retain(|lot| !lot.placements.is_empty()));
    (picked, left)
}

impl Lot {
    /// What the edit makes of this lot of the part with this index; for a copy, only the copies.
    fn edited(&self, part: u32, edit: &SolidEdit) -> Result<Vec<Self>, EditError> {
        Ok(match edit {
            SolidEdit::Move(motion) => vec![self.moved(motion)],
            SolidEdit::Copy(motions) => motions.iter().map(|motion| self.moved(motion)).collect(),
            SolidEdit::Mirror { normal, through } | SolidEdit::CopyAcross { normal, through } => {
                vec![self.image(part, &Similarity::mirroring(*through, *normal))?]
            }
            SolidEdit::Scale { factor, about } => {
                checks::shrinking(part, self, *factor)?;
                vec![self.image(part, &Similarity::scaling(*about, *factor))?]
            }
            SolidEdit::Remove => Vec::new(),
            SolidEdit::Detach => {
                let own = |placement: &(u32, Pose)| Self {
                    body: Body::clone(&self.body).into(),
                    placements: vec![*placement],
                };
                self.placements.iter().map(own).collect()
            }
        })
    }

    /// A whole part joined to its mirror image, if some of its faces lie in the mirror and it stands only once.
    fn joined(&self, index: u32, part: &Part, edit: &SolidEdit, image: &Self) -> Result<Option<Joined>, EditError> {
        let (SolidEdit::CopyAcross { normal, through }, [pose]) = (edit, &part.placements[..]) else { return Ok(None) };
        let plane = Frame::along(*through, *normal).moved(&pose.inverse());
        let shared = join::faces_in(&self.body, &plane);
        if shared.is_empty() || !Arc::ptr_eq(&self.body, &part.body) {
            return Ok(None);
        }
        let failure = || Failure::Unresolved("the solid and its mirror image do not join".into());
        let faces = shared.iter().map(|&face| FaceRef { part: index, placement: 0, face });
        join::joined(&self.body, &image.body, &shared).map(Some).ok_or_else(|| refusal(failure(), faces))
    }

    fn moved(&self, motion: &Pose) -> Self {
        let placements = self.placements.iter().map(|(number, pose)| (*number, motion * pose)).collect();
        Self { body: self.body.clone(), placements }
    }

    /// The body takes the map as its first placement sees it. That one then stays, and the others make up the rest.
    fn image(&self, part: u32, map: &Similarity) -> Result<Self, EditError> {
        let (placement, first) = self.placements[0];
        let own = Similarity::rigid(&first.inverse()).after(map).after(&Similarity::rigid(&first));
        let body = self.body.image(&own).map_err(|face| {
            let failure = Failure::Unsupported("the solid has a face that could not be read".into());
            refusal(failure, [FaceRef { part, placement, face }])
        })?;
        let mut placements = self.placements.clone();
        for (_, pose) in &mut placements[1..] {
            *pose = map.after(&Similarity::rigid(pose)).after(&own.inverse()).pose();
        }
        Ok(Self { body: body.into(), placements })
    }

    fn into_part(self, of: &Part) -> Part {
        let numbers = self.placements.iter().map(|(number, _)| of.origin.placement(*number as usize) as u32).collect();
        Part {
            name: of.name.clone(),
            body: self.body,
            placements: self.placements.iter().map(|(_, pose)| *pose).collect(),
            origin: Origin { solid: of.origin.solid, placements: Some(numbers) },
            islands: None,
        }
    }

    /// One of its faces, to stand for it in an error.
    fn some_face(&self, part: u32) -> Option<FaceRef> {
        self.body.faces.ids().next().map(|face| FaceRef { part, placement: self.placements[0].0, face })
    }
}

impl Outcome {
    fn join(&mut self, index: u32, (body, successors): Joined) {
        let old = std::mem::replace(&mut self.model.parts[index as usize].body, body.into());
        let at = |face: FaceId| FaceRef { part: index, placement: 0, face };
        self.successors
            .extend(old.faces.ids().map(|id| (at(id), Vec::from_iter(successors.get(&id).copied().map(at)))));
    }

    /// Puts lots in the place of a part. Those of one body stay one part.
    fn replace_part(&mut self, index: u32, lots: impl Iterator<Item = Lot>) {
        let old = self.model.parts[index as usize].clone();
        let (same, mut lots): (Vec<Lot>, Vec<Lot>) = lots.partition(|lot| Arc::ptr_eq(&lot.body, &old.body));
        let mut placements: Vec<_> = same.into_iter().flat_map(|lot| lot.placements).collect();
        placements.sort_by_key(|placement| placement.0);
        if !placements.is_empty() || lots.is_empty() {
            lots.insert(0, Lot { body: old.body.clone(), placements });
        }
        // For each old placement, the parts and placements that now have its faces.
        let mut homes = vec![Vec::new(); old.placements.len()];
        for (rank, lot) in lots.into_iter().enumerate() {
            let part = if rank == 0 { index } else { self.model.parts.len() as u32 };
            (0..).zip(&lot.placements).for_each(|(now, (then, _))| homes[*then as usize].push((part, now)));
            match rank {
                0 => self.model.parts[index as usize] = lot.into_part(&old),
                _ => self.model.parts.push(lot.into_part(&old)),
            }
        }
        for (then, homes) in (0..).zip(homes) {
            for face in old.body.faces.ids() {
                let has_it = |home: &&(u32, u32)| self.model.parts[home.0 as usize].body.faces.get(face).is_some();
                let home = homes.iter().find(has_it).map(|&(part, placement)| FaceRef { part, placement, face });
                let before = FaceRef { part: index, placement: then, face };
                self.successors.extend((home != Some(before)).then(|| (before, Vec::from_iter(home))));
            }
        }
    }
}

fn refusal(failure: Failure, faces: impl IntoIterator<Item = FaceRef>) -> EditError {
    EditError { failure, faces: faces.into_iter().collect(), point: None, reach: 0.0, would_move: Box::default() }
}
