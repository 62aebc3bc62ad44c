//! IGES 5.3 input: B-rep solids, and loose faces sewn into solids. A model read from it is saved as STEP.

mod curves;
mod entity;
mod file;
mod kind;
mod labels;
mod orient;
mod solid;
mod structure;
mod surfaces;
#[cfg(test)]
mod tests;
mod trimmed;
mod value;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::entity::Transform;
use self::file::File;
pub(super) use self::file::is_iges;
use self::labels::Global;
use self::structure::{Definition, Outline};
use self::value::EntityId;
use super::info::{self, FileInfo, NO_AREA, typical_face};
use super::sew::{Opening, Sewing, sewing_gap};
use super::{ReadCause, ReadError, limits};
use crate::Cancel;
use crate::brep::build::{Patchwork, Unsound};
use crate::brep::{Body, Face};
use crate::geometry::{Aabb, Point};
use crate::model::Part;

/// A part's names, its colour, and the face whose colour its new faces take.
type Labels = (Vec<String>, Option<[f32; 3]>, Option<u64>);

/// What is kept of an IGES file beside its bodies.
#[derive(Debug, Default)]
pub(super) struct IgesFile {
    parts: Vec<Labels>,
    pub time_stamp: Option<String>,
    face_names: FxHashMap<u64, String>,
    face_colours: FxHashMap<u64, [f32; 3]>,
}

impl IgesFile {
    pub fn read(text: &[u8], cancel: &Cancel) -> Result<(Self, Vec<Part>, FileInfo), ReadError> {
        let file = File::parse(text, cancel)?;
        let global = Global::of(&file)?;
        let (mut kept, mut parts, mut left_out, mut placed_faces) = (Self::default(), Vec::new(), Vec::new(), 0);
        let mut doubts = Vec::new();
        for (key, definition) in Outline::of(&file, global.unit)?.definitions {
            let first = file.entity(definition.members[0])?;
            let patchworks = match first.entry.kind {
                kind::SOLID | kind::SHELL => vec![solid::patchwork(&first, &key.transform())?],
                _ => sewn(&file, &definition, &key.transform(), &global, &mut left_out)?,
            };
            let holders = definition.holders.iter().map(|id| file.entity(*id)).collect::<Result<Vec<_>, _>>()?;
            let names: Vec<_> = holders.iter().filter_map(labels::name).chain(global.product.clone()).collect();
            let colour = definition.holders.iter().find_map(|id| labels::colour(&file, *id));
            let placements: Arc<[_]> = definition.placements.into();
            for patchwork in patchworks {
                kept.note_faces(&file, &patchwork)?;
                let faces = patchwork.patches.len();
                let bodies = match build(&file, first.entry.id, patchwork, &mut doubts) {
                    Err(error) if error.cause == ReadCause::FaultyPart => {
                        left_out.push((faces, error));
                        continue;
                    }
                    body => body?.into_solids(),
                };
                for body in bodies {
                    placed_faces += body.faces.len() * placements.len();
                    let far = placements.iter().any(|pose| pose.translation.vector.amax() > limits::LENGTH);
                    if far || placed_faces > limits::PLACED_FACES {
                        return Err(first.error(ReadCause::TooLarge, "is placed too often, or too far away"));
                    }
                    let typical = typical_face(&body, &kept.face_colours);
                    let name = names.first().map_or("", String::as_str).into();
                    parts.push(Part::new(parts.len(), name, Arc::new(body), placements.clone()));
                    kept.parts.push((names.clone(), colour, typical));
                }
            }
        }
        if parts.is_empty() {
            let nothing = ReadError::new(ReadCause::NoSolid, "the file holds no solid and no faces");
            let largest = left_out.into_iter().max_by_key(|(faces, _)| *faces);
            return Err(largest.map_or(nothing.hint("export the part as a solid or as trimmed surfaces"), |it| it.1));
        }
        let warnings = left_out.first().map(|(_, first)| {
            let faces: usize = left_out.iter().map(|(faces, _)| faces).sum();
            format!("faces that belong to no solid are left out, {faces} in all; the first: {first}")
        });
        let (format, unit) = ("IGES".into(), global.unit_name.into());
        let warnings = warnings.into_iter().chain(info::warnings(doubts, NO_AREA)).collect();
        kept.time_stamp = global.time_stamp;
        Ok((kept, parts, FileInfo { format, unit, system: global.system, warnings }))
    }

    fn note_faces(&mut self, file: &File, patchwork: &Patchwork) -> Result<(), ReadError> {
        for number in patchwork.patches.iter().filter_map(|patch| patch.entity) {
            let id = EntityId(number as u32);
            self.face_names.extend(labels::name(&file.entity(id)?).map(|name| (number, name)));
            self.face_colours.extend(labels::colour(file, id).map(|colour| (number, colour)));
        }
        Ok(())
    }

    pub fn face_names(&self, face: &Face) -> Vec<String> {
        face.entities.iter().filter_map(|id| self.face_names.get(id)).cloned().collect()
    }

    pub fn part_names(&self, part: usize) -> Vec<String> {
        self.parts.get(part).map(|(names, ..)| names.clone()).unwrap_or_default()
    }

    pub fn colour(&self, part: usize, face: &Face) -> Option<[f32; 3]> {
        let (_, colour, typical) = self.parts.get(part)?;
        face.entities
            .iter()
            .chain(typical.iter().filter(|_| face.entities.is_empty()))
            .find_map(|id| self.face_colours.get(id))
            .copied()
            .or(*colour)
    }
}

/// The solids that loose faces close into. Those that do not close go to `left_out`, with their number and the reason.
fn sewn(
    file: &File,
    definition: &Definition,
    to: &Transform,
    global: &Global,
    left_out: &mut Vec<(usize, ReadError)>,
) -> Result<Vec<Patchwork>, ReadError> {
    let faces = definition.members.iter().map(|id| trimmed::face(&file.entity(*id)?, to));
    let faces = faces.collect::<Result<Vec<_>, _>>()?;
    for (face, id) in faces.iter().zip(&definition.members) {
        check_size(file, *id, face.loops.iter().flatten().flat_map(|span| [span.point(0.0), span.point(0.5)]))?;
    }
    let gap = sewing_gap(global.resolution);
    let sewing = Sewing::new(&faces, gap);
    file.spend(definition.members[0], sewing.sorting_cost())?;
    for Opening { face, at, faces, encloses_a_shell } in sewing.openings() {
        let id = definition.members[face];
        let message = format!("the shell is open: face {id} has no neighbour within {gap} mm of {}", show(at));
        let error = file.error(id, ReadCause::FaultyPart, message);
        let error = error.hint("stitch the surfaces into a solid in the CAD system, and export that");
        // What it encloses may be a void, which must not be taken for a solid.
        if encloses_a_shell {
            return Err(error);
        }
        left_out.push((faces, error));
    }
    Ok(sewing.solids(&faces))
}

fn check_size(file: &File, id: EntityId, mut points: impl Iterator<Item = Point>) -> Result<(), ReadError> {
    let reach = Aabb::of([Point::origin()]).grown(limits::LENGTH);
    if points.all(|point| reach.contains(point)) {
        return Ok(());
    }
    let message = format!("entity {id} reaches beyond the limit of {:e} mm", limits::LENGTH);
    Err(file.error(id, ReadCause::TooLarge, message))
}

fn build(file: &File, id: EntityId, patchwork: Patchwork, doubts: &mut Vec<String>) -> Result<Body, ReadError> {
    let on_edges = patchwork.edges.iter().map(|edge| edge.span.point(0.5));
    check_size(file, id, patchwork.vertices.iter().map(|vertex| vertex.point).chain(on_edges))?;
    let error = |unsound: Unsound| {
        let face = unsound.entity.map_or(id, |number| EntityId(number as u32));
        file.error(face, ReadCause::FaultyPart, format!("{} at {face}, near {}", unsound.fault, show(unsound.near)))
    };
    let mut noted = Vec::new();
    let mut body = patchwork.build_noting(&mut noted).map_err(error)?;
    doubts.extend(noted.into_iter().map(|doubt| error(doubt).message));
    body.turn_outward();
    Ok(body)
}

fn show(point: Point) -> String {
    format!("({:.3}, {:.3}, {:.3})", point.x, point.y, point.z)
}
