//! A selection as a table of faces.

use pushpull_kernel::{FaceView, Model};

use crate::Selection;
use crate::explain::{describe_face, describe_item, direction};
use crate::select::ItemKind;
use crate::units::{decimal, triple};
use crate::wording::counted;

/// How many items and faces there are, and then a line for each of the first `most` faces, in aligned columns.
/// Edges and solids have a line each.
pub fn face_table(model: &Model, selection: &Selection, most: usize) -> String {
    if matches!(selection.kind(), ItemKind::Edge | ItemKind::Solid) {
        let rows = selection.measured(model).take(most).map(describe_item);
        let more = (selection.len() > most).then(|| format!("and {} more", selection.len() - most));
        return Vec::from_iter([selection.count()].into_iter().chain(rows).chain(more)).join("\n");
    }
    let (faces, mut text) = (selection.faces(), selection.count());
    if faces.len() != selection.len() {
        let items = if selection.kind() == ItemKind::Face { counted(selection.len(), "item") } else { text };
        text = format!("{items}, {}", counted(faces.len(), "face"));
    }
    if faces.is_empty() {
        return text;
    }
    let row = |face: FaceView| {
        let normal = face.normal().map(|normal| format!("facing {}", direction(normal.into())));
        let axis = face.axis().map(|axis| format!("along {}", direction(axis.direction.into())));
        let id = face.entities().first().map_or_else(String::new, u64::to_string);
        let name = describe_face(model, face.reference());
        [id, name, decimal(face.area(), 2), triple(face.centroid(), 3), normal.or(axis).unwrap_or_default()]
    };
    let header = ["id", "face", "area (mm²)", "centre", "direction"].map(String::from);
    let rows = faces.iter().take(most).filter_map(|face| model.face(*face)).map(row);
    let rows: Vec<_> = [header].into_iter().chain(rows).collect();
    let [a, b, c, d] = std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
    for [id, name, area, center, direction] in &rows {
        text += format!("\n{id:>a$}  {name:b$}  {area:>c$}  {center:d$}  {direction}").trim_end();
    }
    if faces.len() > most {
        text += &format!("\nand {} more", faces.len() - most);
    }
    text
}
