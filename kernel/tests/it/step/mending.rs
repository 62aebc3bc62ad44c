//! Files with the faults and the rare spellings that published ones have.

use super::*;

/// The text with each entity as `change` gives it.
fn rewritten(text: &str, mut change: impl FnMut(u64, String) -> String) -> String {
    let data: String = entities(text).into_iter().map(|(id, body)| format!("#{id}={};\n", change(id, body))).collect();
    format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")
}

fn with_last_flag_turned(body: &str) -> String {
    let (rest, flag) = body.rsplit_once(',').unwrap();
    format!("{rest},{})", if flag == ".T.)" { ".F." } else { ".T." })
}

#[test]
fn a_face_whose_flag_contradicts_its_loops_goes_by_its_loops() {
    for name in ["drilled", "filleted-block", "rounded-block", "knob", "soap", "boss"] {
        let text = example(name);
        let sound = load(&*text);
        let is_face = |body: &str| body.starts_with("ADVANCED_FACE");
        for every in [1, 2, 3] {
            let turn =
                |id, body: String| if is_face(&body) && id % every == 0 { with_last_flag_turned(&body) } else { body };
            let model = load(rewritten(&text, turn));
            assert_eq!((model.face_count(), &model.file_info().warnings), (sound.face_count(), &Vec::new()), "{name}");
            assert!(
                (model.area() / sound.area() - 1.0).abs() < 1e-9,
                "{name}: {} is not {}",
                model.area(),
                sound.area()
            );
            assert_near(model.volume(), sound.volume());
        }
    }
    let bore = face_id(&cube(), BORE);
    let text = rewritten(&cube(), |id, body| if id == bore { with_last_flag_turned(&body) } else { body });
    assert_near(load(moved(&text, TOP, [0.0, 0.0, 10.0])).area(), 1000.0 - 8.0 * PI + 80.0 * PI);
}

/// A solid of revolution about z between two discs, with this surface and these circles, each a radius and a height.
fn barrel(surface: &str, [(r, low), (s, high)]: [(f64, f64); 2]) -> String {
    let rim = |n: u32, radius: f64, z: f64, up: &str| {
        format!(
            "#{n}0=CARTESIAN_POINT('',(0.,0.,{z:?}));#{n}1=AXIS2_PLACEMENT_3D('',#{n}0,$,$);#{n}2=CIRCLE('',#{n}1,{radius:?});\
             #{n}3=CARTESIAN_POINT('',({radius:?},0.,{z:?}));#{n}4=VERTEX_POINT('',#{n}3);\
             #{n}5=EDGE_CURVE('',#{n}4,#{n}4,#{n}2,.T.);#{n}6=ORIENTED_EDGE('',*,*,#{n}5,{up});#{n}7=EDGE_LOOP('',(#{n}6));\
             #{n}8=FACE_BOUND('',#{n}7,.T.);#{n}9=FACE_BOUND('',#{n}7,.F.);\
             #{n}00=PLANE('',#{n}1);#{n}01=ADVANCED_FACE('',(#{n}8),#{n}00,{up});"
        )
    };
    solid(&format!(
        "{}{}#50=CARTESIAN_POINT('',(0.,0.,0.));#51=AXIS2_PLACEMENT_3D('',#50,$,$);#52={surface};\
         #53=ADVANCED_FACE('',(#39,#49),#52,.T.);#21=CLOSED_SHELL('',(#301,#401,#53));",
        rim(3, r, low, ".F."),
        rim(4, s, high, ".T.")
    ))
}

/// A file whose solid has the shell #21 of these entities.
fn solid(entities: &str) -> String {
    format!("{}{entities}\nENDSEC;\nEND-ISO-10303-21;\n", cube().split_once("#21=").unwrap().0)
}

#[test]
fn the_inner_part_of_a_torus_keeps_its_sense() {
    let text = barrel("DEGENERATE_TOROIDAL_SURFACE('',#51,2.,10.,.F.)", [(6.0, -6.0), (6.0, 6.0)]);
    // ∫ π (√(100 − z²) − 2)² dz
    let up_to =
        |z: f64| PI * (104.0 * z - z.powi(3) / 3.0 - 2.0 * (z * (100.0 - z * z).sqrt() + 100.0 * (z / 10.0).asin()));
    let lower = edit(&load(&*text), [0.0, 0.0, 6.0], Action::Translate([0.0, 0.0, -1.0])).model;
    assert_near(lower.volume(), up_to(5.0) - up_to(-6.0));
    assert!(entities(&saved(&lower))[&53].ends_with(".T.)"));
    let wider = edit(&lower, [8.0, 0.0, 0.0], Action::Offset(1.0)).model;
    let text = saved(&wider);
    assert!(entities(&text)[&53].ends_with(".T.)"));
    assert_eq!(["SURFACE_OF_REVOLUTION", "TOROIDAL"].map(|word| text.matches(word).count()), [1, 0]);
}

#[test]
fn a_horn_torus_may_pass_twice_through_its_apex() {
    // A quarter of the torus whose radii are both 1, closed by two discs that touch at the origin.
    for (major, order) in [("1.", "#66,#76"), ("1.0000000000000002", "#76,#66")] {
        let disc = |n: u32, center: &str, normal: &str| {
            format!(
                "#{n}0=CARTESIAN_POINT('',({center}));#{n}1=DIRECTION('',({normal}));#{n}2=AXIS2_PLACEMENT_3D('',#{n}0,#{n}1,$);\
                 #{n}3=CIRCLE('',#{n}2,1.);#{n}4=EDGE_CURVE('',#31,#31,#{n}3,.T.);#{n}5=ORIENTED_EDGE('',*,*,#{n}4,.T.);\
                 #{n}6=ORIENTED_EDGE('',*,*,#{n}4,.F.);#{n}7=EDGE_LOOP('',(#{n}5));#{n}8=FACE_BOUND('',#{n}7,.T.);\
                 #{n}9=PLANE('',#{n}2);#{n}00=ADVANCED_FACE('',(#{n}8),#{n}9,.T.);"
            )
        };
        let model = load(solid(&format!(
            "#30=CARTESIAN_POINT('',(0.,0.,0.));#31=VERTEX_POINT('',#30);#32=AXIS2_PLACEMENT_3D('',#30,$,$);\
             #33=TOROIDAL_SURFACE('',#32,{major},1.);#34=EDGE_LOOP('',({order}));#35=FACE_BOUND('',#34,.T.);\
             #36=ADVANCED_FACE('',(#35),#33,.T.);#21=CLOSED_SHELL('',(#36,#600,#700));{}{}",
            disc(6, "1.,0.,0.", "0.,-1.,0."),
            disc(7, "0.,1.,0.", "-1.,0.,0.")
        )));
        assert_near(model.area(), PI * PI + 2.0 * PI);
        assert_near(model.volume(), PI * PI / 2.0);
        let mesh = model.mesh(None);
        let area = |face: &pushpull_kernel::MeshFace, triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| nalgebra::Vector3::from(face.points[index as usize]));
            (b - a).cross(&(c - a)).norm() / 2.0
        };
        let meshed: f64 = mesh.faces().flat_map(|face| face.triangles.iter().map(move |it| area(face, it))).sum();
        assert!((meshed / model.area() - 1.0).abs() < 0.01, "{meshed}");
    }
}

#[test]
fn a_face_with_no_area_either_way_gets_a_warning() {
    // Both circles of the cylinder run the same way round.
    let text = barrel("CYLINDRICAL_SURFACE('',#51,6.)", [(6.0, -6.0), (6.0, 6.0)]);
    let model = load(replaced(&text, "#45,.T.", "#45,.F."));
    assert!(model.file_info().warnings.iter().any(|it| it.contains("a face has no area at #53")));
}

#[test]
fn an_offset_of_a_spline_is_read() {
    let text = cube();
    let top = face_id(&text, TOP);
    let corners = [(40, -1, -1), (41, -1, 11), (42, 11, -1), (43, 11, 11)];
    let points: String = corners.map(|(id, x, y)| format!("#{id}=CARTESIAN_POINT('',({x}.,{y}.,7.));")).concat();
    let offset = "#44=B_SPLINE_SURFACE_WITH_KNOTS('',1,1,((#40,#41),(#42,#43)),.UNSPECIFIED.,.F.,.F.,.F.,(2,2),(2,2),\
                  (0.,1.),(0.,1.),.UNSPECIFIED.);#45=OFFSET_SURFACE('',#44,3.,.F.);";
    let plane = *references(&entities(&text)[&top]).last().unwrap();
    let model = load(with(&replaced(&text, &format!("),#{plane},"), "),#45,"), &format!("{points}{offset}")));
    assert_eq!(model.file_info().warnings, [""; 0]);
    assert_near(model.volume(), CUBE_VOLUME);
}

#[test]
fn an_arc_that_runs_backwards_is_turned() {
    let text = example("filleted-block");
    let (all, sound) = (entities(&text), load(&*text));
    let is_arc = |body: &str| body.starts_with("EDGE_CURVE") && all[&references(body)[2]].starts_with("CIRCLE");
    let arcs: Vec<u64> = all.iter().filter(|(_, body)| is_arc(body)).map(|it| *it.0).collect();
    assert!(arcs.len() >= 2);
    let swapped = rewritten(&text, |id, body| match references(&body)[..] {
        [from, to, curve] if arcs.contains(&id) => {
            format!("EDGE_CURVE('',#{to},#{from},#{curve},{}", body.rsplit(',').next().unwrap())
        }
        _ => body,
    });
    let uses_arc = |body: &str| body.starts_with("ORIENTED_EDGE") && arcs.contains(&references(body)[0]);
    let misused = rewritten(&text, |_, body| if uses_arc(&body) { with_last_flag_turned(&body) } else { body });
    for text in [swapped, misused] {
        let model = load(&*text);
        assert_near(model.volume(), sound.volume());
        saved(&edit(&model, [20.0, 15.0, 0.0], Action::Offset(1.0)).model);
    }
}

/// The cube with a copy of every entity for each face, and the numbers of those faces.
fn unstitched() -> (String, Vec<u64>) {
    let all = entities(&cube());
    let (mut data, mut faces) = (String::new(), Vec::new());
    for (shift, face) in (1000..).step_by(1000).zip(references(&all[&21])) {
        for (id, body) in all.range(100..).filter(|(id, body)| **id == face || !body.starts_with("ADVANCED_FACE")) {
            let shifted = references(body)
                .into_iter()
                .fold(body.clone(), |body, id| body.replace(&format!("#{id}"), &format!("@{}", id + shift)));
            data += &format!("#{}={};\n", id + shift, shifted.replace('@', "#"));
        }
        faces.push(face + shift);
    }
    (data, faces)
}

#[test]
fn faces_that_share_no_edges_are_sewn() {
    let (data, faces) = unstitched();
    let list = |ids: &mut dyn Iterator<Item = u64>| ids.map(|id| format!("#{id}")).collect::<Vec<_>>().join(",");
    let one_shell = solid(&format!("#21=CLOSED_SHELL('',({}));{data}", list(&mut faces.iter().copied())));
    let models = |count: usize| {
        let model = |(n, face)| {
            format!("#{n}=SHELL_BASED_SURFACE_MODEL('',(#{}));#{}=OPEN_SHELL('',(#{face}));", n + 10, n + 10)
        };
        let text = solid(&format!("{}{data}", (30..).zip(&faces[..count]).map(model).collect::<String>()));
        let text = replaced(&text, "#20=MANIFOLD_SOLID_BREP('body',#21);", "");
        replaced(
            &text,
            "ADVANCED_BREP_SHAPE_REPRESENTATION('',(#20)",
            &format!("SHAPE_REPRESENTATION('',({})", list(&mut (30..).take(count))),
        )
    };
    for text in [one_shell, models(7)] {
        let model = load(&*text);
        assert_eq!((model.solids().next().unwrap().name(), model.face_count()), ("plate", 7));
        assert!(model.file_info().warnings.is_empty() && model.to_step().unwrap() == text.as_bytes());
        let taller = load(edit(&model, TOP, Action::Translate([0.0, 0.0, 10.0])).model.to_step().unwrap());
        assert_near(taller.volume(), 2.0 * CUBE_VOLUME);
    }
    assert!(refusal(models(6)).message.contains("only surfaces"));
}

#[test]
fn short_names_and_complex_faces_are_read() {
    let names = [
        ("ADVANCED_FACE", "ADVFC"),
        ("CARTESIAN_POINT", "CRTPNT"),
        ("CYLINDRICAL_SURFACE", "CYLSRF"),
        ("MANIFOLD_SOLID_BREP", "MNSLBR"),
        ("SI_UNIT", "SUNT"),
    ];
    let short =
        names.iter().fold(replaced(&cube(), "'plate','plate'", "'plate','GC(ADVFC('"), |text, (full, short)| {
            text.replace(full, short)
        });
    let complex =
        rewritten(&cube(), |_, body| match body.strip_prefix("ADVANCED_FACE('',").and_then(|it| it.split_once("),")) {
            Some((bounds, rest)) => format!(
                "(ADVANCED_FACE()FACE({bounds}))FACE_SURFACE({rest}GEOMETRIC_REPRESENTATION_ITEM()\
             REPRESENTATION_ITEM('side')TOPOLOGICAL_REPRESENTATION_ITEM())"
            ),
            None => body,
        });
    assert_eq!(load(&*short).solids().next().unwrap().name(), "GC(ADVFC(");
    assert_eq!(load(&*complex).faces().next().unwrap().names(), ["side"]);
    for text in [short, complex] {
        assert!(load(&*text).to_step().unwrap() == text.as_bytes());
        assert_near(load(moved(&text, TOP, [0.0, 0.0, 10.0])).volume(), 2.0 * CUBE_VOLUME);
    }
}

#[test]
fn anchors_references_and_signatures_stay_true() {
    let (all, plain) = (entities(&cube()), cube());
    let (bore, top, free) = (face_id(&plain, BORE), face_id(&plain, TOP), all.keys().last().unwrap() + 1);
    let sections = format!(
        "ANCHOR;\n<bore>=#{bore};\n<it's;#{bore}>=(#{top},#{bore});\nENDSEC;\nREFERENCE;\n#{free}=<b.stp#a>;\nENDSEC;\n"
    );
    let text = replaced(&plain, "DATA;", &format!("{sections}DATA;")) + "SIGNATURE\nAAAA\nENDSEC;\n";
    let save = |action| String::from_utf8(edit(&load(&*text), BORE, action).model.to_step().unwrap()).unwrap();
    assert!(save(Action::Remove).contains(&format!("<bore>=$;\n<it's;#{bore}>=(#{top},$);")));
    let shifted = save(Action::Translate([1.0, 0.0, 0.0]));
    assert!(shifted.contains(&sections) && shifted.ends_with("END-ISO-10303-21;\n"));
    assert_eq!(shifted.matches(&format!("#{free}=")).count(), 1);
}
