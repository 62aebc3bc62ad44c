//! Closes whatever gaps are left between a face's triangles and its border.
//!
//! A sound face has none. They come of borders that cross or touch themselves in the chart, as those of slivers and of
//! sloppy files do, and are no wider than that fault.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::facets::{Facets, bits};
use crate::geometry::{Point, Vector};

pub(super) fn stitch(facets: &mut Facets, normal: impl Fn(Point) -> Vector) {
    let Facets { points, normals, triangles, borders } = facets;
    let mut known = FxHashMap::with_capacity_and_hasher(points.len(), Default::default());
    let same: Vec<u32> =
        (0..).zip(&*points).map(|(index, point)| *known.entry(bits(*point)).or_insert(index)).collect();
    let mut owed = FxHashMap::<[u32; 2], i32>::with_capacity_and_hasher(triangles.len() * 2, Default::default());
    let mut owe = |from: u32, to: u32| *owed.entry([from.min(to), from.max(to)]).or_default() += to.cmp(&from) as i32;
    for triangle in &*triangles {
        let [a, b, c] = triangle.map(|index| same[index as usize]);
        [(b, a), (c, b), (a, c)].into_iter().for_each(|(from, to)| owe(from, to));
    }
    for pair in borders.iter().flat_map(|border| border.windows(2)) {
        let [from, to] = [pair[0], pair[1]].map(|point| {
            *known.entry(bits(point)).or_insert_with(|| {
                points.push(point);
                normals.push(normal(point));
                points.len() as u32 - 1
            })
        });
        owe(from, to);
    }
    let mut onward = BTreeMap::<u32, Vec<u32>>::new();
    for (&[a, b], &count) in owed.iter().filter(|(_, count)| **count != 0) {
        let (from, to) = if count > 0 { (a, b) } else { (b, a) };
        onward.entry(from).or_default().extend(std::iter::repeat_n(to, count.unsigned_abs() as usize));
    }
    // As many owed sides leave each point as arrive, so any walk along them closes.
    while let Some((&start, _)) = onward.first_key_value() {
        let mut walk = vec![start];
        while let Some(next) = walk.last().and_then(|last| onward.get_mut(last)?.pop()) {
            match walk.iter().position(|&index| index == next) {
                Some(at) => fill(walk.drain(at + 1..).chain([next]).collect(), points, triangles),
                None => walk.push(next),
            }
        }
        onward.remove(&start);
    }
}

/// Fills a narrow gap by cutting off, again and again, the corner that leaves the shortest side.
fn fill(mut gap: Vec<u32>, points: &[Point], triangles: &mut Vec<[u32; 3]>) {
    while gap.len() >= 3 {
        let corner = |i: usize| [gap[(i + gap.len() - 1) % gap.len()], gap[i], gap[(i + 1) % gap.len()]];
        let length = |i: &usize| (points[corner(*i)[0] as usize] - points[corner(*i)[2] as usize]).norm_squared();
        let shortest = (0..gap.len()).min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
        triangles.push(corner(shortest));
        gap.remove(shortest);
    }
}
