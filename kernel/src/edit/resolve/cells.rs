//! The cells into which the segments cut one surface group.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::bands::Bands;
use super::groups::SurfaceGroup;
use super::network::Network;
use crate::brep::{Border, departures};
use crate::geometry::{Aabb, Frame, Point, Span, Surface, cyclic, overlaps, tolerance};

/// Segment `i` of a surface group has the half-edge `2 i` along it and `2 i + 1` against it, each with its cell on its
/// left.
pub(super) struct Cells {
    /// The network's index of each of the surface group's segments.
    pub segments: Vec<usize>,
    /// The half-edge that follows each round its cell.
    pub next: Vec<usize>,
    /// The cell of each half-edge.
    pub cell: Vec<usize>,
    pub count: usize,
    /// The cells that go on for ever.
    pub unbounded: Vec<usize>,
}

/// A connected part of the surface group's segments.
struct Island {
    members: Vec<usize>,
    border: Border,
    bounds: Aabb,
    /// A point on it.
    point: Point,
}

/// For each island, the cycle of it that a cell lies in; those left out have the cell on their outside.
type Address = Vec<(usize, usize)>;

impl Cells {
    pub fn new(network: &Network, group: &SurfaceGroup, segments: Vec<usize>) -> Self {
        let span = |half: usize| {
            let span = &network.segments[segments[half / 2]].span;
            if half.is_multiple_of(2) { span.clone() } else { span.reversed() }
        };
        let next = successors(network, group, &segments, &span);
        let (mut cycles, mut parts) = (UnionFind::new(next.len()), UnionFind::new(segments.len()));
        for (half, &onward) in next.iter().enumerate() {
            cycles.union(half, onward);
            parts.union(half / 2, onward / 2);
        }
        let cycle = cycles.into_labeling();

        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        (0..segments.len()).for_each(|i| members.entry(parts.find(i)).or_default().push(i));
        let islands: Vec<Island> = members.into_values().map(|members| Island::new(members, &span)).collect();
        let facing = |island: &Island, point: Point| {
            let (index, left, _) = island.border.facing(point, |at| group.up(at))?;
            Some(cycle[2 * island.members[index] + usize::from(!left)])
        };

        // In a plane an island can hold only what is within its box, which spares a plate's holes from asking each
        // other.
        let far = far_points(&group.surface, islands.iter().fold(Aabb::EMPTY, |all, island| all.union(island.bounds)));
        let flat = matches!(group.surface, Surface::Plane(_));
        let outside: Vec<Option<usize>> = islands.iter().map(|island| facing(island, *far.first()?)).collect();
        let bands = Bands::new(&group.surface, &cycle, &next, &span);
        let entry = |island: usize, cycle: usize| {
            (Some(cycle) != outside[island] && !bands.wraps(cycle)).then_some((island, cycle))
        };
        let everywhere = Aabb::of([Point::origin()]).grown(f64::MAX.sqrt() / 4.0);
        let holds: Vec<Aabb> = islands.iter().map(|island| if flat { island.bounds } else { everywhere }).collect();
        let mut around: Vec<Address> = vec![Vec::new(); islands.len()];
        for (i, other) in overlaps(&islands.iter().map(|island| Aabb::of([island.point])).collect::<Vec<_>>(), &holds) {
            if i != other {
                around[i].extend(facing(&islands[other], islands[i].point).and_then(|cycle| entry(other, cycle)));
            }
        }

        let mut cells: BTreeMap<(Address, Option<usize>), usize> = BTreeMap::new();
        let mut cell_of_cycle = BTreeMap::new();
        for (i, island) in islands.iter().enumerate() {
            for half in island.members.iter().flat_map(|member| [2 * member, 2 * member + 1]) {
                cell_of_cycle.entry(cycle[half]).or_insert_with(|| {
                    let mut address = around[i].clone();
                    address.extend(entry(i, cycle[half]));
                    address.sort_unstable();
                    let band = bands.beside(if island.members.iter().any(|member| bands.holds(*member)) {
                        Some(cycle[half])
                    } else {
                        bands.facing(island.point, group).map(|half| cycle[half])
                    });
                    let count = cells.len();
                    *cells.entry((address, band)).or_insert(count)
                });
            }
        }
        let address = |point: Point| -> Address {
            islands.iter().enumerate().filter_map(|(i, island)| entry(i, facing(island, point)?)).collect()
        };
        let ends = open_ends(&group.surface, (0..segments.len()).map(|i| span(2 * i)));
        let unbounded = far.iter().chain(&ends).filter_map(|it| cells.get(&(address(*it), None)).copied()).collect();
        Self {
            cell: cycle.iter().map(|cycle| cell_of_cycle[cycle]).collect(),
            next,
            count: cells.len(),
            unbounded,
            segments,
        }
    }
}

/// For each half-edge, the one that follows it round its cell.
fn successors(
    network: &Network,
    group: &SurfaceGroup,
    segments: &[usize],
    span: &impl Fn(usize) -> Span,
) -> Vec<usize> {
    let mut leaving: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for half in 0..2 * segments.len() {
        leaving.entry(network.segments[segments[half / 2]].nodes[half % 2]).or_default().push(half);
    }
    let mut next = vec![0; 2 * segments.len()];
    for (node, mut halves) in leaving {
        if halves.len() > 2 {
            let point = network.nodes[node].point;
            let frame = Frame::along(point, group.up(point));
            let rays = departures(&halves.iter().map(|&half| span(half)).collect::<Vec<_>>());
            let mut turns: Vec<_> =
                rays.iter().map(|ray| ray.dot(&frame.y).atan2(ray.dot(&frame.x))).zip(halves).collect();
            turns.sort_by(|a, b| a.0.total_cmp(&b.0));
            halves = turns.into_iter().map(|(_, half)| half).collect();
        }
        // Keeping the cell on the left means leaving by the first way clockwise from the way back.
        for (clockwise, back) in cyclic::pairs(&halves) {
            next[back ^ 1] = *clockwise;
        }
    }
    next
}

impl Island {
    fn new(members: Vec<usize>, span: &impl Fn(usize) -> Span) -> Self {
        let spans: Vec<Span> = members.iter().map(|member| span(2 * member)).collect();
        let longest = spans.iter().max_by(|a, b| a.length().total_cmp(&b.length()));
        let point = longest.map_or_else(Point::origin, |span| span.point(0.43));
        let bounds =
            spans.iter().fold(Aabb::EMPTY, |bounds, span| bounds.union(span.bounds())).grown(tolerance::KNIT * 100.0);
        Self { members, border: Border::new(spans), bounds, point }
    }
}

/// A point toward each open end of a surface, well beyond a box.
fn far_points(surface: &Surface, bounds: Aabb) -> Vec<Point> {
    let (u, v) = surface.parameters(bounds.center());
    let far = 3.0 * bounds.diagonal();
    match surface {
        _ if bounds.is_empty() => Vec::new(),
        Surface::Plane(_) => vec![surface.eval(u + 0.77 * far, v + 0.59 * far).0],
        Surface::Cylinder { .. } => vec![surface.eval(u + 0.1, v + far).0, surface.eval(u + 0.1, v - far).0],
        Surface::Cone { .. } => vec![surface.eval(u + 0.1, v + far).0],
        _ => Vec::new(),
    }
}

/// For a free-form surface that closes one way only, as a sleeve does, a point beyond some spans at each of its ends.
fn open_ends(surface: &Surface, spans: impl Iterator<Item = Span>) -> Vec<Point> {
    /// The points at which each span is placed on the surface.
    const PLACES: u32 = 8;
    /// How far beyond the surface's own end, as a share of its length. An extension is not to be trusted much farther.
    const BEYOND: f64 = 0.1;
    let Surface::Freeform(sleeve) = surface else { return Vec::new() };
    let axis = match sleeve.periods() {
        _ if surface.is_tube() || sleeve.poles() != [[None; 2]; 2] => return Vec::new(),
        [None, Some(_)] => 0,
        [Some(_), None] => 1,
        _ => return Vec::new(),
    };
    let points = spans.flat_map(|span| (0..PLACES).map(move |i| span.point(f64::from(i) / f64::from(PLACES))));
    let places: Vec<[f64; 2]> = points.map(|point| surface.parameters(point).into()).collect();
    let Some(&first) = places.first() else { return Vec::new() };
    let own = <[f64; 2]>::from(sleeve.domain()[axis]).into_iter().filter(|end| end.is_finite());
    let along = places.iter().map(|place| place[axis]).chain(own);
    let (low, high) = along.fold((first[axis], first[axis]), |(low, high), at| (low.min(at), high.max(at)));
    // A straight sweep has no ends of its own, and its parameter is a length.
    let beyond = if sleeve.domain()[axis].0.is_finite() { BEYOND * (high - low) } else { 1.0 + (high - low) };
    let at = |end: f64| if axis == 0 { surface.eval(end, first[1]).0 } else { surface.eval(first[0], end).0 };
    vec![at(low - beyond), at(high + beyond)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brep::samples::ring;
    use crate::geometry::{Curve, Freeform, Spline, Vector};

    #[test]
    fn a_sleeve_is_open_beyond_both_its_ends() {
        let rod = [0.0, 10.0].map(|z| Point::new(3.0, 0.0, z)).to_vec();
        let rod = Curve::Spline(Spline::new(1, vec![0.0, 0.0, 1.0, 1.0], rod, None).unwrap().into());
        let sleeve = Surface::Freeform(Freeform::revolution(rod, Point::origin(), Vector::z()).unwrap());
        let ends = open_ends(&sleeve, [ring(3.0, 10.0)].into_iter());
        assert!(ends.len() == 2 && ends[0].z < -0.5 && ends[1].z > 10.5, "{ends:?}");
    }
}
