//! What a file says about a solid that no longer holds once the solid has changed.

use rustc_hash::FxHashSet;

use super::draft::{Id, List, Real};
use super::faces::FaceWriter;
use super::patch::Patch;
use crate::brep::{Body, Edge, EdgeId};
use crate::formats::step::entity::Entity;
use crate::formats::step::entity::Exchange;
use crate::formats::step::fault::Parsed;
use crate::formats::step::lexer::skip_keyword;
use crate::formats::step::units;
use crate::geometry::Span;

/// The places of the validation properties of the product definitions `owners`, and of the meshes of changed faces.
pub(super) fn stale_entities(patch: &Patch, owners: &FxHashSet<u64>, solids: &FxHashSet<u64>) -> Vec<usize> {
    let has_changed = |id: u64| solids.contains(&id) || patch.rewritten.contains_key(&Id(id));
    let is_stale = |entity: Entity| match entity.keyword() {
        b"PROPERTY_DEFINITION" => {
            let name = entity.name().unwrap_or_default().replace('_', " ");
            name.eq_ignore_ascii_case("geometric validation property")
                && subject(entity).is_some_and(|it| owners.contains(&it))
        }
        b"TESSELLATED_SOLID" | b"TESSELLATED_SHELL" => {
            entity.references().chain(entity.children().flat_map(Entity::references)).any(has_changed)
        }
        _ => false,
    };
    patch.file.structure().filter(|entity| is_stale(*entity)).map(Entity::place).collect()
}

/// The product definition whose shape a property measures, in part, in whole or as placed in an assembly.
fn subject(property: Entity) -> Option<u64> {
    let mut subject = property.nth(2)?;
    for (keyword, index) in
        [("SHAPE_ASPECT", 2), ("PRODUCT_DEFINITION_SHAPE", 2), ("NEXT_ASSEMBLY_USAGE_OCCURRENCE", 4)]
    {
        if subject.keyword() == keyword.as_bytes() {
            subject = subject.nth(index)?;
        }
    }
    Some(subject.id())
}

/// Gives a measure of the file a new length in millimetres, in its own unit and type.
pub(super) fn restate(patch: &mut Patch, measure: Entity, length: f64) -> Option<()> {
    let (mut values, unit) = units::length_values(measure)?;
    let (text, old) = (patch.file.text, values.skip().ok()?);
    let (kind, number) = (&text[old.start..skip_keyword(text, old.start)], Real(length / unit));
    let is_typed = text[old.start].is_ascii_uppercase();
    let new = if is_typed { [kind, format!("({number})").as_bytes()].concat() } else { number.to_string().into() };
    let (head, tail) =
        (&text[measure.record.body as usize..old.start], &text[old.end..measure.record.end as usize - 1]);
    patch.rewritten.insert(Id(measure.id()), [head, &new, tail].concat());
    Some(())
}

/// New p-curves for an edge of the file.
pub(super) struct Renewal<'a> {
    edge: Entity<'a>,
    curve: Entity<'a>,
    in_space: Id,
    pcurves: Vec<Id>,
}

/// Replaces an edge's p-curves on surfaces that neither of its faces has any more. `None` if it has none such.
pub(super) fn renewed_pcurves<'a>(
    writer: &mut FaceWriter,
    file: Exchange<'a>,
    body: &Body,
    id: EdgeId,
) -> Parsed<Option<Renewal<'a>>> {
    let Edge { span, faces, entity, .. } = &body.edges[id];
    let edge = entity.and_then(|id| file.get(id));
    let is_on_surfaces = |curve: &Entity| matches!(curve.keyword(), b"SURFACE_CURVE" | b"INTERSECTION_CURVE");
    let Some((edge, curve)) = edge.zip(edge.and_then(|edge| edge.nth(3)).filter(is_on_surfaces)) else {
        return Ok(None);
    };
    let mut values = curve.after_name()?;
    let (in_space, old) = (Id(values.entity()?.id()), values.list(|values| values.entity())?);
    let mut lost = Vec::new();
    let mut pcurves = Vec::new();
    for face in faces {
        let has_surface = |surface: Entity| match writer.carriers.get(face) {
            Some(carrier) => carrier.id.0 == surface.id(),
            None => body.faces[*face]
                .entities
                .iter()
                .filter_map(|id| file.get(*id)?.nth(2))
                .any(|it| it.id() == surface.id()),
        };
        match old
            .iter()
            .find(|it| if it.keyword() == b"PCURVE" { it.nth(1) } else { Some(**it) }.is_some_and(has_surface))
        {
            Some(kept) => pcurves.push(Id(kept.id())),
            None => lost.push(*face),
        }
    }
    if pcurves.len() >= old.len() {
        return Ok(None);
    }
    // A p-curve runs as the file's curve does, which for a conic recognised in a spline may be against the span's.
    if edge.values()?.skipping(4)?.flag()? == (span.start <= span.end) {
        let (low, high) = span.range();
        pcurves
            .extend(lost.into_iter().filter_map(|face| writer.pcurve(&Span::new(span.curve.clone(), low, high), face)));
    }
    Ok(Some(Renewal { edge, curve, in_space, pcurves }))
}

impl Renewal<'_> {
    pub fn apply(self, patch: &mut Patch) -> Parsed<()> {
        match &self.pcurves[..] {
            [] => patch.set_values(self.edge, &[(3, &self.in_space.to_string())]),
            pcurves => patch.set_values(self.curve, &[(2, &List(pcurves).to_string()), (3, ".CURVE_3D.")]),
        }
    }
}
