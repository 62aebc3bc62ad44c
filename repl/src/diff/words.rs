//! Differences as an engineer would say them, with like ones in one line.

use std::collections::{HashMap, HashSet};

use pushpull_kernel::{Bounds, Difference, DifferenceKind, FaceRef, Feature, FeatureKind, Model, Subject};
use pushpull_lang::{Dimension, describe_face};

use super::Outcome;
use super::comparison::Change;
use crate::numbers::{AXES, Vector, decimal, direction, main_axis, triple};
use crate::render::totals;

/// More lines than this would not be a summary. The JSON and the view have them all.
const MOST_LINES: usize = 24;
/// A line names this many kinds of thing, and counts the rest.
const MOST_NAMES: usize = 3;
/// As many decimals as the language prints.
const PLACES: usize = 4;
/// A place only has to tell one feature from the next.
const PLACES_OF_PLACE: usize = 2;

/// What is printed for two files.
pub(super) fn lines(outcome: &Outcome) -> Vec<String> {
    let comparison = match outcome {
        Outcome::Added(model) => return vec![format!("added: {}", totals(model))],
        Outcome::Deleted(model) => return vec![format!("deleted: {}", totals(model))],
        Outcome::Compared(same) if same.changes.is_empty() => {
            return vec![format!("no change of shape: {}", totals(&same.models[1]))];
        }
        Outcome::Compared(comparison) => comparison,
    };
    let mut lines = Vec::from_iter(comparison.changes.iter().take(MOST_LINES).map(|it| it.description.clone()));
    if comparison.changes.len() > MOST_LINES {
        lines.push(format!("and {} more; `--json` and `--view` list them all", comparison.changes.len() - MOST_LINES));
    }
    let [old, new] = comparison.models.each_ref().map(Model::volume);
    lines.push(match (decimal(old, 2), decimal(new, 2)) {
        (old, new) if old == new => format!("volume stays {new} mm³"),
        (from, to) => format!("volume {from} → {to} mm³ ({} mm³)", signed(new - old, 2)),
    });
    lines
}

/// Groups the differences of which the same is to be said.
pub(super) fn changes(models: &[Model; 2], differences: Vec<Difference>) -> Vec<Change> {
    let (mut groups, mut numbers) = (Vec::<(Wording, Vec<(String, Difference)>)>::new(), HashMap::new());
    let solids = models.each_ref().map(solid_names);
    let plane = |it: &Difference| models[0].face(*it.old.first().filter(|_| it.subject == Subject::Face)?)?.normal();
    // A plane that moved along with other things goes in their line, and in their words.
    let moves = differences.iter().filter(|it| it.kind == DifferenceKind::Moved && plane(it).is_none());
    let moves: HashSet<String> = moves.filter_map(|it| Some(movement(it.shift?.into(), None))).collect();
    for difference in differences {
        let is_alone = difference.shift.is_some_and(|shift| !moves.contains(&movement(shift.into(), None)));
        let normal = plane(&difference).filter(|_| is_alone).map(Vector::from);
        let side = usize::from(difference.old.is_empty());
        let (model, faces) = (&models[side], [&difference.old, &difference.new][side]);
        let solid = solids[side][solids[side].partition_point(|(first, _)| *first <= faces[0]) - 1].1;
        let name = name(model, &difference.subject, faces, solid);
        let wording = Wording {
            predicate: predicate(&models[1], &difference, &name, normal),
            only_for: matches!(
                difference.kind,
                DifferenceKind::Resized | DifferenceKind::Added | DifferenceKind::Removed
            )
            .then(|| plural(&name))
            .filter(|_| !name.starts_with("plane")),
            solid: (solids.iter().all(|all| all.len() > 1)
                && difference.subject != Subject::Solid
                && !solid.is_empty())
            .then(|| solid.to_owned()),
        };
        let number = *numbers.entry(wording.clone()).or_insert_with(|| {
            groups.push((wording, Vec::new()));
            groups.len() - 1
        });
        groups[number].1.push((name, difference));
    }
    let change = |(wording, members): (Wording, Vec<(String, Difference)>)| {
        let (names, differences): (Vec<_>, Vec<_>) = members.into_iter().unzip();
        let solid = wording.solid.map(|solid| format!(" in \"{solid}\"")).unwrap_or_default();
        let place = match &differences[..] {
            [only] if !names[0].contains('=') && only.subject != Subject::Solid => place(models, only),
            _ => String::new(),
        };
        Change { description: format!("{}{}{solid}{place}", subjects(&names), wording.predicate), differences }
    };
    groups.into_iter().map(change).collect()
}

/// What the differences of one line have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Wording {
    /// All that follows the subjects.
    predicate: String,
    /// The one kind of subject, where others would blur the line.
    only_for: Option<String>,
    solid: Option<String>,
}

/// The first face of each solid, and the solid's name.
fn solid_names(model: &Model) -> Vec<(FaceRef, &str)> {
    model.solids().filter_map(|solid| Some((solid.faces(0).next()?.reference(), solid.name()))).collect()
}

pub fn center(model: &Model, faces: &[FaceRef]) -> [f64; 3] {
    Bounds::of_faces(faces.iter().filter_map(|face| model.face(*face))).center()
}

fn place(models: &[Model; 2], difference: &Difference) -> String {
    let side = usize::from(difference.old.is_empty());
    let center = triple(center(&models[side], [&difference.old, &difference.new][side]), PLACES_OF_PLACE);
    match difference.kind {
        DifferenceKind::Followed => String::new(),
        _ if difference.shift.is_some() => format!(", from {center}"),
        _ => format!(", at {center}"),
    }
}

fn name(model: &Model, subject: &Subject, faces: &[FaceRef], solid: &str) -> String {
    match subject {
        Subject::Solid if solid.is_empty() => "solid".into(),
        Subject::Solid => format!("solid \"{solid}\""),
        Subject::Feature(feature) => noun(subject) + &size(feature),
        Subject::Region => format!("group of {} faces", faces.len()),
        // A free-form face goes by its id, which is just what differs from one file to the next.
        _ => describe_face(model, faces[0]).split(" #").next().unwrap_or_default().to_owned(),
    }
}

/// `hole`, `face`, `solid`.
pub fn noun(subject: &Subject) -> String {
    let word =
        if let Subject::Feature(feature) = subject { format!("{:?}", feature.kind) } else { format!("{subject:?}") };
    word.to_lowercase()
}

/// A feature's size, to follow its noun.
fn size(feature: &Feature) -> String {
    match (feature.length.zip(feature.width), feature.radius) {
        (Some((length, width)), _) => format!(" {} × {}", decimal(length, PLACES), decimal(width, PLACES)),
        (_, Some(radius)) => format!(" ⌀{}", decimal(2.0 * radius, PLACES)),
        _ => String::new(),
    }
}

fn signed(value: f64, places: usize) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, decimal(value, places))
}

/// What happened to the subject called `name`. `normal` is its own, if it is a plane to be spoken of as one.
fn predicate(new: &Model, difference: &Difference, name: &str, normal: Option<Vector>) -> String {
    let turn = difference.turn.map(|(axis, angle)| {
        let sense = Vector::from(axis)[Vector::from(axis).iamax()].signum();
        let verb = if difference.subject == Subject::Solid { "rotated" } else { "tilted" };
        let axis = direction(Vector::from(axis) * sense, PLACES).replace('+', "");
        format!("{verb} {}° about {axis}", decimal(sense * angle.to_degrees(), PLACES))
    });
    let shift = difference.shift.map(|shift| format!("moved {}", movement(shift.into(), normal)));
    let motion = Vec::from_iter(turn.into_iter().chain(shift)).join(" and ");
    let and_motion = if motion.is_empty() { String::new() } else { format!(" and {motion}") };
    match difference.kind {
        DifferenceKind::Moved => format!(" {motion}"),
        DifferenceKind::Resized => format!("{}{and_motion}", resizing(difference, name)),
        DifferenceKind::Offset => {
            let offset = difference.offset.unwrap_or_default();
            format!(
                ": {} faces offset {} {}",
                difference.old.len(),
                Dimension::LENGTH.show(offset.abs()),
                outward_or_inward(offset)
            )
        }
        DifferenceKind::Mirrored => " mirrored".into(),
        DifferenceKind::Removed => " removed".into(),
        DifferenceKind::Added => " added".into(),
        DifferenceKind::Followed => " followed".into(),
        DifferenceKind::Trimmed => " trimmed differently".into(),
        _ => match self::name(new, &difference.subject, &difference.new, "") {
            now if now == name => " reshaped".into(),
            now => format!(" → {now}"),
        },
    }
}

/// `normal` is that of the plane that moved, if a plane did.
fn movement(shift: Vector, normal: Option<Vector>) -> String {
    let length = Dimension::LENGTH.show(shift.norm());
    let is_square =
        |normal: &Vector| main_axis(Vector::new(shift.dot(normal), shift.cross(normal).norm(), 0.0)) == Some(0);
    match (main_axis(shift), normal.filter(is_square)) {
        (Some(axis), Some(_)) => format!("{} mm", signed(shift[axis], PLACES)),
        (None, Some(normal)) => format!("{length} {}", outward_or_inward(shift.dot(&normal))),
        (Some(axis), None) => format!("{length} along {}{}", if shift[axis] > 0.0 { '+' } else { '-' }, AXES[axis]),
        (None, None) => format!("by {} mm", triple(shift, PLACES)),
    }
}

fn outward_or_inward(offset: f64) -> &'static str {
    if offset > 0.0 { "outward" } else { "inward" }
}

fn resizing(difference: &Difference, name: &str) -> String {
    match (difference.radius, difference.depth, difference.scale) {
        (Some([_, radius]), ..) if name.contains('⌀') => format!(" → ⌀{}", decimal(2.0 * radius, PLACES)),
        (Some([_, radius]), ..) => format!(" → R{}", decimal(radius, PLACES)),
        (_, Some([_, leg]), _) if difference.subject == Subject::Face => format!(" → C{}", decimal(leg, PLACES)),
        (_, Some([from, to]), _) => {
            let stands_out = matches!(&difference.subject, Subject::Feature(it) if matches!(it.kind, FeatureKind::Boss | FeatureKind::Pad));
            let word = if stands_out { "height" } else { "depth" };
            format!(": {word} {} → {}", decimal(from, PLACES), Dimension::LENGTH.show(to))
        }
        (.., scale) => format!(" scaled by {}", decimal(scale.unwrap_or(1.0), 6)),
    }
}

/// `2 holes ⌀5, plane x = 60 and 3 more`.
fn subjects(names: &[String]) -> String {
    let (mut counts, mut numbers) = (Vec::<(&str, usize)>::new(), HashMap::new());
    for name in names {
        let number = *numbers.entry(name).or_insert(counts.len());
        counts.extend((number == counts.len()).then_some((name.as_str(), 0)));
        counts[number].1 += 1;
    }
    let counted =
        |&(name, count): &(&str, usize)| if count == 1 { name.into() } else { format!("{count} {}", plural(name)) };
    let listed = if counts.len() > MOST_NAMES + 1 { MOST_NAMES } else { counts.len() };
    let mut words: Vec<String> = counts[..listed].iter().map(counted).collect();
    let more: usize = counts[listed..].iter().map(|(_, count)| count).sum();
    words.extend((more > 0).then(|| format!("{more} more")));
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}

/// A name is a noun of one word or two, and then its size or its place.
fn plural(name: &str) -> String {
    let is_noun =
        |word: &&str| word.len() > 2 && *word != "facing" && word.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    let length = name.split(' ').take_while(is_noun).map(|word| word.len() + 1).sum::<usize>().saturating_sub(1);
    match name.split_at(length) {
        ("torus", rest) => format!("tori{rest}"),
        (noun, rest) if noun.ends_with('s') => format!("{noun}es{rest}"),
        (noun, rest) => format!("{noun}s{rest}"),
    }
}
