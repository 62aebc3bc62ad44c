//! Meshes of parts that touch themselves, and of small solids in large models.

use std::collections::BTreeSet;

use pushpull_kernel::{Cancel, CopyStep, Edit};

use super::*;

#[test]
fn the_3mf_of_a_solid_that_touches_itself_is_manifold() {
    for (text, point, by, volume) in [
        (cube(), BORE, [3.0, 0.0, 0.0], CUBE_VOLUME),
        (support::plate(1, |_| 4.0), BORE, [3.0, 0.0, 0.0], 1000.0 - 24.0 * PI),
        (example("cavity"), [20.0, 15.0, 15.0], [0.0, 0.0, 5.0], 24000.0 - 500.0 * PI / 3.0),
    ] {
        let bytes = edit(&load(text), point, Action::Translate(by)).model.mesh(None).to_3mf().unwrap();
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
        let xml = std::io::read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap();
        let rows = |tag: &'static str| {
            let lines = xml.lines().filter(move |line| line.starts_with(tag));
            lines.map(|line| [1, 3, 5].map(|i| line.split('"').nth(i).unwrap().parse::<f64>().unwrap()))
        };
        let points: Vec<nalgebra::Vector3<f64>> = rows("<vertex ").map(Into::into).collect();
        let triangles: Vec<[usize; 3]> = rows("<triangle ").map(|row| row.map(|index| index as usize)).collect();
        let sides: BTreeSet<_> = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        assert!(sides.len() == 3 * triangles.len() && sides.iter().all(|&[a, b]| sides.contains(&[b, a])));
        let meshed: f64 = triangles.iter().map(|&[a, b, c]| points[a].dot(&points[b].cross(&points[c])) / 6.0).sum();
        assert!((meshed / volume - 1.0).abs() < 2e-3, "{meshed} is not {volume}");
    }
}

#[test]
fn a_small_solid_in_a_large_model_gets_few_triangles() {
    let alone = load(example("soap"));
    let copy = Action::Copy { step: CopyStep::Translate([5000.0, 0.0, 0.0]), count: 1 };
    let pair = alone.apply(&Edit::new(alone.faces().map(|it| it.reference()).collect(), copy), &Cancel::default());
    let [alone, pair] = [alone, pair.unwrap().model]
        .map(|model| model.mesh(None).solids[0].faces.iter().map(|face| face.triangles.len()).sum::<usize>());
    assert!(2 * pair < alone, "{pair} triangles, and {alone} alone");
}
