//! `info`: what is in a part, with a selector to paste for each thing.

use std::fmt::Write;
use std::path::Path;
use std::process::ExitCode;

use pushpull_kernel::{Bounds, FeatureKind, Model};
use pushpull_lang::{Code, Diagnostic, Dimension, Group, feature_groups, load_part, solid_selectors};
use serde_json::{Value, json};

use crate::lines::Lines;
use crate::render::{self, plain, size};
use crate::{json, progress};

const KINDS: [(FeatureKind, &str); 4] = [
    (FeatureKind::Hole, "holes"),
    (FeatureKind::Boss, "bosses"),
    (FeatureKind::Fillet, "fillets"),
    (FeatureKind::Chamfer, "chamfers"),
];

pub fn info(path: &Path, as_json: bool) -> ExitCode {
    let write = |model: Model| if as_json { format!("{}\n", report(&model)) } else { describe(path, &model) };
    match progress::during("reading", || load_part(path).map(write)) {
        Ok(text) => render::print(&text),
        Err(error) if as_json => {
            render::print(&format!("{}\n", json::failure(&error)));
            return ExitCode::FAILURE;
        }
        Err(error) => return render::fail(&error),
    }
    ExitCode::SUCCESS
}

fn report(model: &Model) -> Value {
    let (file, bounds) = (model.file_info(), model.bounds());
    let solids = model.solids().zip(solid_selectors(model)).map(|(solid, selector)| {
        json!({
            "name": solid.name(),
            "placements": solid.placements(),
            "faces": solid.face_count(),
            "volume": solid.volume(),
            "area": solid.area(),
            "selector": selector,
        })
    });
    let mut report = json!({
        "version": json::VERSION,
        "ok": true,
        "format": file.format,
        "unit": file.unit,
        "system": file.system,
        "model": json::totals(model),
        "bounds": { "min": bounds.min, "max": bounds.max },
        "size": bounds.size(),
        "solids": Vec::from_iter(solids),
    });
    for (kind, key) in KINDS {
        report[key] = feature_groups(model, kind).iter().map(group).collect();
    }
    let fault = |message: &String| Diagnostic::new(Code::PartFault, message);
    report["diagnostics"] =
        file.warnings.iter().map(|message| json::diagnostic(&fault(message), &Lines::of(""))).collect();
    report
}

fn group(group: &Group) -> Value {
    json!({
        "count": group.items.len(),
        "faces": group.items.faces().len(),
        "description": group.description,
        "radius": group.radius,
        "diameter": group.radius.map(|radius| 2.0 * radius),
        "depth": group.depth,
        "through": group.through,
        "axis": group.axis,
        "centers": group.centers,
        "selector": group.selector,
    })
}

/// The description for people.
fn describe(path: &Path, model: &Model) -> String {
    let (file, bounds) = (model.file_info(), model.bounds());
    let system = if file.system.is_empty() { String::new() } else { format!(", from {}", file.system) };
    let mut text = plain(&format!("{}: {}, in {}{system}", path.display(), file.format, file.unit)) + "\n";
    let totals = [
        ("size", size(bounds)),
        ("bounds", pushpull_lang::Value::Box(bounds).show(None)),
        ("volume", Dimension::VOLUME.show(model.volume())),
        ("area", Dimension::AREA.show(model.area())),
        ("faces", model.face_count().to_string()),
    ];
    totals.iter().for_each(|(name, value)| _ = writeln!(text, "  {name:<8}{value}"));

    let solids = model.solids().zip(solid_selectors(model)).map(|(solid, selector)| {
        let (size, volume) = (size(Bounds::of_faces(solid.faces(0))), Dimension::VOLUME.show(solid.volume()));
        let name = if solid.name().is_empty() { "no name" } else { solid.name() };
        (solid.placements(), format!("{name}, {size}, {volume}"), selector)
    });
    table(&mut text, "solids", solids.collect());
    for (kind, title) in KINDS {
        let rows = feature_groups(model, kind).into_iter().map(|it| (it.items.len(), it.description, it.selector));
        table(&mut text, title, rows.collect());
    }
    file.warnings.iter().for_each(|warning| _ = writeln!(text, "\nwarning[part-fault]: {}", plain(warning)));
    text
}

/// Rows of a count, a description and a selector.
fn table(text: &mut String, title: &str, rows: Vec<(usize, String, String)>) {
    /// One long name should not push every selector off the screen.
    const WIDEST: usize = 56;
    let Some(width) = rows.iter().map(|row| row.1.chars().count().min(WIDEST)).max() else { return };
    let digits = rows.iter().map(|row| row.0.to_string().len()).max().unwrap_or(1);
    _ = writeln!(text, "\n{title}");
    for (count, description, selector) in rows {
        _ = writeln!(text, "  {count:>digits$} × {:<width$}    {selector}", plain(&description));
    }
}
