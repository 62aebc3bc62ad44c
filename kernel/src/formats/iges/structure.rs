//! Groups, subfigures and instances: which solids and loose faces a file shows, and where.

use std::collections::BTreeMap;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion};
use rustc_hash::FxHashSet;

use super::entity::{Entity, Transform};
use super::file::File;
use super::kind;
use super::solid::shells_of;
use super::trimmed::is_face;
use super::value::EntityId;
use crate::formats::{ReadCause, ReadError, limits};
use crate::geometry::{Pose, Vector};

/// The types in which [`parts_of`] can find anything. No other need be decoded to learn what is held.
const HOLDERS: [i64; 11] = [
    kind::OFFSET_SURFACE,
    kind::BOUNDARY,
    kind::CURVE_ON_SURFACE,
    kind::BOUNDED_SURFACE,
    kind::TRIMMED_SURFACE,
    kind::FACE,
    kind::SOLID,
    kind::SOLID_ASSEMBLY,
    kind::SOLID_INSTANCE,
    kind::SUBFIGURE,
    kind::ASSOCIATION,
];

/// The form of a shell that has no opening.
const CLOSED: i64 = 1;

/// Something that is read once, however often it is placed.
#[derive(Default)]
pub(super) struct Definition {
    /// A solid, or loose faces.
    pub members: Vec<EntityId>,
    pub placements: Vec<Pose>,
    /// The entities that hold it, innermost first.
    pub holders: Vec<EntityId>,
}

/// What tells definitions apart: their entity (none for the file's own loose faces), and the scale and mirroring
/// that a rigid placement cannot hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    entity: Option<EntityId>,
    scale: u64,
    mirrored: bool,
}

impl Key {
    /// From the file's numbers to the millimetres of the definition.
    pub fn transform(&self) -> Transform {
        let scale = f64::from_bits(self.scale);
        Transform::new(Vector::new(scale, scale, if self.mirrored { -scale } else { scale }), Vector::zeros())
    }
}

#[derive(Default)]
pub(super) struct Outline {
    pub definitions: BTreeMap<Key, Definition>,
    /// Millimetres for each of the file's units.
    unit: f64,
    placements: usize,
    holders: Vec<EntityId>,
    /// The faces of the file's solids. Pro/E also lists each solid's shell in a group, as if it stood alone.
    solid_faces: FxHashSet<EntityId>,
}

impl Outline {
    pub fn of(file: &File, unit: f64) -> Result<Self, ReadError> {
        let mut outline = Self { unit, ..Self::default() };
        // Exporters are careless with the flag that marks an entity as part of another, so look at what is referred to.
        let mut held = FxHashSet::default();
        for entry in file.entries() {
            let entry = entry?;
            if HOLDERS.contains(&entry.kind) {
                held.extend(parts_of(&file.entity(entry.id)?)?);
            }
            if entry.kind == kind::SOLID && !entry.hidden {
                let solid = file.entity(entry.id)?;
                for at in shells_of(&solid)? {
                    outline.solid_faces.extend(faces_of(&solid.child_of_type(at, kind::SHELL)?)?);
                }
            }
        }
        let (mut faces, identity) = (Vec::new(), Transform::scaling(1.0));
        for entry in file.entries() {
            let entry = entry?;
            let is_whole =
                !entry.dependent || matches!(entry.kind, kind::BOUNDED_SURFACE | kind::TRIMMED_SURFACE | kind::SOLID);
            if is_whole && !held.contains(&entry.id) {
                outline.visit(file, entry.id, &identity, &mut faces)?;
            }
        }
        outline.place_faces(None, faces, &identity);
        Ok(outline)
    }

    /// Adds the loose faces of the definition at hand to `faces`, and places everything else.
    fn visit(&mut self, file: &File, id: EntityId, to: &Transform, faces: &mut Vec<EntityId>) -> Result<(), ReadError> {
        let entry = file.entry(id)?;
        file.spend(id, 1)?;
        match (entry.kind, entry.form) {
            (kind, _) if entry.hidden && kind != kind::ASSOCIATION => return Ok(()),
            (kind, form) if is_face(kind, form) => {
                faces.extend(entry.geometry.then_some(id));
                return Ok(());
            }
            (kind::ASSOCIATION, form) if is_group(form) => {}
            (kind::SHELL, CLOSED) if faces_of(&file.entity(id)?)?.iter().all(|it| self.solid_faces.contains(it)) => {
                return Ok(());
            }
            (kind::SHELL, CLOSED)
            | (kind::SOLID | kind::SOLID_ASSEMBLY | kind::SOLID_INSTANCE | kind::SUBFIGURE_INSTANCE, _) => {}
            // These hold shapes too. They are refused below, since to pass over them would lose a part unnoticed.
            (kind::FIRST_PRIMITIVE..=kind::LAST_PRIMITIVE | kind::BOOLEAN_TREE, _) => {}
            (kind::RECTANGULAR_ARRAY | kind::CIRCULAR_ARRAY | kind::NETWORK_INSTANCE, _) => {}
            (kind::EXTERNAL_REFERENCE, _) => {}
            _ => return Ok(()),
        }
        let entity = file.entity(id)?;
        entity.check_depth(self.holders.len())?;
        self.placements += 1;
        if self.placements > limits::PLACEMENTS {
            let what = format!("takes the model beyond the limit of {} placements", limits::PLACEMENTS);
            return Err(entity.error(ReadCause::TooLarge, what));
        }
        let to = &entity.placed(to)?;
        self.holders.push(id);
        match entry.kind {
            kind::SOLID | kind::SHELL => self.place(Some(id), vec![id], to),
            kind::ASSOCIATION => {
                parts_of(&entity)?.into_iter().try_for_each(|member| self.visit(file, member, to, faces))?
            }
            kind::SOLID_INSTANCE => self.visit(file, entity.pointer(1)?, to, faces)?,
            kind::SOLID_ASSEMBLY => {
                for (index, item) in parts_of(&entity)?.into_iter().enumerate() {
                    let matrix = entity.optional_child(2 + entity.count(1)? + index)?;
                    let own = matrix.map_or(Ok(Transform::scaling(1.0)), |matrix| matrix.into_transform(0))?;
                    self.visit(file, item, &Transform(to.0 * own.0), faces)?;
                }
            }
            kind::SUBFIGURE_INSTANCE => self.subfigure(&entity, to)?,
            kind::RECTANGULAR_ARRAY | kind::CIRCULAR_ARRAY | kind::NETWORK_INSTANCE => {
                return Err(entity.unsupported("is an array or a network of subfigures"));
            }
            kind::EXTERNAL_REFERENCE => {
                let error = entity.error(ReadCause::Unsupported, "refers to a part in another file");
                return Err(error.hint("load that file, or export the assembly as a single file"));
            }
            _ => return Err(entity.unsupported("is a CSG solid, which has no faces to move")),
        }
        self.holders.pop();
        Ok(())
    }

    fn subfigure(&mut self, instance: &Entity, to: &Transform) -> Result<(), ReadError> {
        let definition = instance.child_of_type(1, kind::SUBFIGURE)?;
        let scale = if instance.flag(5)? { instance.real(5)? } else { 1.0 };
        let own = Transform::new(Vector::repeat(scale), instance.vector(2)?);
        let to = definition.placed(&Transform(to.0 * own.0))?;
        if !to.scale().is_normal() {
            return Err(instance.malformed("has a scale that is out of range"));
        }
        let mut faces = Vec::new();
        self.holders.push(definition.entry.id);
        parts_of(&definition)?.into_iter().try_for_each(|member| self.visit(instance.file, member, &to, &mut faces))?;
        self.place_faces(Some(definition.entry.id), faces, &to);
        self.holders.pop();
        Ok(())
    }

    fn place_faces(&mut self, entity: Option<EntityId>, mut faces: Vec<EntityId>, to: &Transform) {
        // A face may be in several groups.
        let mut seen = FxHashSet::default();
        faces.retain(|face| seen.insert(*face));
        if !faces.is_empty() {
            self.place(entity, faces, to);
        }
    }

    fn place(&mut self, entity: Option<EntityId>, members: Vec<EntityId>, to: &Transform) {
        let key = Key { entity, scale: (to.scale() * self.unit).to_bits(), mirrored: to.mirrors() };
        let unmirror = Matrix3::from_diagonal(&Vector::new(1.0, 1.0, if key.mirrored { -1.0 } else { 1.0 }));
        let turn = Rotation3::from_matrix_unchecked(to.linear() * unmirror / to.scale());
        let turn = UnitQuaternion::new_normalize(*UnitQuaternion::from_rotation_matrix(&turn));
        let pose = Pose::from_parts((to.0.matrix().column(3).xyz() * self.unit).into(), turn);
        let holders = self.holders.iter().rev().copied().collect();
        let definition = self.definitions.entry(key).or_insert(Definition { members, placements: Vec::new(), holders });
        // A solid too may be in several groups.
        if definition.placements.last() != Some(&pose) {
            definition.placements.push(pose);
        }
    }
}

/// Whether an association of this form is a group, whose members are parts of the shape.
fn is_group(form: i64) -> bool {
    matches!(form, 1 | 7 | 14 | 15)
}

fn faces_of(shell: &Entity) -> Result<Vec<EntityId>, ReadError> {
    (0..shell.count(1)?).map(|index| shell.pointer(2 + 2 * index)).collect()
}

/// The solids, faces and surfaces that an entity is made of.
fn parts_of(entity: &Entity) -> Result<Vec<EntityId>, ReadError> {
    let places = match (entity.entry.kind, entity.entry.form) {
        (kind::SOLID, _) => return shells_of(entity)?.map(|index| entity.pointer(index)).collect(),
        (kind::TRIMMED_SURFACE | kind::SOLID_INSTANCE | kind::FACE, _) => 1..2,
        (kind::CURVE_ON_SURFACE | kind::BOUNDED_SURFACE, _) => 2..3,
        (kind::BOUNDARY, _) => 3..4,
        (kind::OFFSET_SURFACE, _) => 5..6,
        (kind::SOLID_ASSEMBLY, _) => 2..2 + entity.count(1)?,
        (kind::ASSOCIATION, form) if is_group(form) => 2..2 + entity.count(1)?,
        (kind::SUBFIGURE, _) => 4..4 + entity.count(3)?,
        _ => 0..0,
    };
    places.filter(|index| entity.flag(*index).unwrap_or(true)).map(|index| entity.pointer(index)).collect()
}
