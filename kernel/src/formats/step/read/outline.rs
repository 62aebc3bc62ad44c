//! The entities that make up a file's structure, found in one pass.

use crate::formats::step::entity::Exchange;
use crate::formats::step::entity::{Entity, Values};

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub solids: Vec<Entity<'a>>,
    pub surface_models: Vec<Entity<'a>>,
    pub mesh: Option<Entity<'a>>,
    pub external: Option<Entity<'a>>,
    /// Each with its name, items and context.
    pub representations: Vec<(Entity<'a>, Values<'a>)>,
    pub relationships: Vec<Entity<'a>>,
    pub definitions: Vec<Entity<'a>>,
    pub occurrences: Vec<Entity<'a>>,
    pub unit_context: Option<Entity<'a>>,
    pub has_pmi: bool,
}

impl<'a> Outline<'a> {
    pub fn of(file: Exchange<'a>) -> Self {
        let mut outline = Self::default();
        for entity in file.structure() {
            match entity.keyword() {
                b"MANIFOLD_SOLID_BREP" | b"BREP_WITH_VOIDS" => outline.solids.push(entity),
                b"SHELL_BASED_SURFACE_MODEL" => outline.surface_models.push(entity),
                b"FACETED_BREP" | b"TESSELLATED_SOLID" | b"TESSELLATED_SHELL" | b"TESSELLATED_SHAPE_REPRESENTATION" => {
                    outline.mesh.get_or_insert(entity);
                }
                b"DOCUMENT_FILE" => outline.external = Some(entity),
                b"SHAPE_REPRESENTATION_RELATIONSHIP" | b"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => {
                    outline.relationships.push(entity);
                }
                b"SHAPE_DEFINITION_REPRESENTATION" => outline.definitions.push(entity),
                b"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => outline.occurrences.push(entity),
                b"GEOMETRIC_ITEM_SPECIFIC_USAGE" | b"ITEM_IDENTIFIED_REPRESENTATION_USAGE" | b"ANNOTATION_PLANE" => {
                    outline.has_pmi = true;
                }
                b"" => outline.add_complex(entity),
                keyword if keyword.ends_with(b"SHAPE_REPRESENTATION") => {
                    outline.representations.extend(entity.values().ok().map(|values| (entity, values)));
                }
                _ => {}
            }
        }
        outline
    }

    fn add_complex(&mut self, entity: Entity<'a>) {
        for (keyword, _) in entity.parts() {
            match keyword {
                // These are the first parts of nearly all complex entities, and may be long.
                b"BOUNDED_CURVE" | b"BOUNDED_SURFACE" | b"PARAMETRIC_REPRESENTATION_CONTEXT" => {}
                b"FACETED_BREP" => self.mesh = self.mesh.or(Some(entity)),
                b"MANIFOLD_SOLID_BREP" => self.solids.push(entity),
                b"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => self.relationships.push(entity),
                b"GLOBAL_UNIT_ASSIGNED_CONTEXT" => self.unit_context = self.unit_context.or(Some(entity)),
                b"SHAPE_REPRESENTATION" => {
                    self.representations.extend(entity.part(b"REPRESENTATION").map(|v| (entity, v)))
                }
                _ => continue,
            }
            return;
        }
    }
}
