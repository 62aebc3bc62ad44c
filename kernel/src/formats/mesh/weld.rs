//! One solid's triangles with shared corners, joined as its faces are and not by position.
//!
//! Where a solid touches itself, its sheets have the same points but keep their own vertices, so the mesh is manifold.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::{FaceRef, MeshSolid};

#[derive(Default)]
pub(super) struct Welded {
    pub points: Vec<[f64; 3]>,
    /// Each with the index of its face in the solid.
    pub triangles: Vec<([u32; 3], usize)>,
}

/// The ends of a side, as what tells points apart exactly.
type Ends = [[u64; 3]; 2];

fn ends(from: [f64; 3], to: [f64; 3]) -> Ends {
    // Adding zero turns -0 into 0, whose bits differ.
    [from, to].map(|point| point.map(|x| (x + 0.0).to_bits()))
}

impl Welded {
    pub fn new(solid: &MeshSolid) -> Self {
        // Corner 3t + i is corner i of triangle t, and also stands for the side that leaves it.
        let (mut corners, mut owners) = (Vec::new(), Vec::new());
        let mut across = FxHashMap::<(FaceRef, Ends), FaceRef>::default();
        for (index, face) in solid.faces.iter().enumerate() {
            corners.extend(face.triangles.iter().flatten().map(|corner| face.points[*corner as usize]));
            owners.resize(corners.len() / 3, index);
            for edge in &face.edges {
                across.extend(edge.points.windows(2).map(|pair| ((face.face, ends(pair[0], pair[1])), edge.across)));
            }
        }
        let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
        let (mut same, mut twins) = (UnionFind::new(corners.len()), Vec::new());
        let mut waiting = FxHashMap::<([FaceRef; 2], Ends), Vec<usize>>::default();
        for side in 0..corners.len() {
            let (face, [from, to]) = (solid.faces[owners[side / 3]].face, ends(corners[side], corners[next(side)]));
            let other = across.get(&(face, [from, to])).copied().unwrap_or(face);
            match waiting.get_mut(&([other, face], [to, from])).and_then(Vec::pop) {
                Some(twin) => twins.push([side, twin]),
                None => waiting.entry(([face, other], [from, to])).or_default().push(side),
            }
        }
        // A sliver's triangles may not follow its border, and then only their points tell what they meet.
        let mut left: Vec<usize> = waiting.into_values().flatten().collect();
        left.sort_unstable();
        let mut waiting = FxHashMap::<Ends, Vec<usize>>::default();
        for side in left {
            let [from, to] = ends(corners[side], corners[next(side)]);
            match waiting.get_mut(&[to, from]).and_then(Vec::pop) {
                Some(twin) => twins.push([side, twin]),
                None => waiting.entry([from, to]).or_default().push(side),
            }
        }
        for &[side, twin] in &twins {
            same.union(side, next(twin));
            same.union(next(side), twin);
        }

        let (mut welded, mut indices) = (Self::default(), vec![None; corners.len()]);
        let mut index = |corner: usize| {
            *indices[same.find_mut(corner)].get_or_insert_with(|| {
                welded.points.push(corners[corner]);
                welded.points.len() as u32 - 1
            })
        };
        let vertices: Vec<u32> = (0..corners.len()).map(&mut index).collect();
        let middles = welded.part_doubled_sides(&twins, |side| [vertices[side], vertices[next(side)]]);
        for (triangle, owner) in owners.into_iter().enumerate() {
            let sides = [0, 1, 2].map(|corner| 3 * triangle + corner);
            let mut fan = vec![sides.map(|side| vertices[side])];
            for (side, middle) in sides.into_iter().filter_map(|side| Some((side, *middles.get(&side)?))) {
                split(&mut fan, [vertices[side], vertices[next(side)]], middle);
            }
            welded.triangles.extend(fan.into_iter().map(|triangle| (triangle, owner)));
        }
        welded
    }

    /// Two sheets that touch along a line may still join at both its ends. Gives the second a vertex half-way, and
    /// returns that for each of its two sides.
    fn part_doubled_sides(&mut self, twins: &[[usize; 2]], ends: impl Fn(usize) -> [u32; 2]) -> FxHashMap<usize, u32> {
        let (mut seen, mut middles) = (rustc_hash::FxHashSet::default(), FxHashMap::default());
        for pair in twins {
            let [a, b] = ends(pair[0]);
            if !seen.insert([a.min(b), a.max(b)]) {
                middles.extend(pair.map(|side| (side, self.points.len() as u32)));
                self.points
                    .push([0, 1, 2].map(|axis| self.points[a as usize][axis].midpoint(self.points[b as usize][axis])));
            }
        }
        middles
    }
}

/// Splits the triangle that has this side at a vertex on it.
fn split(fan: &mut Vec<[u32; 3]>, [from, to]: [u32; 2], middle: u32) {
    let apex = |triangle: &[u32; 3]| {
        (0..3).find(|i| [triangle[*i], triangle[(i + 1) % 3]] == [from, to]).map(|i| triangle[(i + 2) % 3])
    };
    if let Some((index, apex)) = fan.iter().enumerate().find_map(|(index, triangle)| Some((index, apex(triangle)?))) {
        fan[index] = [from, middle, apex];
        fan.push([middle, to, apex]);
    }
}
