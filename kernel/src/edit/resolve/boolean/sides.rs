//! On which sides of each cell there is material.

use std::cell::LazyCell;

use petgraph::unionfind::UnionFind;

use crate::brep::{Border, FaceId};
use crate::edit::resolve::arrangement::Arrangement;
use crate::edit::resolve::scene::Scene;
use crate::geometry::effort::{self, Spent};
use crate::geometry::{Point, Span};

/// How many of a cell's longest segments, and how many ever shorter steps inward from each, are tried for a point.
const TRIES: (usize, i32) = (3, 7);
/// No simple fraction, so as to miss the places where features line up.
const ALONG: f64 = 0.437;

/// The value of each cell in the tool, or in the body. It follows from their edges alone.
pub(super) fn values(scene: &Scene, arrangement: &Arrangement, of_tool: bool) -> Vec<i8> {
    let Arrangement { groups, network, cells, .. } = arrangement;
    let mut regions = UnionFind::new(cells.iter().map(|cells| cells.count).sum());
    let mut marks = Vec::new();
    for (index, group) in groups.all.iter().enumerate() {
        let faces = || group.faces.iter().filter(|(face, _)| scene.moves(*face) == of_tool);
        for &segment in &cells[index].segments {
            let ([left, right], marked) = (arrangement.beside(segment, index), marks.len());
            for piece in &network.segments[segment].pieces {
                let candidate = &network.candidates[piece.candidate];
                for &(face, sign) in faces().filter(|it| candidate.edge.is_some() && candidate.faces.contains(&it.0)) {
                    let walks_forward = (candidate.faces[0] == face) == network.is_forward(*piece);
                    marks.push((if walks_forward == (sign > 0) { left } else { right }, sign));
                }
            }
            if marks.len() == marked {
                regions.union(left, right);
            }
        }
        let whole = faces().filter(|(face, _)| cells[index].count > 0 && scene.before().faces[*face].loops.is_empty());
        marks.extend(whole.map(|(_, sign)| (arrangement.first_cell[index], *sign)));
    }
    let region = regions.into_labeling();
    let mut values = vec![0; region.len()];
    marks.into_iter().for_each(|(cell, sign)| values[region[cell]] = sign);
    region.iter().map(|region| values[*region]).collect()
}

/// The values that cells have in the result, given those in the body and in the tool. A sliver that holds no clear
/// point is left out: its neighbours decide.
pub(super) fn known(
    scene: &Scene,
    arrangement: &Arrangement,
    [in_body, in_tool]: [&[i8]; 2],
    subtracts: bool,
) -> Result<Vec<(usize, i8)>, Spent> {
    let body = scene.before();
    let (tool, rest): (Vec<FaceId>, Vec<FaceId>) = body.faces.ids().partition(|face| scene.moves(*face));
    let mut known = Vec::new();
    for (index, cells) in arrangement.cells.iter().enumerate() {
        let span = |half: usize| &arrangement.network.segments[cells.segments[half / 2]].span;
        let border = LazyCell::new(|| Border::new((0..cells.segments.len()).map(|i| span(2 * i).clone())));
        let mut rims = vec![Vec::new(); cells.count];
        cells.cell.iter().enumerate().for_each(|(half, cell)| rims[*cell].push(half));
        for (local, rim) in rims.into_iter().enumerate() {
            effort::check()?;
            let cell = arrangement.first_cell[index] + local;
            // The edges of faces that take no part are clear of the tool.
            let is_clear = rim.iter().any(|half| arrangement.rules[cells.segments[half / 2]].required);
            if is_clear || (in_body[cell], in_tool[cell]) == (0, 0) {
                known.push((cell, in_body[cell]));
                continue;
            }
            // Whether there is material behind the cell and in front of it. A tool that subtracts is inside out.
            let sides = |value: i8, faces: &[FaceId], inside_out: bool| match value {
                0 => inner_points(arrangement, index, &rim, &border)
                    .find_map(|point| body.encloses(faces, point))
                    .map(|within| [within != inside_out; 2]),
                _ => Some([value > 0, value < 0]),
            };
            if let Some((a, b)) = sides(in_body[cell], &rest, false).zip(sides(in_tool[cell], &tool, subtracts)) {
                let [behind, ahead] = [0, 1].map(|i| if subtracts { a[i] && b[i] } else { a[i] || b[i] });
                known.push((cell, i8::from(behind) - i8::from(ahead)));
            }
        }
    }
    Ok(known)
}

/// Points well within the cell of a group that has the half-edges `rim`. The `border` has all the group's segments.
fn inner_points<'a>(
    arrangement: &'a Arrangement,
    group: usize,
    rim: &[usize],
    border: &'a Border,
) -> impl Iterator<Item = Point> + 'a {
    let (cells, group) = (&arrangement.cells[group], &arrangement.groups.all[group]);
    let segment = |half: usize| &arrangement.network.segments[cells.segments[half / 2]];
    let walked = |&half: &usize| if half % 2 == 0 { segment(half).span.clone() } else { segment(half).span.reversed() };
    let mut spans: Vec<(f64, Span)> = rim.iter().map(walked).map(|span| (span.length(), span)).collect();
    spans.sort_by(|a, b| b.0.total_cmp(&a.0));
    spans.truncate(TRIES.0);
    let cell = cells.cell[rim[0]];
    let tries = (0..spans.len() * TRIES.1 as usize).map(move |i| {
        let ((length, span), rung) = (&spans[i % spans.len()], (i / spans.len()) as i32);
        let (point, step) = (span.point(ALONG), length / 4f64.powi(rung + 2));
        (group.surface.project(point + group.up(point).cross(&span.heading(ALONG)) * step), step)
    });
    tries.filter_map(move |(point, step)| {
        let (index, left, distance) = border.facing(point, |at| group.up(at))?;
        let is_clear = distance > (step / 4.0).max(4.0 * segment(2 * index).gap);
        (is_clear && cells.cell[2 * index + usize::from(!left)] == cell).then_some(point)
    })
}
