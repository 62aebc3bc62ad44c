//! Legal spellings that few exporters use, rewritten as the usual ones so that the rest of the reader need not know.

use super::entity::Entity;
use super::entity::Exchange;
use super::lexer::{skip_blank, skip_keyword, skip_opaque};
use super::short_names::full_name;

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
    for entity in file.structure().filter(|entity| entity.keyword().is_empty()) {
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
