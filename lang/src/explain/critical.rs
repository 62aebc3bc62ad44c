//! An edit's critical points.

use pushpull_kernel::{Change, CriticalEvent, CriticalPoint, EventKind, FaceRef, Model, SurfaceKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::describe_face;
use crate::units::{PLACES, SAME_DIRECTION, SAME_LENGTH, triple};
use crate::wording::{MOST_LISTED, counted, listed, times};
use crate::{Code, Diagnostic, EditReport, Span, Vector};

/// A note has a label for this many critical points, and counts the rest.
const MOST_LABELS: usize = 50;
/// What stands between the changes at one critical point.
const SEPARATOR: &str = "; ";

impl EditReport {
    /// What happens at the outcome's critical point with this index, in words.
    pub fn describe_critical_point(&self, index: usize) -> String {
        self.descriptions.get_or_init(|| describe_points(self)).get(index).cloned().unwrap_or_default()
    }
}

/// What happens at each critical point of an edit.
fn describe_points(report: &EditReport) -> Vec<String> {
    let points = &report.outcome.critical_points;
    let vanished = report.vanished();
    let mentions = points.iter().enumerate().flat_map(|(index, point)| {
        point.events.iter().flat_map(move |event| event.faces.iter().map(move |face| (*face, index)))
    });
    let ends = mentions.filter(|(face, _)| vanished.binary_search(face).is_ok()).collect();
    let mut describer =
        Describer { model: &report.before, names: FxHashMap::default(), ends, joined: FxHashSet::default() };
    points.iter().enumerate().map(|(index, point)| describer.point(index, point)).collect()
}

struct Describer<'a> {
    model: &'a Model,
    /// One large face may take part in thousands of events, and is named once.
    names: FxHashMap<FaceRef, String>,
    /// For each face that vanishes, the last critical point that it takes part in.
    ends: FxHashMap<FaceRef, usize>,
    /// The pairs of faces that have been said to meet so far.
    joined: FxHashSet<[FaceRef; 2]>,
}

impl Describer<'_> {
    fn name(&mut self, face: FaceRef) -> String {
        self.names.entry(face).or_insert_with(|| describe_face(self.model, face)).clone()
    }

    /// One place for each set of faces, and one sentence for all the places of which the same is to be said.
    fn point(&mut self, index: usize, point: &CriticalPoint) -> String {
        // Of the places where two faces meet, the least is named, whichever the kernel found first.
        let mut events: Vec<&CriticalEvent> = point.events.iter().collect();
        events.sort_by_key(|event| event.point.map(|part| (part / SAME_LENGTH).round() as i64));
        let (mut described, mut more) = (FxHashSet::default(), 0);
        let mut sentences: Vec<(String, Vec<String>)> = Vec::new();
        for event in events {
            let (faces, sentence) = self.event(index, event, point.t < 1.0);
            if !described.insert(faces) {
                continue;
            }
            let place = triple(event.point, PLACES);
            match sentences.iter().position(|(known, _)| *known == sentence) {
                Some(known) => sentences[known].1.push(place),
                None if sentences.len() < MOST_LISTED => sentences.push((sentence, vec![place])),
                None => more += 1,
            }
        }
        let write = |(sentence, mut places): (String, Vec<String>)| {
            places.dedup();
            format!("{sentence} at {}", listed(places, |place| place))
        };
        let rest = (more > 0).then(|| format!("and {}", counted(more, "more change")));
        sentences.into_iter().map(write).chain(rest).collect::<Vec<_>>().join(SEPARATOR)
    }

    /// The faces of an event, and what happens to them. Unless the edit `continues` past it, a hole only touches.
    fn event(&mut self, index: usize, event: &CriticalEvent, continues: bool) -> (Vec<FaceRef>, String) {
        let (model, is_new) = (self.model, event.change == Change::NewConnection);
        let gone: Vec<FaceRef> =
            event.faces.iter().copied().filter(|face| self.ends.get(face) == Some(&index)).collect();
        // Planes that face the same way can only meet by coming flush, whatever walls vanish between them.
        let normal = |face: FaceRef| model.face(face)?.normal().map(Vector::from);
        let are_level = |a, b| normal(a).zip(normal(b)).is_some_and(|(a, b)| (a - b).norm() <= SAME_DIRECTION);
        let (first, others) = match &event.faces[..] {
            &[a, b, ..] if !is_new && event.kind == EventKind::FaceContact && a != b && are_level(a, b) => {
                return (vec![a.min(b), a.max(b)], format!("{} comes flush with {}", self.name(a), self.name(b)));
            }
            _ if !is_new && !gone.is_empty() => {
                let names: Vec<String> = gone.iter().map(|face| self.name(*face)).collect();
                let verb = if gone.len() == 1 { "shrinks" } else { "shrink" };
                return (gone, format!("{} {verb} to nothing", listed(names, |name| name)));
            }
            [] => return (Vec::new(), "edges change".into()),
            [only] => return (vec![*only], format!("the edges of {} change", self.name(*only))),
            [first, others @ ..] => (*first, others),
        };
        // Of the faces at the point, name the one whose adjacency to the first has changed.
        let pair = |other: FaceRef| [first.min(other), first.max(other)];
        let met = others.iter().copied().find(|other| !is_new && self.joined.contains(&pair(*other)));
        let second = met
            .or_else(|| others.iter().copied().find(|other| model.share_edge(first, *other) != is_new))
            .unwrap_or(others[0]);
        self.joined.extend(is_new.then(|| pair(second)));
        let kind = |face| model.face(face).map(|face| face.kind());
        let is_bore = |face| {
            model
                .face(face)
                .is_some_and(|face| face.kind() == SurfaceKind::Cylinder && face.is_concave() && face.goes_round())
        };
        let (a, b) = (self.name(first), self.name(second));
        let are_planes = [first, second].map(|face| kind(face) == Some(SurfaceKind::Plane));
        let verb = match (event.kind, are_planes) {
            _ if !is_new => "separates from",
            (EventKind::FaceContact, [true, true]) => "comes flush with",
            (EventKind::EndIncidence, _) | (EventKind::FaceContact, [true, false]) => "reaches",
            _ if continues && is_bore(second) => "breaks into",
            _ if continues && is_bore(first) => "breaks out through",
            _ => "touches",
        };
        (pair(second).to_vec(), format!("{a} {verb} {b}"))
    }
}

/// One note for the edit. A single change is its message; several have a label each.
pub(crate) fn critical_note(report: &EditReport, span: Span) -> Option<Diagnostic> {
    let points = &report.outcome.critical_points;
    let (changes, happens) = if report.is_probe { ("would change", "would happen") } else { ("changes", "happens") };
    let first = points.first().map(|_| report.describe_critical_point(0))?;
    if points.len() == 1 && !first.contains(SEPARATOR) {
        let label = format!("this {happens} at {}", report.amount_at(points[0].t));
        return Some(Diagnostic::new(Code::CriticalPoint, first).label(span, label));
    }
    let message = format!("the topology {changes} {} during this edit", times(points.len()));
    let note = Diagnostic::new(Code::CriticalPoint, message);
    let note = points.iter().enumerate().take(MOST_LABELS).fold(note, |note, (index, point)| {
        note.label(span, format!("at {}: {}", report.amount_at(point.t), report.describe_critical_point(index)))
    });
    Some(match points.len().saturating_sub(MOST_LABELS) {
        0 => note,
        more => note.help(format!("`--json` lists the other {more} too")),
    })
}
