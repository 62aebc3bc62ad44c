//! A step that could not be resolved, as lines in Wavefront OBJ, which most 3D programs open.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::arrangement::Arrangement;
use super::scene::Scene;
use crate::geometry::{Point, Span, Vector};

/// The half-length of the arms of the cross that marks the fault, in millimetres.
const MARK: f64 = 0.5;

/// Hands the step to whoever listens for `pushpull::dump`.
pub(super) fn offer(scene: &Scene, arrangement: &Arrangement, fault: Option<Point>) {
    tracing::debug!(target: "pushpull::dump", obj = text(scene, arrangement, fault));
}

/// An object for each edge of the body before the step, for each segment of the curve network, and for the fault.
fn text(scene: &Scene, arrangement: &Arrangement, fault: Option<Point>) -> String {
    let points = |span: &Span| span.sample_points().collect::<Vec<_>>();
    let edges = scene.before().edges.iter();
    let edges = edges
        .map(|(id, edge)| (format!("edge{}_faces{}_{}", id.0, edge.faces[0].0, edge.faces[1].0), points(&edge.span)));
    let segments = arrangement.network.segments.iter().enumerate().map(|(index, segment)| {
        let faces = segment.groups.iter().map(|group| arrangement.groups.all[*group].faces[0].0.0.to_string());
        let ([from, to], faces) = (segment.nodes, faces.collect::<Vec<_>>().join("_"));
        (format!("segment{index}_nodes{from}_{to}_faces{faces}\n# {}", rule(arrangement, index)), points(&segment.span))
    });
    let arms = fault
        .into_iter()
        .flat_map(|at| (0..3).map(move |i| vec![at - Vector::ith(i, MARK), at + Vector::ith(i, MARK)]));
    let (mut text, mut count) = (String::new(), 0);
    for face in arrangement.groups.faces() {
        let (reversed, moves) = (scene.before().faces[face].reversed, scene.moves(face));
        let surface = scene.stage.surface(face);
        let surface = if surface.frame().is_some() { format!("{surface:?}") } else { "free-form".into() };
        _ = writeln!(text, "# face{} reversed={reversed} moves={moves} {surface}", face.0);
    }
    for (name, points) in edges.chain(segments).chain(arms.map(|arm| ("fault".into(), arm))) {
        _ = writeln!(text, "o {name}");
        points.iter().for_each(|point| _ = writeln!(text, "v {} {} {}", point.x, point.y, point.z));
        let indices: String = (1..=points.len()).map(|index| format!(" {}", count + index)).collect();
        _ = writeln!(text, "l{indices}");
        count += points.len();
    }
    text
}

/// What a segment asks of the cells beside it, and what continuity has fixed of those.
fn rule(arrangement: &Arrangement, index: usize) -> String {
    let (rule, segment) = (&arrangement.rules[index], &arrangement.network.segments[index]);
    let cell = |cell: usize| {
        let known = arrangement.known.iter().filter(|(other, _)| *other == cell).map(|(_, value)| *value);
        let values: String = known.collect::<BTreeSet<_>>().iter().map(|value| format!("={value}")).collect();
        format!("c{cell}{values}")
    };
    let sides: Vec<String> = rule.sides.iter().map(|[left, right]| cell(*left) + "|" + &cell(*right)).collect();
    let edges: Vec<u32> =
        segment.candidates(&arrangement.network.candidates).filter_map(|it| Some(it.edge?.0)).collect();
    let required = if rule.required { " required" } else { "" };
    format!("{} edges={edges:?} outside={:?} gap={:.0e}{required}", sides.join(" "), rule.outside, segment.gap)
}
