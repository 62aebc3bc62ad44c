//! A whole AP214 file, for a model whose own file cannot be patched.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Id, List, Real, add};
use super::geometry::Encoder;
use super::occurrence::{self, Node};
use super::whole;
use crate::brep::{Body, Face};
use crate::formats::WriteError;
use crate::formats::source::Source;
use crate::formats::step::strings::quote;
use crate::formats::step::units::Units;
use crate::geometry::{Pose, tolerance};
use crate::model::Part;

/// The time stamp of a file whose source has none. The clock's would give other bytes on every run.
const NO_TIME: &str = "1970-01-01T00:00:00";

/// The entities that all products of the file share.
struct Contexts {
    product: Id,
    definition: Id,
    /// Of length, of angle and of solid angle.
    units: [Id; 3],
}

pub(in crate::formats) fn fresh(parts: &[Part], source: &Source) -> Result<Vec<u8>, WriteError> {
    let parts: Vec<&Part> = parts.iter().filter(|part| !part.placements.is_empty()).collect();
    let mut draft = Draft::after(0);
    let contexts = Contexts::new(&mut draft);
    let mut encoder = Encoder::new(&mut draft, Units::USUAL);
    let (mut products, mut widest) = (FxHashMap::default(), tolerance::LENGTH);
    for part in &parts {
        if products.contains_key(&Arc::as_ptr(&part.body)) {
            continue;
        }
        encoder.units.accuracy = accuracy(&part.body);
        widest = widest.max(encoder.units.accuracy);
        let name = if part.name.is_empty() { "part" } else { &part.name };
        let face_name = |face: &Face| quote(source.face_names(face).first().map_or("", String::as_str));
        let origin = encoder.pose(&Pose::identity());
        let (solids, faces) = whole::solids(&mut encoder, &part.body, &quote(name), &face_name)?;
        let (draft, items) = (&mut *encoder.draft, List([origin].into_iter().chain(solids)));
        let context = contexts.geometry(draft, encoder.units.accuracy);
        let representation = add!(draft, "ADVANCED_BREP_SHAPE_REPRESENTATION({},{items},{context})", quote(name));
        let colour = |(face, id)| Some((id, source.colour(part.origin.solid, &part.body.faces[face])?));
        styles(draft, context, &faces.into_iter().filter_map(colour).collect::<Vec<_>>());
        let definition = Some(contexts.product(draft, name, products.len(), representation));
        products.insert(Arc::as_ptr(&part.body), Node { definition, representation, origin });
    }
    if !matches!(parts[..], [part] if *part.placements == [Pose::identity()]) {
        let representation = encoder.draft.reserve();
        let whole = (Some(contexts.product(encoder.draft, "assembly", products.len(), representation)), representation);
        let mut items = vec![encoder.pose(&Pose::identity())];
        for (part, pose) in parts.iter().flat_map(|part| part.placements.iter().map(move |pose| (part, pose))) {
            let frame = encoder.pose(pose);
            items.push(occurrence::add(encoder.draft, whole, "''", &products[&Arc::as_ptr(&part.body)], frame));
        }
        let context = contexts.geometry(encoder.draft, widest);
        encoder
            .draft
            .define(representation, format_args!("SHAPE_REPRESENTATION('assembly',{},{context})", List(&items)));
    }
    encoder.finish()?;
    let header = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('',{},(''),(''),'pushpull','pushpull','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n",
        quote(source.time_stamp().as_deref().unwrap_or(NO_TIME))
    );
    Ok([&header, &draft.text, "ENDSEC;\nEND-ISO-10303-21;\n"].concat().into_bytes())
}

/// A power of ten that the body's gaps stay within.
fn accuracy(body: &Body) -> f64 {
    /// Gaps are measured at a few places, and may be wider between them.
    const MARGIN: f64 = 2.0;
    let widest = (body.widest_gap(body.edges.ids()) * MARGIN).max(tolerance::LENGTH);
    10f64.powi((widest.log10() - tolerance::EXACT).ceil() as i32)
}

impl Contexts {
    fn new(draft: &mut Draft) -> Self {
        let application = draft.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        add!(draft, "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})");
        Self {
            product: add!(draft, "PRODUCT_CONTEXT('',{application},'mechanical')"),
            definition: add!(draft, "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"),
            units: [
                draft.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))"),
                draft.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))"),
                draft.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())"),
            ],
        }
    }

    /// A new coordinate space. The schema forbids a part and its assembly to share one.
    fn geometry(&self, draft: &mut Draft, accuracy: f64) -> Id {
        let (gap, length) = (Real(accuracy), self.units[0]);
        let gap =
            add!(draft, "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({gap}),{length},'distance_accuracy_value','')");
        add!(
            draft,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({gap}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({}) REPRESENTATION_CONTEXT('','3D'))",
            List(self.units)
        )
    }

    /// The product with this index and shape. Returns its definition.
    fn product(&self, draft: &mut Draft, name: &str, index: usize, shape: Id) -> Id {
        // Names may repeat, and identifiers may not.
        let identifier = if index == 0 { quote(name) } else { quote(&format!("{name}-{}", index + 1)) };
        let product = add!(draft, "PRODUCT({identifier},{},'',({}))", quote(name), self.product);
        add!(draft, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))");
        let formation = add!(draft, "PRODUCT_DEFINITION_FORMATION('','',{product})");
        let definition = add!(draft, "PRODUCT_DEFINITION('design','',{formation},{})", self.definition);
        occurrence::give_shape(draft, definition, shape);
        definition
    }
}

fn styles(draft: &mut Draft, context: Id, coloured: &[(Id, [f32; 3])]) {
    let mut assignments = BTreeMap::new();
    let mut items = Vec::new();
    for (face, colour) in coloured {
        let assignment = *assignments.entry(colour.map(f32::to_bits)).or_insert_with(|| {
            let [red, green, blue] = colour.map(|share| Real(share.into()));
            let colour = add!(draft, "COLOUR_RGB('',{red},{green},{blue})");
            let fill = add!(draft, "FILL_AREA_STYLE_COLOUR('',{colour})");
            let area = add!(draft, "FILL_AREA_STYLE('',({fill}))");
            let surface = add!(draft, "SURFACE_STYLE_FILL_AREA({area})");
            let side = add!(draft, "SURFACE_SIDE_STYLE('',({surface}))");
            let usage = add!(draft, "SURFACE_STYLE_USAGE(.BOTH.,{side})");
            add!(draft, "PRESENTATION_STYLE_ASSIGNMENT(({usage}))")
        });
        items.push(add!(draft, "STYLED_ITEM('',({assignment}),{face})"));
    }
    if !items.is_empty() {
        add!(draft, "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},{context})", List(&items));
    }
}
