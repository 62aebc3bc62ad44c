//! A body written from nothing, with no entity of any file.

use super::draft::{Id, List, add};
use super::faces::{FaceWriter, solid_text};
use super::geometry::Encoder;
use crate::brep::{Body, Face, FaceId, seams};
use crate::formats::WriteError;

/// The entities of a body's solids, and of its faces.
pub(super) type Entities = (Vec<Id>, Vec<(FaceId, Id)>);

/// Names are STEP strings.
pub(super) fn solids(
    encoder: &mut Encoder,
    body: &Body,
    name: &str,
    face_name: &dyn Fn(&Face) -> String,
) -> Result<Entities, WriteError> {
    let mut body = body.clone();
    for id in body.edges.ids().collect::<Vec<_>>() {
        body.edges[id].entity = None;
        for end in body.edges[id].ends {
            body.vertices[end].entity = None;
        }
    }
    let all = body.faces.ids().collect();
    let layouts = seams::lay_out(&mut body, all);
    let mut writer = FaceWriter::new(encoder, &body);
    layouts.keys().try_for_each(|id| writer.add_carrier(*id))?;
    let (mut listed, mut faces) = (vec![Vec::new(); body.shells.len()], Vec::new());
    for (id, layout) in &layouts {
        let face = &body.faces[*id];
        let values = writer.face(*id, layout, |_, _, _| None).join(",");
        let written = add!(writer.encoder.draft, "ADVANCED_FACE({},{values})", face_name(face));
        faces.push((*id, written));
        listed[face.shell].push(written);
    }
    let shells: Vec<Id> = listed.iter().map(|faces| add!(encoder.draft, "CLOSED_SHELL('',{})", List(faces))).collect();
    let mut voids = vec![Vec::new(); shells.len()];
    for (shell, id) in body.shells.iter().zip(&shells) {
        if let Some(outer) = shell.inside {
            voids[outer].push(add!(encoder.draft, "ORIENTED_CLOSED_SHELL('',*,{id},.F.)"));
        }
    }
    let outer = (0..shells.len()).filter(|index| body.shells[*index].inside.is_none());
    Ok((outer.map(|index| encoder.draft.add(solid_text(name, shells[index], &voids[index]))).collect(), faces))
}
