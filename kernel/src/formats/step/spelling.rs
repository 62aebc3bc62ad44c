//! Legal spellings that few exporters use, rewritten as the usual ones so that the rest of the reader need not know.

use super::entity::Entity;
use super::exchange::Exchange;
use super::lexer::{skip_blank, skip_keyword, skip_opaque};

/// The full name for one of the short names that the standard gives every entity, if the reader has a use for it.
#[inline]
pub(super) fn full_name(short: &[u8]) -> Option<&'static str> {
    const LONGEST: usize = 6;
    if short.len() > LONGEST {
        return None;
    }
    Some(match short {
        b"A2PL2D" => "AXIS2_PLACEMENT_2D",
        b"A2PL3D" => "AXIS2_PLACEMENT_3D",
        b"ABSR" => "ADVANCED_BREP_SHAPE_REPRESENTATION",
        b"ADVFC" => "ADVANCED_FACE",
        b"AX1PLC" => "AXIS1_PLACEMENT",
        b"BNDCRV" => "BOUNDED_CURVE",
        b"BNDSRF" => "BOUNDED_SURFACE",
        b"BRWTVD" => "BREP_WITH_VOIDS",
        b"BSCWK" => "B_SPLINE_CURVE_WITH_KNOTS",
        b"BSPCR" => "B_SPLINE_CURVE",
        b"BSPSR" => "B_SPLINE_SURFACE",
        b"BSSWK" => "B_SPLINE_SURFACE_WITH_KNOTS",
        b"BZRCRV" => "BEZIER_CURVE",
        b"BZRSRF" => "BEZIER_SURFACE",
        b"CDSR" => "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION",
        b"CLRRGB" => "COLOUR_RGB",
        b"CLSSHL" => "CLOSED_SHELL",
        b"CMCRSG" => "COMPOSITE_CURVE_SEGMENT",
        b"CMPCRV" => "COMPOSITE_CURVE",
        b"CNBSUN" => "CONVERSION_BASED_UNIT",
        b"CNCSRF" => "CONICAL_SURFACE",
        b"CNFCST" => "CONNECTED_FACE_SET",
        b"CRBNSR" => "CURVE_BOUNDED_SURFACE",
        b"CRTPNT" => "CARTESIAN_POINT",
        b"CTO3" => "CARTESIAN_TRANSFORMATION_OPERATOR_3D",
        b"CYLSRF" => "CYLINDRICAL_SURFACE",
        b"DFNRPR" => "DEFINITIONAL_REPRESENTATION",
        b"DGTRSR" => "DEGENERATE_TOROIDAL_SURFACE",
        b"DPDC" => "DRAUGHTING_PRE_DEFINED_COLOUR",
        b"DRCTN" => "DIRECTION",
        b"EDGCRV" => "EDGE_CURVE",
        b"EDGLP" => "EDGE_LOOP",
        b"ELLPS" => "ELLIPSE",
        b"FASC" => "FILL_AREA_STYLE_COLOUR",
        b"FCBND" => "FACE_BOUND",
        b"FCOTBN" => "FACE_OUTER_BOUND",
        b"FCSRF" => "FACE_SURFACE",
        b"FCTBR" => "FACETED_BREP",
        b"FLARST" => "FILL_AREA_STYLE",
        b"GC" => "GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT",
        b"GMRPCN" => "GEOMETRIC_REPRESENTATION_CONTEXT",
        b"GMRPIT" => "GEOMETRIC_REPRESENTATION_ITEM",
        b"GUAC" => "GLOBAL_UNIT_ASSIGNED_CONTEXT",
        b"HYPRBL" => "HYPERBOLA",
        b"INTCRV" => "INTERSECTION_CURVE",
        b"ITDFTR" => "ITEM_DEFINED_TRANSFORMATION",
        b"LMWU" => "LENGTH_MEASURE_WITH_UNIT",
        b"LNGUNT" => "LENGTH_UNIT",
        b"MNSLBR" => "MANIFOLD_SOLID_BREP",
        b"MPPITM" => "MAPPED_ITEM",
        b"MSSR" => "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
        b"MSWTUN" => "MEASURE_WITH_UNIT",
        b"NAUO" => "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
        b"NMDUNT" => "NAMED_UNIT",
        b"OFFSRF" => "OFFSET_SURFACE",
        b"OPNSHL" => "OPEN_SHELL",
        b"ORCLSH" => "ORIENTED_CLOSED_SHELL",
        b"ORNEDG" => "ORIENTED_EDGE",
        b"ORNFC" => "ORIENTED_FACE",
        b"OROPSH" => "ORIENTED_OPEN_SHELL",
        b"ORSI" => "OVER_RIDING_STYLED_ITEM",
        b"PAMWU" => "PLANE_ANGLE_MEASURE_WITH_UNIT",
        b"PDFWSS" => "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE",
        b"PLANUN" => "PLANE_ANGLE_UNIT",
        b"PLYLN" => "POLYLINE",
        b"PLYLP" => "POLY_LOOP",
        b"PRBL" => "PARABOLA",
        b"PRDCT" => "PRODUCT",
        b"PRDDFN" => "PRODUCT_DEFINITION",
        b"PRDFFR" => "PRODUCT_DEFINITION_FORMATION",
        b"PRDFSH" => "PRODUCT_DEFINITION_SHAPE",
        b"PRPDFN" => "PROPERTY_DEFINITION",
        b"PRSTAS" => "PRESENTATION_STYLE_ASSIGNMENT",
        b"QSUNCR" => "QUASI_UNIFORM_CURVE",
        b"QSUNSR" => "QUASI_UNIFORM_SURFACE",
        b"RBSC" => "RATIONAL_B_SPLINE_CURVE",
        b"RBSS" => "RATIONAL_B_SPLINE_SURFACE",
        b"RCTRSR" => "RECTANGULAR_TRIMMED_SURFACE",
        b"RPRCNT" => "REPRESENTATION_CONTEXT",
        b"RPRITM" => "REPRESENTATION_ITEM",
        b"RPRMP" => "REPRESENTATION_MAP",
        b"RPRRLT" => "REPRESENTATION_RELATIONSHIP",
        b"RPRSNT" => "REPRESENTATION",
        b"RRWT" => "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION",
        b"SBSM" => "SHELL_BASED_SURFACE_MODEL",
        b"SHDFRP" => "SHAPE_DEFINITION_REPRESENTATION",
        b"SHPASP" => "SHAPE_ASPECT",
        b"SHPRPR" => "SHAPE_REPRESENTATION",
        b"SHRPRL" => "SHAPE_REPRESENTATION_RELATIONSHIP",
        b"SL" => "SURFACE_OF_LINEAR_EXTRUSION",
        b"SMCRV" => "SEAM_CURVE",
        b"SPHSRF" => "SPHERICAL_SURFACE",
        b"SRFCRV" => "SURFACE_CURVE",
        b"SROFRV" => "SURFACE_OF_REVOLUTION",
        b"SRSDST" => "SURFACE_SIDE_STYLE",
        b"SRSTUS" => "SURFACE_STYLE_USAGE",
        b"SSFA" => "SURFACE_STYLE_FILL_AREA",
        b"STYITM" => "STYLED_ITEM",
        b"SUNT" => "SI_UNIT",
        b"TPRPIT" => "TOPOLOGICAL_REPRESENTATION_ITEM",
        b"TRDSRF" => "TOROIDAL_SURFACE",
        b"TRMCRV" => "TRIMMED_CURVE",
        b"UMWU" => "UNCERTAINTY_MEASURE_WITH_UNIT",
        b"UNFCRV" => "UNIFORM_CURVE",
        b"UNFSRF" => "UNIFORM_SURFACE",
        b"VRTLP" => "VERTEX_LOOP",
        b"VRTPNT" => "VERTEX_POINT",
        _ => return None,
    })
}

/// The text with every short name written out.
pub(super) fn with_full_names(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(2 * text.len());
    let (mut at, mut depth) = (0, 0i64);
    while at < text.len() {
        let end = if text[at].is_ascii_uppercase() { skip_keyword(text, at) } else { skip_opaque(text, at) };
        depth += i64::from(text[at] == b'(') - i64::from(text[at] == b')');
        let is_type = || depth <= 1 && text.get(skip_blank(text, end)) == Some(&b'(');
        out.extend_from_slice(full_name(&text[at..end]).filter(|_| is_type()).map_or(&text[at..end], str::as_bytes));
        at = end;
    }
    out
}

/// Types of topology, the most special first, each with the supertypes whose values it has after its name.
const TOPOLOGY: [(&str, &[&str]); 10] = [
    ("ADVANCED_FACE", &["FACE", "FACE_SURFACE"]),
    ("FACE_SURFACE", &["FACE", "FACE_SURFACE"]),
    ("FACE_OUTER_BOUND", &["FACE_BOUND"]),
    ("FACE_BOUND", &["FACE_BOUND"]),
    ("EDGE_LOOP", &["PATH"]),
    ("ORIENTED_EDGE", &["EDGE", "ORIENTED_EDGE"]),
    ("EDGE_CURVE", &["EDGE", "EDGE_CURVE"]),
    ("VERTEX_POINT", &["VERTEX_POINT"]),
    ("ORIENTED_CLOSED_SHELL", &["CONNECTED_FACE_SET", "ORIENTED_CLOSED_SHELL"]),
    ("CLOSED_SHELL", &["CONNECTED_FACE_SET"]),
];

/// The text with each face, or other piece of topology, that is a complex entity written as a simple one.
pub(super) fn with_simple_topology(file: Exchange) -> Vec<u8> {
    let (mut out, mut copied) = (Vec::with_capacity(file.text.len()), 0);
    for entity in file.entities().filter(|entity| entity.keyword().is_empty()) {
        if let Some(simple) = simplified(entity) {
            out.extend_from_slice(&file.text[copied..entity.record.body as usize]);
            out.extend(simple);
            copied = entity.record.end as usize - 1;
        }
    }
    out.extend_from_slice(&file.text[copied..]);
    out
}

fn simplified(entity: Entity) -> Option<Vec<u8>> {
    entity.part(b"TOPOLOGICAL_REPRESENTATION_ITEM")?;
    let (keyword, supertypes) = TOPOLOGY.iter().find(|(keyword, _)| entity.is(keyword.as_bytes()))?;
    let mut words = Vec::new();
    for part in ["REPRESENTATION_ITEM"].iter().chain(*supertypes) {
        let mut values = entity.part(part.as_bytes())?;
        words.extend(std::iter::from_fn(|| values.word().ok()));
    }
    Some([keyword.as_bytes(), b"(", &words.join(&b','), b")"].concat())
}
