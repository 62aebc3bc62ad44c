//! The rules that every solid obeys, one to a file.
//!
//! This is written apart from the editor and trusts none of its work. It finds what changed by comparing values, and
//! works out again whatever was cached there.

mod coincident;
mod crossing;
mod cusps;
mod euler;
mod fans;
mod gaps;
mod inspection;
mod links;
mod loops;
mod region;
mod solids;
#[cfg(test)]
mod tests;
mod touches;

use std::collections::BTreeSet;
use std::mem::discriminant;

use smallvec::SmallVec;

use self::inspection::Inspection;
use self::region::Region;
use super::{Body, FaceId};
use crate::geometry::{Point, effort};

/// The rule that a [`Defect`] breaks.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("a loop does not close")]
    OpenLoop,
    #[error("an edge is not used once from each side")]
    UnpairedEdge,
    #[error("the faces at a vertex do not form one fan")]
    SplitFan,
    #[error("the counts of faces, edges and vertices are not those of one closed shell")]
    EulerCount,
    #[error("an edge is {0:.2e} mm off its faces")]
    Gap(f64),
    #[error("a face is inside out")]
    InsideOut,
    #[error("a face has no width")]
    NoWidth,
    #[error("the loops of a face cross")]
    LoopsCross,
    #[error("the loops of a face go round a ring and enclose none of it")]
    Unbounded,
    #[error("faces cross each other")]
    FacesCross,
    #[error("faces lie on each other")]
    FacesCoincide,
    #[error("faces fold back on each other, leaving a crack")]
    Cusp,
    #[error("solids overlap, or one is inside out")]
    SolidsOverlap,
    #[error("a changed face would be saved as it was read")]
    StaleText,
    /// No defect, but worth a warning.
    #[error("the solid touches itself")]
    Touch,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Defect {
    pub flaw: Flaw,
    pub faces: SmallVec<[FaceId; 2]>,
    pub point: Option<Point>,
    /// Whether the same faces had it before.
    pub is_inherited: bool,
}

impl Flaw {
    fn at(self, faces: impl IntoIterator<Item = FaceId>, point: impl Into<Option<Point>>) -> Defect {
        Defect { flaw: self, faces: faces.into_iter().collect(), point: point.into(), is_inherited: false }
    }
}

impl Body {
    /// Every defect of the whole body. Those that it had when it was read are marked as inherited.
    pub fn validate(&self) -> Vec<Defect> {
        let region = Region::of(self, self.faces.ids());
        let mut body = self.clone();
        region.forget_caches(&mut body);
        body.findings(&region, self.as_read.as_deref().unwrap_or(self), defects)
    }

    /// The defects in and around what has changed since `earlier`. It leaves the caches there up to date.
    pub fn validate_since(&mut self, earlier: &Self) -> Vec<Defect> {
        let region = Region::between(earlier, self);
        region.forget_caches(self);
        let mut found = self.findings(&region, earlier, defects);
        found.extend(region.unmarked.iter().map(|&face| Flaw::StaleText.at([face], None)));
        found
    }

    /// The defects at some faces, and then the places where they touch others.
    pub fn defects_of(&self, faces: impl IntoIterator<Item = FaceId>) -> Vec<Defect> {
        let region = Region::of(self, faces);
        let inspection = Inspection::new(self, &region, self);
        effort::uncounted(|| [defects(&inspection), touches::find(&inspection)].concat())
    }

    /// The places where the body has come to touch itself since `earlier`, and so has no thickness.
    pub fn touches_since(&self, earlier: &Self) -> Vec<Defect> {
        let mut found = self.findings(&Region::between(earlier, self), earlier, touches::find);
        found.retain(|touch| !touch.is_inherited);
        found
    }

    /// A point at which an edge that has changed since `earlier` is too far off its faces.
    pub fn gap_since(&self, earlier: &Self) -> Option<Point> {
        self.findings(&Region::between(earlier, self), earlier, gaps::find).first()?.point
    }

    fn findings(&self, region: &Region, earlier: &Self, rules: fn(&Inspection) -> Vec<Defect>) -> Vec<Defect> {
        effort::uncounted(|| {
            let mut found = rules(&Inspection::new(self, region, earlier));
            let ancestors = |face: &FaceId| self.ancestors(*face, earlier);
            let suspects = found.iter().filter(|defect| !matches!(defect.flaw, Flaw::Gap(_)));
            let suspects: BTreeSet<FaceId> = suspects.flat_map(|defect| &defect.faces).flat_map(ancestors).collect();
            if suspects.is_empty() {
                return found;
            }
            let known = rules(&Inspection::new(earlier, &Region::of(earlier, suspects), earlier));
            for defect in &mut found {
                let had_it = |old: &Defect| {
                    discriminant(&old.flaw) == discriminant(&defect.flaw)
                        && defect.faces.iter().all(|face| ancestors(face).iter().any(|it| old.faces.contains(it)))
                };
                defect.is_inherited = known.iter().any(had_it);
            }
            found
        })
    }

    /// The faces of `earlier` that a face is, or was cut from or merged from.
    fn ancestors(&self, id: FaceId, earlier: &Self) -> Vec<FaceId> {
        let entities = self.faces.get(id).map_or(&[][..], |face| &face.entities);
        let kin =
            earlier.faces.iter().filter(|(old, it)| *old == id || it.entities.iter().any(|e| entities.contains(e)));
        kin.map(|(old, _)| old).collect()
    }
}

fn defects(inspection: &Inspection) -> Vec<Defect> {
    // The other rules follow the links.
    let broken = links::find(inspection);
    if !broken.is_empty() {
        return broken;
    }
    let rules = [fans::find, euler::find, gaps::find, loops::find, cusps::find, crossing::find, coincident::find];
    effort::until_cancelled(rules).flat_map(|rule| rule(inspection)).chain(solids::find(inspection)).collect()
}
