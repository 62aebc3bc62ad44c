//! The product structure that an edited model needs, in terms of its file's.
//!
//! The file's assembly, expanded, has a leaf for each placement of each solid. After edits, any number of solids stand
//! for a leaf, wherever they now are. Occurrences of one shape that no longer have the same contents become different
//! *variants* of it.

use std::ops::Range;
use std::sync::Arc;

use crate::brep::Body;
use crate::formats::step::StepFile;
use crate::formats::step::read::Tree;
use crate::geometry::{Pose, tolerance};
use crate::model::Part;

/// What one solid of the file has become, in the coordinates of a shape.
pub(super) struct Rendition<'a> {
    pub body: &'a Arc<Body>,
    /// The motion that the body still needs, where no occurrence can make it.
    pub motion: Option<Pose>,
}

#[derive(Default)]
pub(super) struct Variant {
    /// The index of a solid of the file, and that of one of its renditions.
    pub solids: Vec<(usize, usize)>,
    pub occurrences: Vec<Occurrence>,
}

pub(super) struct Occurrence {
    /// Which of the shape's children it stands for.
    pub child: usize,
    /// Which variant of that child's shape it places.
    pub variant: usize,
    /// `None` if that is where the file has it.
    pub pose: Option<Pose>,
}

pub(super) struct Plan<'a> {
    tree: &'a Tree,
    /// For each solid of the file that was read.
    pub renditions: Vec<Vec<Rendition<'a>>>,
    /// For each shape. One that has none is no longer needed.
    pub variants: Vec<Vec<Variant>>,
    leaves: Vec<Leaf<'a>>,
    /// For each shape, how many leaves are below it.
    sizes: Vec<usize>,
    /// For a shape whose solids have moved apart, where they first came to stand in it.
    arrangements: Vec<Option<Vec<Pose>>>,
}

struct Leaf<'a> {
    /// `None` for a solid that was left out of the model.
    solid: Option<usize>,
    /// Where the file has it.
    place: Pose,
    /// Each body that stands for it, with the motion in the world from where the file has it.
    occupants: Vec<(&'a Arc<Body>, Pose)>,
}

/// A variant, and the motion in the world of the place where it stands.
type Instance = (usize, Pose);

impl<'a> Plan<'a> {
    pub fn new(file: &'a StepFile, parts: &'a [Part]) -> Self {
        let tree = &file.tree;
        let mut occupants: Vec<Vec<Vec<_>>> =
            file.solids.iter().map(|it| vec![Vec::new(); it.placements.len()]).collect();
        for part in parts {
            for (index, pose) in part.placements.iter().enumerate() {
                let (solid, placement) = (part.origin.solid, part.origin.placement(index));
                occupants[solid][placement]
                    .push((&part.body, pose * file.solids[solid].placements[placement].inverse()));
            }
        }
        let mut plan = Self {
            tree,
            renditions: file.solids.iter().map(|_| Vec::new()).collect(),
            variants: tree.shapes.iter().map(|_| Vec::new()).collect(),
            leaves: Vec::new(),
            sizes: vec![0; tree.shapes.len()],
            arrangements: vec![None; tree.shapes.len()],
        };
        let mut waiting: Vec<_> = occupants.into_iter().map(Vec::into_iter).collect();
        for &root in &tree.roots {
            let first = plan.leaves.len();
            plan.list_leaves(root, Pose::identity(), &mut |solid| waiting[solid].next().unwrap_or_default());
            if !plan.is_emptied(first..plan.leaves.len()) {
                plan.variant(root, first, Pose::identity(), Pose::identity());
            }
        }
        plan
    }

    /// In the order in which the reader placed them.
    fn list_leaves(&mut self, index: usize, place: Pose, next: &mut impl FnMut(usize) -> Vec<(&'a Arc<Body>, Pose)>) {
        let (shape, first) = (&self.tree.shapes[index], self.leaves.len());
        for solid in shape.solids.keys().map(|listed| self.tree.read_as[*listed]) {
            self.leaves.push(Leaf { solid, place, occupants: solid.map(&mut *next).unwrap_or_default() });
        }
        shape.children.iter().for_each(|child| self.list_leaves(child.shape, place * child.pose, next));
        self.sizes[index] = self.leaves.len() - first;
    }

    /// Whether there were solids here, and none is left.
    fn is_emptied(&self, leaves: Range<usize>) -> bool {
        !leaves.is_empty() && self.leaves[leaves].iter().all(|leaf| leaf.solid.is_some() && leaf.occupants.is_empty())
    }

    /// What stands for one occurrence of a shape, which the file has at `place` and whose parent has made `motion`.
    fn instances(&mut self, index: usize, first: usize, place: Pose, motion: Pose) -> Vec<Instance> {
        let (shape, leaves) = (&self.tree.shapes[index], first..first + self.sizes[index]);
        if self.is_emptied(leaves.clone()) {
            return Vec::new();
        }
        // Each copy of a part with one solid is one more occurrence.
        if let ([Leaf { solid: Some(solid), occupants, .. }], []) = (&self.leaves[leaves.clone()], &shape.children[..])
        {
            let (solid, occupants) = (*solid, occupants.clone());
            let mut instance = |(body, motion)| {
                let solids = vec![(solid, self.rendition(solid, body, None))];
                (self.interned(index, Variant { solids, occurrences: Vec::new() }), motion)
            };
            return occupants.into_iter().map(&mut instance).collect();
        }
        // Solids that have all moved together take their assembly along.
        let mut motions =
            self.leaves[leaves.clone()].iter().flat_map(|leaf| &leaf.occupants).map(|occupant| occupant.1);
        let common = motions.next().filter(|first| motions.all(|other| agree(&(first * place), &(other * place))));
        let motion = common.unwrap_or_else(|| self.rearranged(index, leaves, motion * place) * place.inverse());
        vec![(self.variant(index, first, place, motion), motion)]
    }

    /// Where an occurrence stands whose solids have moved apart. If they now lie as those of an earlier one do, as
    /// after the scaling of a whole assembly, it goes where the two can stay one product. Otherwise it `stays`.
    fn rearranged(&mut self, index: usize, leaves: Range<usize>, stays: Pose) -> Pose {
        let leaves = self.leaves[leaves].iter();
        let now: Vec<Pose> = leaves.flat_map(|leaf| leaf.occupants.iter().map(|it| it.1 * leaf.place)).collect();
        let known = self.arrangements[index].get_or_insert_with(|| now.iter().map(|it| stays.inv_mul(it)).collect());
        let fits =
            |frame: &Pose| now.len() == known.len() && now.iter().zip(&*known).all(|(a, b)| agree(a, &(frame * b)));
        now.first().zip(known.first()).map(|(now, known)| now * known.inverse()).filter(fits).unwrap_or(stays)
    }

    fn variant(&mut self, index: usize, first: usize, place: Pose, motion: Pose) -> usize {
        let (shape, now) = (&self.tree.shapes[index], motion * place);
        let mut variant = Variant::default();
        let mut next = first + shape.solids.len();
        for leaf in first..next {
            let Some(solid) = self.leaves[leaf].solid else { continue };
            for (body, own) in std::mem::take(&mut self.leaves[leaf].occupants) {
                let motion = Some(now.inv_mul(&(own * place))).filter(|it| !agree(it, &Pose::identity()));
                variant.solids.push((solid, self.rendition(solid, body, motion)));
            }
        }
        for (number, child) in shape.children.iter().enumerate() {
            let place = place * child.pose;
            for (which, own) in self.instances(child.shape, next, place, motion) {
                let pose = Some(now.inv_mul(&(own * place))).filter(|pose| !agree(pose, &child.pose));
                variant.occurrences.push(Occurrence { child: number, variant: which, pose });
            }
            next += self.sizes[child.shape];
        }
        self.interned(index, variant)
    }

    fn rendition(&mut self, solid: usize, body: &'a Arc<Body>, motion: Option<Pose>) -> usize {
        let is_same = |it: &Rendition| Arc::ptr_eq(it.body, body) && are_same(&it.motion, &motion);
        let known = self.renditions[solid].iter().position(is_same);
        known.unwrap_or_else(|| pushed(&mut self.renditions[solid], Rendition { body, motion }))
    }

    fn interned(&mut self, shape: usize, variant: Variant) -> usize {
        let is_same = |known: &Variant| {
            let alike = |(a, b): (&Occurrence, &Occurrence)| {
                (a.child, a.variant) == (b.child, b.variant) && are_same(&a.pose, &b.pose)
            };
            (&known.solids, known.occurrences.len()) == (&variant.solids, variant.occurrences.len())
                && known.occurrences.iter().zip(&variant.occurrences).all(alike)
        };
        let known = self.variants[shape].iter().position(is_same);
        known.unwrap_or_else(|| pushed(&mut self.variants[shape], variant))
    }
}

fn pushed<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

fn are_same(a: &Option<Pose>, b: &Option<Pose>) -> bool {
    a.as_ref().zip(b.as_ref()).map_or(a.is_none() && b.is_none(), |(a, b)| agree(a, b))
}

/// Whether two poses differ only by the rounding of a few products.
pub(super) fn agree(a: &Pose, b: &Pose) -> bool {
    (a.translation.vector - b.translation.vector).norm() <= tolerance::LENGTH / 100.0
        && (a.rotation.inverse() * b.rotation).imag().norm() <= tolerance::EXACT / 100.0
}
