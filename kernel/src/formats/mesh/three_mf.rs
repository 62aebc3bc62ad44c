//! 3MF: a zip archive round an XML model with one object for each solid.

use std::io::{self, BufWriter, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::Palette;
use super::weld::Welded;
use crate::{Mesh, MeshSolid, WriteError};

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;
const NAMESPACE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
/// The resource id of the colours. Objects take the ids after it.
const COLOURS: usize = 1;

impl Mesh {
    /// The mesh as a 3MF file in millimetres, with the solids' names and the faces' colours.
    pub fn to_3mf(&self) -> Result<Vec<u8>, WriteError> {
        self.archive().map_err(|error| WriteError::new(format!("the 3MF archive could not be made: {error}")))
    }

    fn archive(&self) -> io::Result<Vec<u8>> {
        // A fixed date keeps the bytes the same from run to run.
        let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
        let options = options.compression_method(CompressionMethod::Deflated).compression_level(Some(2));
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
            zip.start_file(name, options)?;
            writeln!(zip, "{PROLOGUE}\n{text}")?;
        }
        zip.start_file("3D/3dmodel.model", options)?;
        self.model(&mut BufWriter::new(&mut zip))?;
        Ok(zip.finish()?.into_inner())
    }

    fn model(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{PROLOGUE}\n<model unit=\"millimeter\" xmlns=\"{NAMESPACE}\">")?;
        writeln!(out, "<metadata name=\"Application\">pushpull</metadata>\n<resources>")?;
        let mut palette = self.faces().any(|face| face.colour.is_some()).then(Palette::default);
        if let Some(palette) = &mut palette {
            self.faces().for_each(|face| _ = palette.index(face.colour));
            writeln!(out, "<basematerials id=\"{COLOURS}\">")?;
            for colour in &palette.colours {
                let [r, g, b] = colour.map(|component| (component * 255.0).round() as u8);
                writeln!(out, "<base name=\"{r:02X}{g:02X}{b:02X}\" displaycolor=\"#{r:02X}{g:02X}{b:02X}\"/>")?;
            }
            writeln!(out, "</basematerials>")?;
        }
        for (solid, id) in self.solids.iter().zip(COLOURS + 1..) {
            object(out, solid, id, palette.as_mut())?;
        }
        writeln!(out, "</resources>\n<build>")?;
        (1..=self.solids.len()).try_for_each(|i| writeln!(out, "<item objectid=\"{}\"/>", COLOURS + i))?;
        writeln!(out, "</build>\n</model>")?;
        out.flush()
    }
}

fn object(out: &mut impl Write, solid: &MeshSolid, id: usize, mut palette: Option<&mut Palette>) -> io::Result<()> {
    let colours: Vec<_> = solid.faces.iter().map(|face| palette.as_mut().map(|p| p.index(face.colour))).collect();
    let usual = colours.first().copied().flatten();
    let paint = usual.map(|index| format!(" pid=\"{COLOURS}\" pindex=\"{index}\"")).unwrap_or_default();
    writeln!(out, "<object id=\"{id}\" type=\"model\" name=\"{}\"{paint}><mesh><vertices>", escaped(&solid.name))?;
    // 3MF knows that triangles meet only by their sharing indices.
    let Welded { points, triangles } = Welded::new(solid);
    for point in points {
        // Adding zero turns -0 into 0.
        let [x, y, z] = point.map(|x| x as f32 + 0.0);
        writeln!(out, "<vertex x=\"{x}\" y=\"{y}\" z=\"{z}\"/>")?;
    }
    writeln!(out, "</vertices><triangles>")?;
    let paint = |colour: Option<usize>| {
        colour.filter(|_| colour != usual).map(|index| format!(" pid=\"{COLOURS}\" p1=\"{index}\"")).unwrap_or_default()
    };
    let paints: Vec<String> = colours.into_iter().map(paint).collect();
    for ([a, b, c], face) in triangles.into_iter().filter(|([a, b, c], _)| a != b && b != c && c != a) {
        writeln!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"{}/>", paints[face])?;
    }
    writeln!(out, "</triangles></mesh></object>")
}

/// Text for an XML attribute, without the characters that XML forbids.
fn escaped(text: &str) -> String {
    let allowed = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
