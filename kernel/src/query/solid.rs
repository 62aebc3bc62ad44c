//! One solid of a file, with all of its placements.

use std::sync::Arc;

use super::FaceView;
use crate::brep::{Body, FaceId};
use crate::model::Part;
use crate::{FaceRef, Model};

/// A solid of a model. Its measures are those of one placement.
#[derive(Clone, Copy, Debug)]
pub struct Solid<'a> {
    model: &'a Model,
    index: usize,
}

impl<'a> Solid<'a> {
    pub(super) fn new(model: &'a Model, index: usize) -> Self {
        Self { model, index }
    }

    fn part(&self) -> &'a Part {
        &self.model.parts[self.index]
    }

    /// The name by which a person knows it.
    pub fn name(&self) -> &'a str {
        &self.part().name
    }

    /// Every name that it answers to: its own, its product's, and those of the assemblies that hold it.
    pub fn names(&self) -> Vec<String> {
        let mut names = self.model.source.part_names(self.part().origin.solid);
        names.retain(|name| name != self.name());
        names.insert(0, self.name().to_owned());
        names
    }

    /// The number of places where it stands.
    pub fn placements(&self) -> usize {
        self.part().placements.len()
    }

    /// The number of separate pieces of material: one, until an edit breaks it.
    pub fn pieces(&self) -> usize {
        self.part().body.solid_count()
    }

    /// The number of its faces.
    pub fn face_count(&self) -> usize {
        self.part().body.faces.len()
    }

    /// The volume of its material.
    pub fn volume(&self) -> f64 {
        self.part().body.volume()
    }

    /// The area of its boundary.
    pub fn area(&self) -> f64 {
        self.part().body.area()
    }

    /// Whether the face is one of its own, at any placement.
    pub fn has(&self, face: FaceRef) -> bool {
        face.part as usize == self.index
    }

    /// Its faces at one placement, counted from 0.
    pub fn faces(self, placement: usize) -> impl Iterator<Item = FaceView<'a>> {
        let (part, index) = (self.part(), self.index as u32);
        part.placements.get(placement).into_iter().flat_map(move |pose| {
            let reference = move |face| FaceRef { part: index, placement: placement as u32, face };
            part.body.faces.ids().map(move |face| FaceView::new(self.model, reference(face), *pose))
        })
    }

    /// The faces of each separate piece at one placement, with those of its voids.
    pub fn faces_by_piece(self, placement: usize) -> Vec<Vec<FaceRef>> {
        let shells = &self.part().body.shells;
        let mut pieces = vec![Vec::new(); shells.len()];
        for face in self.faces(placement) {
            let shell = face.face().shell;
            pieces[shells[shell].inside.unwrap_or(shell)].push(face.reference());
        }
        pieces.retain(|faces| !faces.is_empty());
        pieces
    }

    pub(super) fn volume_gain(&self, earlier: &Self) -> f64 {
        let (now, then) = (&self.part().body, &earlier.part().body);
        if Arc::ptr_eq(now, then) {
            return 0.0;
        }
        // A face that no edit has touched since the file was read is the same in both.
        let is_untouched = |body: &Body, id: FaceId| body.faces.get(id).is_some_and(|face| !face.edited);
        let differs = |id: &FaceId| !(is_untouched(now, *id) && is_untouched(then, *id));
        let apex = now.faces.ids().find(differs).map(|id| now.face_measures(id).centroid).unwrap_or_default();
        let sum = |body: &Body| -> f64 {
            body.faces.ids().filter(differs).map(|id| body.face_measures(id).volume_from(apex)).sum()
        };
        sum(now) - sum(then)
    }
}
