//! How a solid stands in its file, as far as patching it needs to know.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::draft::Id;
use crate::brep::{Body, Coedge, Face};
use crate::formats::step::entity::Entity;
use crate::formats::step::fault::Parsed;
use crate::formats::step::read::{ShellUse, shells, unwrapped};

pub(super) struct StoredSolid<'a> {
    pub entity: Entity<'a>,
    pub shells: Vec<StoredShell<'a>>,
    pub faces: FxHashMap<u64, StoredFace>,
}

pub(super) struct StoredShell<'a> {
    pub used: ShellUse<'a>,
    pub listed: Vec<Id>,
}

#[derive(Clone, Copy)]
pub(super) struct StoredFace {
    /// An index into [`StoredSolid::shells`].
    pub shell: usize,
    /// Its place in the shell's list.
    pub rank: usize,
    /// Whether the shell lists it as it is, not through an oriented face that turns it.
    pub along: bool,
}

impl<'a> StoredSolid<'a> {
    pub fn new(entity: Entity<'a>) -> Parsed<Self> {
        let mut solid = Self { entity, shells: Vec::new(), faces: FxHashMap::default() };
        for (shell, used) in shells(entity)?.into_iter().enumerate() {
            let listed = used.shell.after_name()?.list(|values| values.entity())?;
            for (rank, face) in listed.iter().enumerate() {
                let (face, along) = unwrapped(*face, &[b"ORIENTED_FACE"])?;
                solid.faces.entry(face.id()).or_insert(StoredFace { shell, rank, along });
            }
            solid.shells.push(StoredShell { used, listed: listed.iter().map(|face| Id(face.id())).collect() });
        }
        Ok(solid)
    }

    /// For each shell of the body as read, whether the file lists its faces with their normals into the material.
    pub fn turned_shells(&self, body: &Body) -> Parsed<Vec<bool>> {
        /// Enough faces to outvote one whose loop the file has backwards.
        const JURY: u32 = 5;
        let mut votes = vec![[0u32; 2]; body.shells.len()];
        for (_, face) in body.faces.iter() {
            if votes[face.shell].iter().sum::<u32>() < JURY
                && let Some(turned) = self.is_turned(body, face)?
            {
                votes[face.shell][usize::from(turned)] += 1;
            }
        }
        Ok(votes.into_iter().map(|[kept, turned]| turned > kept).collect())
    }

    fn is_turned(&self, body: &Body, face: &Face) -> Parsed<Option<bool>> {
        let Some(entity) = face.entities.first().and_then(|id| self.entity.file.get(*id)) else { return Ok(None) };
        let along = self.faces.get(&entity.id()).is_none_or(|stored| stored.along);
        if face.loops.is_empty() {
            return Ok(Some((entity.values()?.skipping(3)?.flag()? == along) == face.reversed));
        }
        let senses: FxHashMap<_, _> = face.coedges().map(|it| (body.edges[it.edge].entity, it.forward)).collect();
        let uses = bounds(entity)?.into_iter().flat_map(|bound| bound.uses);
        Ok(uses.into_iter().find_map(|(edge, forward)| Some(*senses.get(&Some(edge))? != (forward == along))))
    }
}

/// Each edge of a bound and whether it is walked forward, sorted.
type Uses = SmallVec<[(u64, bool); 2]>;

struct StoredBound {
    id: Id,
    is_outer: bool,
    uses: Uses,
}

fn bounds(face: Entity) -> Parsed<Vec<StoredBound>> {
    face.after_name()?.list(|values| {
        let bound = values.entity()?;
        let mut values = bound.after_name()?;
        let (path, along) = (values.entity()?, values.flag()?);
        let edge_use = |oriented: Entity| {
            let mut values = oriented.values()?.skipping(3)?;
            Ok((values.entity()?.id(), values.flag()? == along))
        };
        let mut uses = Uses::new();
        if path.keyword() == b"EDGE_LOOP" {
            path.after_name()?.each(|values| edge_use(values.entity()?).map(|it| uses.push(it)))?;
        }
        uses.sort_unstable();
        Ok(StoredBound { id: Id(bound.id()), is_outer: bound.keyword() == b"FACE_OUTER_BOUND", uses })
    })
}

/// The bounds of some of a file's faces, so that a rewritten face can keep those that have not changed.
///
/// They are in the order of their edges. A face's loops mostly are too, so a search seldom leaves the processor's
/// cache.
pub(super) struct StoredBounds(Vec<StoredBound>);

impl StoredBounds {
    pub fn of<'a>(faces: impl Iterator<Item = Entity<'a>>) -> Parsed<Self> {
        let mut all = Vec::new();
        for face in faces {
            all.append(&mut bounds(face)?);
        }
        all.sort_by(|a, b| a.uses.cmp(&b.uses));
        Ok(Self(all))
    }

    pub fn find(&self, body: &Body, walk: &[Coedge], is_outer: bool, turned: bool) -> Option<Id> {
        let edge_use = |coedge: &Coedge| Some((body.edges[coedge.edge].entity?, coedge.forward != turned));
        let mut uses = walk.iter().map(edge_use).collect::<Option<Uses>>()?;
        uses.sort_unstable();
        let bound = self.0.get(self.0.partition_point(|bound| bound.uses < uses))?;
        // Any bound may be a plain one, but only the outer one may say that it is.
        (bound.uses == uses && (is_outer || !bound.is_outer)).then_some(bound.id)
    }
}
