//! Points inside a curved face: first a grid, then the middle of any side that is still too far from the surface.

use spade::handles::DirectedEdgeHandle;
use spade::{CdtEdge, Point2, PositionInTriangulation, Triangulation};

use super::fineness::Fineness;
use super::layout::{Layout, Node};
use super::tiling::{Corner, Tiling};
use crate::geometry::effort;

/// Each round quarters the error, so only a crease or a sloppy edge is left after these.
const MOST_ROUNDS: usize = 8;
/// The most points in one face, which bounds the work at any tolerance.
const MOST_POINTS: usize = 1 << 20;
/// How many steps a grid point keeps from the border, to leave room for well-shaped triangles.
const CLEARANCE: f64 = 0.3;

type Side<'a> = DirectedEdgeHandle<'a, Corner, (), CdtEdge<()>, ()>;

pub(super) fn refine(tiling: &mut Tiling, layout: &Layout, fineness: Fineness) {
    if layout.is_flat() {
        return;
    }
    insert(tiling, layout, grid(tiling, layout));
    for _ in 0..MOST_ROUNDS {
        let sides = tiling.triangulation.undirected_edges().map(|side| side.as_directed());
        let sides = effort::until_cancelled(sides).filter(|side| is_inner(tiling, *side));
        let nodes: Vec<_> = sides.filter_map(|side| middle(side, layout, fineness)).collect();
        if nodes.is_empty() || tiling.triangulation.num_vertices() > MOST_POINTS {
            break;
        }
        insert(tiling, layout, nodes);
    }
}

fn is_inner(tiling: &Tiling, side: Side) -> bool {
    !side.is_constraint_edge() && [side, side.rev()].iter().any(|side| tiling.inside[side.face().index()])
}

fn insert(tiling: &mut Tiling, layout: &Layout, nodes: Vec<Node>) {
    for node in effort::until_cancelled(&nodes) {
        // A point on one side of a closed window is on the other too.
        let twins = (0..2).filter(|&axis| layout.wraps(axis) && [0.0, layout.size[axis]].contains(&node.place[axis]));
        let twins = twins.map(|axis| {
            let mut twin = *node;
            twin.place[axis] = layout.size[axis] - node.place[axis];
            twin
        });
        for node in twins.chain([*node]) {
            let free = match tiling.triangulation.locate(node.place.into()) {
                PositionInTriangulation::OnFace(_) => true,
                PositionInTriangulation::OnEdge(side) => !tiling.triangulation.is_constraint_edge(side.as_undirected()),
                _ => false,
            };
            if free && tiling.triangulation.insert(Corner { node, across: [None; 2] }).is_err() {
                break;
            }
        }
    }
    if !nodes.is_empty() {
        tiling.classify();
    }
}

/// The grid's points that are in the face and clear of its border.
fn grid(tiling: &Tiling, layout: &Layout) -> Vec<Node> {
    let triangulation = &tiling.triangulation;
    let inner = || triangulation.inner_faces().filter(|face| tiling.inside[face.index()]);
    let [us, vs] = [0, 1].map(|axis| {
        let places = inner().flat_map(|face| face.vertices()).map(|vertex| vertex.data().node.place[axis]);
        let (low, high) = places.fold((f64::INFINITY, 0f64), |(low, high), x| (low.min(x), high.max(x)));
        let within = |&line: &f64| (low < line && line < high) || (line == 0.0 && low == 0.0 && layout.wraps(axis));
        layout.lines[axis].iter().copied().filter(within).collect::<Vec<_>>()
    });
    let fits = |place: &[f64; 2]| {
        let at = Point2::from(*place);
        let face = match triangulation.locate(at) {
            PositionInTriangulation::OnFace(face) => Some(triangulation.face(face)),
            PositionInTriangulation::OnEdge(side) => {
                let side = triangulation.directed_edge(side);
                side.face().as_inner().or(side.rev().face().as_inner())
            }
            _ => None,
        };
        let clear = |side: Side| {
            let beyond = side.rev();
            let near =
                |side: &Side| side.is_constraint_edge() && side.as_undirected().distance_2(at) < CLEARANCE.powi(2);
            side.from().position().distance_2(at) >= CLEARANCE.powi(2)
                && ![side, beyond.next(), beyond.prev()].iter().any(near)
        };
        face.is_some_and(|face| tiling.inside[face.index()] && face.adjacent_edges().into_iter().all(clear))
    };
    let thinning = ((us.len() * vs.len()) as f64 / MOST_POINTS as f64).sqrt().ceil().max(1.0) as usize;
    let places = us.iter().step_by(thinning).flat_map(|&u| vs.iter().step_by(thinning).map(move |&v| [u, v]));
    let mut nodes: Vec<_> =
        effort::until_cancelled(places).filter(fits).enumerate().map(|(i, place)| (i, layout.node(place))).collect();
    // Row by row, each point would flip a long fan of sides. Coarse to fine, it flips a few.
    nodes.sort_by_key(|(i, _)| std::cmp::Reverse(i.wrapping_mul(0x9e37_79b9).rotate_right(29).trailing_zeros()));
    nodes.into_iter().map(|(_, node)| node).collect()
}

/// The point at which a side should be split, if it should.
fn middle(side: Side, layout: &Layout, fineness: Fineness) -> Option<Node> {
    /// A triangle's middle is up to a third farther from the surface than its sides are.
    const SHARE: f64 = 0.75;
    /// A side that spans more steps than this turns too far, however small its face is.
    const LONGEST: f64 = 2.5;
    let [from, to] = side.vertices().map(|vertex| *vertex.data());
    let (a, b) = (from.node, to.node);
    if a.point == b.point && (a.place[0] - b.place[0]).abs().max((a.place[1] - b.place[1]).abs()) < 1.0 {
        return None;
    }
    let place = [0, 1].map(|axis| a.place[axis].midpoint(b.place[axis]));
    // From a pole, the straight way is along the other end's meridian.
    let meridian = match (layout.pole_at(a.place), layout.pole_at(b.place)) {
        (Some(_), Some(_)) if a.place[1] == b.place[1] => return None,
        (Some(_), None) => b.place[0],
        (None, Some(_)) => a.place[0],
        _ => place[0],
    };
    let on = layout.node([meridian, place[1]]);
    let off = |node: Node, normal| (node.point - layout.node(node.place).point).dot(normal);
    let normal = layout.normal(on.place);
    let sag = (nalgebra::center(&a.point, &b.point) - on.point).dot(&normal);
    let limit = fineness.tolerance * SHARE;
    // No point inside can mend an edge that is itself off the surface.
    let sags = sag.abs() > limit && (sag - off(a, &normal).midpoint(off(b, &normal))).abs() > limit;
    let long = (0..2).any(|axis| (a.place[axis] - b.place[axis]).abs() > LONGEST)
        && layout.normal(a.place).angle(&layout.normal(b.place)).max(normal.angle(&layout.normal(a.place)) * 2.0)
            > LONGEST * super::fineness::TURN;
    // The face across might make the same short cut, and four triangles would then share it.
    let shared = from.across.iter().flatten().any(|face| to.across.contains(&Some(*face)))
        && !side.is_outer_edge()
        && !side.rev().is_outer_edge();
    (sags || long || shared).then(|| layout.node(place))
}
