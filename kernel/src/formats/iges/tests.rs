use std::f64::consts::PI;
use std::fmt::Write;

use crate::geometry::{Point, Surface};
use crate::{Model, ReadCause};

/// Writes an IGES file. Entities are given as their parameters, and known by their directory numbers.
#[derive(Clone, Default)]
struct Writer {
    /// The parameters, the form, the matrix and the colour.
    entities: Vec<(String, [i64; 3])>,
}

const MM: &str = "1.,2,2HMM";

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

impl Writer {
    fn with(&mut self, parameters: String, fields: [i64; 3]) -> i64 {
        self.entities.push((parameters, fields));
        2 * self.entities.len() as i64 - 1
    }

    fn add(&mut self, parameters: String) -> i64 {
        self.with(parameters, [0; 3])
    }

    fn text(&self, units: &str) -> String {
        let mut text = format!("{:72}S{:7}\n", "", 1);
        let _ = writeln!(text, "{:72}G{:7}", format!(",,4Hpart,,4Htest,,32,38,6,308,15,,{units},1,1.,,1D-3;"), 1);
        let (mut parameters, mut count) = (String::new(), 0);
        for (index, (values, [form, matrix, colour])) in self.entities.iter().enumerate() {
            let (kind, id, first) = (values.split(',').next().unwrap(), 2 * index + 1, count + 1);
            for line in format!("{values};").as_bytes().chunks(64) {
                count += 1;
                let _ = writeln!(parameters, "{:64}{id:8}P{count:7}", str::from_utf8(line).unwrap());
            }
            let _ = writeln!(text, "{kind:>8}{first:8}{:32}{matrix:8}{:8}00000000D{id:7}", "", "");
            let _ = writeln!(text, "{kind:>8}{:8}{colour:8}{:8}{form:8}{:32}D{:7}", "", count + 1 - first, "", id + 1);
        }
        text + &parameters + &format!("{:72}T{:7}\n", "", 1)
    }

    fn read(&self) -> Model {
        Model::read(self.text(MM).into()).unwrap()
    }

    fn path(&mut self, corners: &[[f64; 3]]) -> i64 {
        let ends = corners.iter().zip(corners.iter().cycle().skip(1));
        let lines: Vec<_> = ends.map(|(a, b)| self.add(format!("110,{},{}", list(a), list(b)))).collect();
        self.add(format!("102,{},{}", lines.len(), list(lines)))
    }

    fn trimmed(&mut self, surface: i64, curves: &[i64]) -> i64 {
        let bounds: Vec<_> = curves.iter().map(|curve| self.add(format!("142,0,{surface},0,{curve},2"))).collect();
        self.add(format!("144,{surface},1,{},{}", bounds.len() - 1, list(bounds)))
    }

    /// Six loose faces, of which half look inward. `holes` are curves in the bottom and the top.
    fn block(&mut self, low: f64, high: f64, holes: Option<[i64; 2]>) -> Vec<i64> {
        let mut faces = Vec::new();
        for (axis, (end, level)) in
            (0..3).flat_map(|axis| [low, high].into_iter().enumerate().map(move |it| (axis, it)))
        {
            let placed = |mut point: [f64; 3]| {
                point.rotate_right(axis);
                point
            };
            let plane = self.add(format!("108,{},{level},0", list(placed([1.0, 0.0, 0.0]))));
            let outer =
                self.path(&[[low, low], [high, low], [high, high], [low, high]].map(|[u, v]| placed([level, u, v])));
            let hole = holes.filter(|_| axis == 2).map(|holes| holes[end]);
            faces.push(self.trimmed(plane, &[outer].into_iter().chain(hole).collect::<Vec<_>>()));
        }
        faces
    }

    /// A whole surface of revolution about a line along z.
    fn turned(&mut self, profile: i64, [x, y]: [f64; 2], [from, to]: [f64; 2]) -> i64 {
        let axis = self.add(format!("110,{x},{y},0,{x},{y},1"));
        self.add(format!("120,{axis},{profile},{from},{to}"))
    }

    /// An arc in the xz plane.
    fn upright(&mut self, arc: &str) -> i64 {
        let matrix = self.add("124,1,0,0,0,0,0,-1,0,0,1,0,0".into());
        self.with(arc.into(), [0, matrix, 0])
    }

    /// A B-rep tetrahedron with three edges of length 6 along the axes. Its planes are splines.
    fn tetrahedron(&mut self, matrix: i64) -> i64 {
        let corners = [[0.0, 0.0, 0.0], [6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0]].map(Point::from);
        let show = |point: Point| list(point.iter());
        let vertices = self.with(format!("502,4,{}", list(corners.map(show))), [1, 0, 0]);
        let pairs = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
        let edges = pairs.map(|[a, b]| {
            let line = self.add(format!("126,1,1,0,0,1,0,0,0,1,1,1,1,{},{},0,1", show(corners[a]), show(corners[b])));
            format!("{line},{vertices},{},{vertices},{}", a + 1, b + 1)
        });
        let edges = self.with(format!("504,6,{}", list(edges)), [1, 0, 0]);
        let faces = [([0, 2, 1], 1), ([0, 3, 1], 0), ([0, 3, 2], 1), ([1, 3, 2], 0)].map(|([a, b, c], outward)| {
            let [p, q, r] = [a, b, c].map(|corner: usize| corners[corner]);
            let net = list([p, q, r, q + (r - p)].map(show));
            let surface = self.add(format!("128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,{net},0,1,0,1"));
            let uses = [[a, b], [b, c], [c, a]].map(|[from, to]| {
                let index = pairs.iter().position(|pair| *pair == [from.min(to), from.max(to)]).unwrap();
                format!("0,{edges},{},{},0", index + 1, u8::from(from < to))
            });
            let walk = self.with(format!("508,3,{}", list(uses)), [1, 0, 0]);
            format!("{},{outward}", self.with(format!("510,{surface},1,1,{walk}"), [1, 0, 0]))
        });
        let shell = self.with(format!("514,4,{}", list(faces)), [1, 0, 0]);
        self.with(format!("186,{shell},1,0"), [0, matrix, 0])
    }
}

/// Checks the solids, the kinds of the whole faces, and the volume over all placements.
#[track_caller]
fn check(model: &Model, solids: usize, kinds: &str, volume: f64) {
    let kind = |surface: &Surface| format!("{surface:?}").chars().take(2).collect::<String>();
    let faces = model.parts.iter().flat_map(|part| part.body.faces.iter());
    let mut found: Vec<_> = faces.map(|(_, face)| kind(&face.surface)).collect();
    found.sort();
    let found = list(found.chunk_by(|a, b| a == b).map(|same| format!("{}{}", same.len(), same[0])));
    let count = model.parts.iter().map(|part| part.body.solid_count() * part.placements.len()).sum();
    assert_eq!((count, &*found), (solids, kinds));
    let measured: f64 = model.parts.iter().map(|part| part.body.volume() * part.placements.len() as f64).sum();
    assert!((measured / volume - 1.0).abs() < 1e-6, "the volume is {measured}, not {volume}");
}

#[track_caller]
fn refused(text: String, cause: ReadCause, words: &str) {
    let error = Model::read(text.into()).unwrap_err();
    assert!(error.cause == cause && error.message.contains(words), "{error:?}");
}

#[test]
fn a_b_rep_is_read_in_its_units_and_its_place() {
    let mut file = Writer::default();
    let mirror = file.add("124,-1,0,0,1,0,1,0,0,0,0,1,0".into());
    file.tetrahedron(mirror);
    for (units, size) in [(MM, 1.0), ("1.,1,2HIN", 25.4), ("1.,3,2HCM", 10.0), ("0.5,6,1HM", 2000.0), (",,", 25.4)] {
        let model = Model::read(file.text(units).into()).unwrap();
        check(&model, 1, "4Pl", 36.0 * f64::powi(size, 3));
        let part = &model.parts[0];
        let xs = part.body.vertices.iter().map(|(_, vertex)| (part.placements[0] * vertex.point).x / size);
        assert!((xs.sum::<f64>() + 2.0).abs() < 1e-9);
    }
}

#[test]
fn line_ends_and_delimiters_make_no_difference() {
    let mut file = Writer::default();
    file.tetrahedron(0);
    let text = file.text(MM);
    let chosen = text.replace(',', "/").replace(';', "#").replacen("//4Hpart", "1H//1H#/", 1);
    for text in [text.replace('\n', "\r\n"), text.replace('\n', ""), format!("\u{FEFF}{text}\u{1A}"), chosen] {
        check(&Model::read(text.into()).unwrap(), 1, "4Pl", 36.0);
    }
}

#[test]
fn loose_faces_are_sewn_whichever_way_they_look() {
    let mut file = Writer::default();
    let holes = [0, 10].map(|z| file.add(format!("100,{z},5,5,5,7,5,7")));
    file.block(0.0, 10.0, Some(holes));
    // The halves start a quarter turn from the circles.
    for range in [[0.0, PI], [PI, 2.0 * PI]] {
        let line = file.add("110,7,5,0,7,5,10".into());
        file.turned(line, [5.0, 5.0], range);
    }
    check(&file.read(), 1, "1Cy,6Pl", 1000.0 - 40.0 * PI);
}

#[test]
fn a_shell_in_a_shell_is_a_void_and_one_beside_it_a_solid() {
    let mut file = Writer::default();
    for (low, high) in [(2.0, 4.0), (0.0, 10.0), (10.0, 13.0)] {
        file.block(low, high, None);
    }
    check(&file.read(), 2, "18Pl", 1000.0 - 8.0 + 27.0);

    let mut file = Writer::default();
    file.block(-2.0, -1.0, None);
    let arc = file.upright("100,0,0,0,0,-5,0,5");
    file.turned(arc, [0.0; 2], [0.0, 2.0 * PI]);
    check(&file.read(), 1, "6Pl,1Sp", 500.0 / 3.0 * PI - 1.0);
}

#[test]
fn gaps_are_sewn_and_a_sliver_in_one_is_no_solid() {
    let mut file = Writer::default();
    file.block(0.0, 10.0, None);
    let corner = file.entities.iter_mut().find(|entity| entity.0 == "110,0,0,0,0,10,0").unwrap();
    corner.0 = "110,0,0,0.004,0,10,0.004".into();
    let (plane, rim) =
        (file.add("108,1,0,0,0,0".into()), file.path(&[[0.0, 0.0, 0.0], [0.0, 10.0, 0.0], [0.0, 10.0, 1e-6]]));
    file.trimmed(plane, &[rim]);
    let model = file.read();
    assert_eq!((model.parts.len(), model.parts[0].body.shells.len(), model.parts[0].body.faces.len()), (1, 1, 6));
}

#[test]
fn surfaces_with_poles_and_seams_close() {
    let mut file = Writer::default();
    let dome = file.upright("100,0,0,0,4,0,-0,4");
    let cone = file.add("110,0,0,-3,4,0,0".into());
    for profile in [dome, cone] {
        file.turned(profile, [0.0; 2], [0.0, 2.0 * PI]);
    }
    check(&file.read(), 1, "1Co,1Sp", 128.0 / 3.0 * PI + 16.0 * PI);
}

#[test]
fn extruded_and_ruled_conics_close() {
    for ruled in [false, true] {
        let mut file = Writer::default();
        let rims = [0, 5].map(|z| file.with(format!("104,4,0,1,0,0,-16,{z},2,0,2,0"), [1, 0, 0]));
        for (z, rim) in [0, 5].into_iter().zip(rims) {
            let plane = file.add(format!("108,0,0,1,{z},0"));
            file.trimmed(plane, &[rim]);
        }
        file.with(if ruled { format!("118,{},0,0", list(rims)) } else { format!("122,{},2,0,5", rims[0]) }, [1, 0, 0]);
        check(&file.read(), 1, "1Fr,2Pl", 40.0 * PI);
    }
}

#[test]
fn a_bounded_surface_is_trimmed_by_its_boundaries() {
    let mut file = Writer::default();
    let [origin, axis] = ["116,0,0,0", "123,0,0,1"].map(|text| file.add(text.into()));
    let rims = [0, 5].map(|z| file.add(format!("100,{z},0,0,3,0,3,0")));
    let mut bounded = |surface: String, curves: &[i64]| {
        let surface = file.add(surface);
        let bounds: Vec<_> = curves.iter().map(|curve| file.add(format!("141,0,1,{surface},1,{curve},2,0"))).collect();
        file.add(format!("143,0,{surface},{},{}", bounds.len(), list(bounds)));
    };
    bounded(format!("192,{origin},{axis},3"), &rims);
    bounded(format!("190,{origin},{axis}"), &rims[..1]);
    bounded("108,0,0,2,10,0".into(), &rims[1..]);
    check(&file.read(), 1, "1Cy,2Pl", 45.0 * PI);
}

#[test]
fn a_face_is_shown_once_whatever_its_flags_and_groups_say() {
    let mut file = Writer::default();
    let faces = file.block(0.0, 2.0, None);
    file.with(format!("402,3,{},0,{}", faces[0], faces[1]), [7, 0, 0]);
    file.with(format!("402,1,{}", faces[0]), [7, 0, 0]);
    let flag =
        |line: &str| if line.starts_with("     144") { line.replace("00000000D", "00010000D") } else { line.into() };
    check(
        &Model::read(file.text(MM).split_inclusive('\n').map(flag).collect::<String>().into()).unwrap(),
        1,
        "6Pl",
        8.0,
    );
}

#[test]
fn cubic_patches_and_parabolas_close() {
    // The solid under z = 1 − x², from y = 0 to 3. Its roof is one patch, with u and v from 0 to 2 and 3.
    let mut file = Writer::default();
    let terms =
        |nonzero: &[(usize, i32)]| list((0..16).map(|i| nonzero.iter().find(|it| it.0 == i).map_or(0, |it| it.1)));
    let roof = [terms(&[(0, -1), (1, 1)]), terms(&[(4, 1)]), terms(&[(1, 2), (2, -1)])];
    file.add(format!("114,3,1,1,1,0,2,0,3,{}", list(roof)));
    let near = file.upright("104,1,0,0,0,1,-1,0,1,0,-1,0");
    let far = file.add("112,3,1,3,1,0,2,1,-1,0,0,3,0,0,0,0,2,-1,0".into());
    for (y, arch) in [(0, near), (3, far)] {
        let (plane, chord) = (file.add(format!("108,0,1,0,{y},0")), file.add(format!("110,-1,{y},0,1,{y},0")));
        let rim = file.add(format!("102,2,{arch},{chord}"));
        file.trimmed(plane, &[rim]);
    }
    let floor = file.add("106,1,5,0,-1,0,1,0,1,3,-1,3,-1,0".into());
    file.with(format!("108,0,0,1,0,{floor}"), [1, 0, 0]);
    check(&file.read(), 1, "1Fr,3Pl", 4.0);
}

#[test]
fn an_offset_cylinder_is_a_cylinder() {
    let mut file = Writer::default();
    let holes = [0, 10].map(|z| file.add(format!("100,{z},5,5,8,5,8,5")));
    file.block(0.0, 10.0, Some(holes));
    let line = file.add("110,7,5,0,7,5,10".into());
    let base = file.turned(line, [5.0, 5.0], [0.0, 2.0 * PI]);
    file.add(format!("140,-1,0,0,1,{base}"));
    check(&file.read(), 1, "1Cy,6Pl", 1000.0 - 90.0 * PI);
}

#[test]
fn a_subfigure_is_read_once_and_keeps_its_name_and_colour() {
    let mut file = Writer::default();
    let faces = file.block(0.0, 2.0, None);
    let colour = file.add("314,100,50,0".into());
    let definition = file.with(format!("308,0,7Ha,b;'c',6,{}", list(faces)), [0, 0, -colour]);
    let turn = file.add("124,0,-1,0,0,1,0,0,0,0,0,1,0".into());
    file.add(format!("408,{definition},0,0,0"));
    file.with(format!("408,{definition},10,0,0,1"), [0, turn, 0]);
    file.add(format!("408,{definition},0,0,20,3"));
    let model = file.read();
    check(&model, 3, "12Pl", 8.0 + 8.0 + 216.0);
    let part = &model.parts[0];
    assert!((part.placements[1] * Point::new(2.0, 0.0, 0.0) - Point::new(0.0, 12.0, 0.0)).norm() < 1e-12);
    assert_eq!(&*part.name, "a,b;'c'");
    assert_eq!(model.source.colour(0, part.body.faces.iter().next().unwrap().1), Some([1.0, 0.5, 0.0]));
}

#[test]
fn an_open_shell_is_refused_unless_it_lies_beside_a_solid() {
    let open = |file: &mut Writer, low, high| {
        file.block(low, high, None);
        file.entities.pop();
    };
    let mut file = Writer::default();
    open(&mut file, 0.0, 10.0);
    refused(file.text(MM), ReadCause::FaultyPart, "the shell is open");
    let mut hollow = file.clone();
    hollow.block(2.0, 4.0, None);
    refused(hollow.text(MM), ReadCause::FaultyPart, "the shell is open");
    file.block(20.0, 21.0, None);
    check(&file.read(), 1, "6Pl", 1.0);
    assert!(file.read().file_info().warnings[0].contains("left out, 5 in all"));
}

#[test]
fn a_shell_that_only_overlaps_another_is_no_void() {
    // The block is within the ball's box, and has corners on both sides of its surface.
    let mut file = Writer::default();
    file.block(1.0, 4.0, None);
    let arc = file.upright("100,0,0,0,0,-5,0,5");
    file.turned(arc, [0.0; 2], [0.0, 2.0 * PI]);
    check(&file.read(), 2, "6Pl,1Sp", 500.0 / 3.0 * PI + 27.0);
    assert_eq!(file.read().parts.len(), 2);
}

#[test]
fn a_solid_counts_once_beside_its_own_shell_and_an_open_one() {
    let mut file = Writer::default();
    let shell = file.tetrahedron(0) - 2;
    let stray = file.tetrahedron(0) - 2;
    file.entities.pop();
    let open = &mut file.entities.last_mut().unwrap().0;
    *open = open.replace("514,4,", "514,3,");
    file.with(format!("402,2,{shell},{stray}"), [7, 0, 0]);
    check(&file.read(), 1, "4Pl", 36.0);
    assert!(file.read().file_info().warnings[0].contains("left out, 3 in all; the first: the shell is open"));
}

#[test]
fn a_face_whose_flag_contradicts_its_loops_goes_by_its_loops() {
    // The loops stay as they are, and the surfaces' normals turn.
    let mut file = Writer::default();
    file.tetrahedron(0);
    for (parameters, _) in file.entities.iter_mut().filter(|entity| entity.0.starts_with("128")).take(2) {
        let mut values: Vec<&str> = parameters.split(',').collect();
        (25..28).for_each(|index| values.swap(index, index + 3));
        *parameters = list(values);
    }
    check(&file.read(), 1, "4Pl", 36.0);
    assert!((file.read().area() - 54.0 - 18.0 * 3f64.sqrt()).abs() < 1e-9);
}

#[test]
fn the_saved_file_states_its_gaps_its_date_and_a_context_for_each_product() {
    let mut file = Writer::default();
    file.block(0.0, 10.0, None);
    let corner = file.entities.iter_mut().find(|entity| entity.0 == "110,0,0,0,0,10,0").unwrap();
    corner.0 = "110,0,0,0.004,0,10,0.004".into();
    file.block(20.0, 21.0, None);
    let undated = file.text(MM);
    let global = format!("{:72}", ",,4Hpart,,,,,,,,,,1.,2,2HMM,,,15H20010203.040506;");
    let dated = undated.replacen(&undated.lines().nth(1).unwrap()[..72], &global, 1);
    let text = String::from_utf8(Model::read(dated.into()).unwrap().to_step().unwrap()).unwrap();
    let gaps: Vec<_> = text.split("LENGTH_MEASURE(").skip(1).map(|rest| rest.split(')').next().unwrap()).collect();
    assert_eq!(gaps, ["0.01", "1.E-6", "0.01"]);
    assert!(text.contains("'2001-02-03T04:05:06'"), "{}", &text[..200]);
}

#[test]
fn bad_files_get_errors_that_name_the_cause() {
    let mut file = Writer::default();
    file.tetrahedron(0);
    let text = file.text(MM);
    refused(text[..text.len() / 2].into(), ReadCause::Truncated, "stops before");
    refused(text.replacen("502,4,0,0,0,", "502,4,NaN,0,", 1), ReadCause::Malformed, "\"NaN\" where a finite number");
    refused(text.replacen("502,4,", "502,3,", 1), ReadCause::Malformed, "item 4 of D1, which lists 3");
    refused(file.text("1.,3,4HYARD"), ReadCause::Unsupported, "YARD");
    let only = |parameters: &str, fields| Writer { entities: vec![(parameters.into(), fields)] }.text(MM);
    refused(only("186,99,1,0", [0; 3]), ReadCause::Malformed, "refers to D99, which is not in the file");
    refused(only("110,0,0,0,1,1,1", [0; 3]), ReadCause::NoSolid, "no solid");
    refused(only("150,1,1,1", [0; 3]), ReadCause::Unsupported, "CSG");
    refused(only("128,1000000,1000000,1,1", [0; 3]), ReadCause::Malformed, "too few parameters");
}

#[test]
fn circles_of_references_and_runaway_expansion_end() {
    let mut file = Writer::default();
    file.add("308,0,1Ha,1,3".into());
    file.add("408,1,0,0,0".into());
    file.add("408,1,0,0,0".into());
    refused(file.text(MM), ReadCause::Malformed, "circle of references");

    let mut file = Writer::default();
    let mut curve = file.add("116,0,0,0".into());
    for _ in 0..40 {
        curve = file.add(format!("102,2,{curve},{curve}"));
    }
    file.with(format!("108,0,0,1,0,{curve}"), [1, 0, 0]);
    refused(file.text(MM), ReadCause::TooLarge, "expand");
}
