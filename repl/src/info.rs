//! `info`: what is in a part, with a selector to paste for each thing.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::process::ExitCode;

use pushpull_kernel::{Bounds, FaceRef, Feature, FeatureKind, Model};
use pushpull_lang::{Code, Diagnostic, Dimension, Group, feature_groups, load_part, solid_selectors};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::lines::Lines;
use crate::render::{self, plain, size};
use crate::{json, progress};

const KINDS: [(FeatureKind, &str); 10] = [
    (FeatureKind::Hole, "holes"),
    (FeatureKind::Counterbore, "counterbores"),
    (FeatureKind::Countersink, "countersinks"),
    (FeatureKind::Teardrop, "teardrops"),
    (FeatureKind::Slot, "slots"),
    (FeatureKind::Pocket, "pockets"),
    (FeatureKind::Boss, "bosses"),
    (FeatureKind::Pad, "pads"),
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
        "width": group.sides.map(|[width, _]| width),
        "length": group.sides.map(|[_, length]| length),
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
        (solid.placements(), format!("{}, {size}, {volume}", shortened(name)), selector)
    });
    table(&mut text, "solids", solids.collect());
    let steps = steps(model);
    for (kind, title) in KINDS {
        let row = |group: Group| {
            let more = if kind == FeatureKind::Hole { steps_of(&group, &steps) } else { String::new() };
            (group.items.len(), group.description + &more, group.selector)
        };
        table(&mut text, title, feature_groups(model, kind).into_iter().map(row).collect());
    }
    file.warnings.iter().for_each(|warning| _ = writeln!(text, "\nwarning[part-fault]: {}", plain(warning)));
    text
}

/// A long name without its middle. The selector beside it has the whole name.
fn shortened(name: &str) -> String {
    const KEPT_AT_EACH_END: usize = 14;
    let letters: Vec<char> = name.chars().collect();
    match letters.len().checked_sub(KEPT_AT_EACH_END).filter(|tail| *tail > KEPT_AT_EACH_END + 1) {
        Some(tail) => letters[..KEPT_AT_EACH_END].iter().chain(&['…']).chain(&letters[tail..]).collect(),
        None => name.to_owned(),
    }
}

/// A face of each counterbore and countersink, and that step in words.
fn steps(model: &Model) -> Vec<(FaceRef, String)> {
    let number = |length: Option<f64>| Dimension::LENGTH.show(length.unwrap_or_default()).replace(" mm", "");
    let counterbores = model.features(FeatureKind::Counterbore).into_iter().map(|step| {
        (step.faces[0], format!("counterbore ⌀{} × {}", number(step.radius.map(|it| 2.0 * it)), number(step.depth)))
    });
    let countersinks = model.features(FeatureKind::Countersink).into_iter();
    let countersink =
        |step: Feature| (step.faces[0], format!("countersink ⌀{}", number(step.radius.map(|it| 2.0 * it))));
    counterbores.chain(countersinks.map(countersink)).collect()
}

/// The steps of a group of holes, each with its number unless there is one to a hole.
fn steps_of(holes: &Group, steps: &[(FaceRef, String)]) -> String {
    let (faces, mut counts) = (holes.items.faces(), BTreeMap::<&str, usize>::new());
    for (_, step) in steps.iter().filter(|(face, _)| faces.binary_search(face).is_ok()) {
        *counts.entry(step).or_default() += 1;
    }
    let told =
        |(step, count)| if count == holes.items.len() { format!(", {step}") } else { format!(", {count} × {step}") };
    counts.into_iter().map(told).collect()
}

/// Rows of a count, a description and a selector. The selectors line up.
fn table(text: &mut String, title: &str, rows: Vec<(usize, String, String)>) {
    /// One long description should not push every selector off the screen, so its own goes on the next line.
    const WIDEST: usize = 80;
    let widths = || rows.iter().map(|row| row.1.width());
    let Some(digits) = rows.iter().map(|row| row.0.to_string().len()).max() else { return };
    let width = widths().filter(|width| *width <= WIDEST).max().unwrap_or(0);
    _ = writeln!(text, "\n{title}");
    for ((count, description, selector), own) in rows.iter().zip(widths()) {
        let gap =
            width.checked_sub(own).map_or_else(|| format!("\n{}", " ".repeat(digits + 5 + width)), |it| " ".repeat(it));
        _ = writeln!(text, "  {count:>digits$} × {}{gap}    {selector}", plain(description));
    }
}
