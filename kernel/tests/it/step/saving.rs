use super::*;

/// Gives each face or solid a colour of its own, and puts them all on one layer.
pub fn painted(text: &str, items: &[u64]) -> String {
    let mut entities = String::new();
    for (index, item) in items.iter().enumerate() {
        let [a, b, c, d, e, f, g, h] = std::array::from_fn(|offset| 90_100 + 10 * index + offset);
        entities += &format!(
            "#{a}=STYLED_ITEM('',(#{b}),#{item});#{b}=PRESENTATION_STYLE_ASSIGNMENT((#{c}));\
             #{c}=SURFACE_STYLE_USAGE(.BOTH.,#{d});#{d}=SURFACE_SIDE_STYLE('',(#{e}));#{e}=SURFACE_STYLE_FILL_AREA(#{f});\
             #{f}=FILL_AREA_STYLE('',(#{g}));#{g}=FILL_AREA_STYLE_COLOUR('',#{h});#{h}=COLOUR_RGB('',0.{index},0.,1.);\n"
        );
    }
    let list = |ids: Vec<u64>| ids.iter().map(|id| format!("#{id}")).collect::<Vec<_>>().join(",");
    let styles = list((0..items.len() as u64).map(|index| 90_100 + 10 * index).collect());
    entities += &format!("#90001=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styles}),#10);\n");
    with(text, &format!("{entities}#90002=PRESENTATION_LAYER_ASSIGNMENT('layer','',({}));", list(items.to_vec())))
}

pub fn count(text: &str, keyword: &str) -> usize {
    entities(text).values().filter(|body| body.starts_with(&format!("{keyword}("))).count()
}

#[test]
fn only_what_an_edit_touches_differs() {
    let before = support::plate(9, |_| 0.0);
    let after = moved(&before, BORE, [1.0, 0.0, 0.0]);
    let (old, new) = (entities(&before), entities(&after));
    let rewritten: Vec<u64> =
        old.iter().filter(|(id, body)| new.get(id).is_some_and(|it| it != *body)).map(|it| *it.0).collect();
    assert_eq!(rewritten, [BORE, [1.0, 1.0, 0.0], TOP].map(|point| face_id(&before, point)));
    assert_eq!(new.len(), old.len());
    let lost = before.lines().filter(|line| !after.lines().any(|it| it == *line)).count();
    assert!(lost < 50, "{lost} lines changed");
    assert_eq!(after, moved(&before, BORE, [1.0, 0.0, 0.0]));
}

#[test]
fn new_text_has_the_files_units_and_line_ends() {
    let text = super::reading::in_inches(&cube()).replace('\n', "\r\n");
    let after = moved(&text, [1.0, 1.0, 254.0], [0.0, 0.0, 25.4]);
    assert!(after.contains("CARTESIAN_POINT('',(10.,10.,11.));\r\n"));
    assert_eq!(after.matches('\n').count(), after.matches("\r\n").count());
}

#[test]
fn a_vanished_face_takes_its_style_along_and_leaves_the_rest() {
    let plain = support::plate(1, |_| 8.0);
    let [top, bore] = [TOP, [3.0, 5.0, 9.0]].map(|point| face_id(&plain, point));
    let datum =
        format!("#90003=DATUM_FEATURE('A','',#7,.T.);#90004=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#90003,#9,#{bore});");
    let after = entities(&moved(&with(&painted(&plain, &[top, bore]), &datum), TOP, [0.0, 0.0, -5.0]));
    assert_eq!((references(&after[&90_001]), references(&after[&90_002])), (vec![90_100, 10], vec![top]));
    let is_left = [90_100, 90_110, 90_111, 90_117, 90_003, 90_004].map(|id| after.contains_key(&id));
    assert_eq!(is_left, [true, false, false, true, true, false]);
}

#[test]
fn an_annotation_follows_its_edge() {
    let all = entities(&cube());
    let (rim, _) = all
        .iter()
        .rfind(|(_, body)| body.starts_with("EDGE_CURVE") && references(body)[0] == references(body)[1])
        .unwrap();
    let text = with(&cube(), &format!("#30=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#7,#9,#{rim});"));
    let after = entities(&moved(&text, TOP, [0.0, 0.0, 1.0]));
    let edge = references(&after[&references(&after[&30])[2]]);
    assert_eq!(after[&references(&after[&edge[0]])[0]], "CARTESIAN_POINT('',(7.,5.,11.))");
}

#[test]
fn the_pieces_of_a_face_and_of_a_solid_keep_their_colours() {
    let text = painted(&cube(), &[face_id(&cube(), TOP), 20]);
    let narrow = moved(&moved(&text, [0.0, 5.0, 5.0], [4.0, 0.0, 0.0]), [10.0, 5.0, 5.0], [-4.0, 0.0, 0.0]);
    assert_eq!((count(&narrow, "MANIFOLD_SOLID_BREP"), count(&narrow, "STYLED_ITEM")), (2, 4));
    let all = entities(&narrow);
    assert_eq!([9, 90_001, 90_002].map(|id| references(&all[&id]).len()), [3, 5, 4]);
    let other_top = [[5.0, 1.0, 10.0], [5.0, 9.0, 10.0]].map(|point| face_id(&narrow, point));
    assert!(other_top.iter().all(|id| all.values().any(|body| *body == format!("STYLED_ITEM('',(#90101),#{id})"))));
}

#[test]
fn a_void_stays_one_until_it_opens() {
    let text = example("cavity");
    assert_eq!(count(&moved(&text, [20.0, 15.0, 15.0], [1.0, 0.0, 0.0]), "BREP_WITH_VOIDS"), 1);
    let open = moved(&text, [1.0, 1.0, 20.0], [0.0, 0.0, -7.0]);
    assert_eq!(
        ["BREP_WITH_VOIDS", "MANIFOLD_SOLID_BREP", "CLOSED_SHELL"].map(|keyword| count(&open, keyword)),
        [0, 1, 1]
    );
}

#[test]
fn a_stale_volume_and_a_stale_mesh_go() {
    let property = "#30=PROPERTY_DEFINITION('geometric validation property','volume',#7);\
        #31=PROPERTY_DEFINITION_REPRESENTATION(#30,#32);#32=REPRESENTATION('volume',(#33),#10);\
        #33=MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(874.),#11);\
        #34=PROPERTY_DEFINITION('material','steel',#7);\
        #35=TESSELLATED_SOLID('',(#36),#20);#36=TRIANGULATED_FACE('',#37,3,(),$,(),((1,2,3)));\
        #37=COORDINATES_LIST('',1,((0.,0.,0.)));#38=TESSELLATED_SHAPE_REPRESENTATION('',(#35),#10);\
        #39=SHAPE_REPRESENTATION_RELATIONSHIP('','',#9,#38);";
    let after = entities(&moved(&with(&cube(), property), TOP, [0.0, 0.0, 1.0]));
    assert_eq!(after.range(11..100).map(|(id, _)| *id).collect::<Vec<_>>(), [11, 12, 20, 21, 34]);
}

#[test]
fn a_pcurve_on_a_surface_that_has_gone_goes_too() {
    let (text, all) = (cube(), entities(&cube()));
    let (face, top) = (face_id(&text, TOP), &all[&face_id(&text, TOP)]);
    let edge = (0..3).fold(references(top)[0], |id, _| references(&all[&id])[0]);
    let (line, plane) = (references(&all[&edge])[2], references(top)[2]);
    // A trimmed surface is replaced when its face changes, while the face's outer edges stay.
    let text = replaced(&text, top, &top.replace(&format!("#{plane},"), "#33,"));
    let text = replaced(&text, &all[&edge], &all[&edge].replace(&format!("#{line},"), "#30,"));
    let more = format!(
        "#30=SURFACE_CURVE('',#{line},(#31),.PCURVE_S1.);#31=PCURVE('',#33,#32);#32=DEFINITIONAL_REPRESENTATION('',(),#10);\
         #33=RECTANGULAR_TRIMMED_SURFACE('',#{plane},0.,10.,0.,10.,.T.,.T.);"
    );
    let after = entities(&moved(&with(&text, &more), BORE, [1.0, 0.0, 0.0]));
    assert_eq!((after.range(30..100).count(), &after[&edge]), (0, &all[&edge]));
    assert!(after.contains_key(&face));
}

#[test]
fn a_slanted_edge_on_a_curved_face_gets_a_pcurve() {
    let hinge = Action::Rotate { axis: [1.0, 0.0, 0.0], through: [0.0, 10.0, 10.0], angle: 0.1 };
    let after = saved(&edit(&load(cube()), TOP, hinge).model);
    assert_eq!((count(&after, "ELLIPSE"), count(&after, "PCURVE")), (1, 1));
    let all = entities(&after);
    let points = references(&first(&after, "B_SPLINE_CURVE_WITH_KNOTS").1);
    for (point, turn) in [(points[0], 0.0), (points[points.len() - 1], 2.0 * PI)] {
        let place =
            |id: u64| -> Vec<f64> { all[&id].split(['(', ')', ',']).filter_map(|it| it.parse().ok()).collect() };
        assert_near((place(point)[0] - place(points[0])[0]).abs(), turn);
        assert_near(place(point)[1], 10.0 - 5.0 * 0.1f64.tan());
    }
}

#[test]
fn a_spline_that_is_a_whole_loop_is_not_marked_as_closed() {
    let drill = Action::Drill { diameter: 4.0, at: [0.0, 10.0, 25.0], along: [0.0, -1.0, 0.0], depth: Some(3.0) };
    let all = entities(&saved(&edit(&load(example("shaft")), [0.0, 10.0, 25.0], drill).model));
    let edges = all.values().filter(|it| it.starts_with("EDGE_CURVE")).map(|it| references(it));
    let curves = edges.filter(|it| it[0] == it[1]).map(|it| &all[&it[2]]);
    let curves = curves.map(|it| if it.starts_with("SURFACE_CURVE") { &all[&references(it)[0]] } else { it });
    let splines: Vec<_> = curves.filter(|it| it.starts_with("B_SPLINE_CURVE_WITH_KNOTS('',3,")).collect();
    assert!(splines.len() == 1 && splines[0].contains(".UNSPECIFIED.,.F.,.F."), "{splines:?}");
}

#[test]
fn a_face_that_two_solids_share_changes_in_one() {
    let (_, shell) = first(&cube(), "CLOSED_SHELL");
    let text =
        with(&replaced(&cube(), "(#20)", "(#20,#30)"), &format!("#30=MANIFOLD_SOLID_BREP('twin',#31);#31={shell};"));
    assert_near(load(moved(&text, TOP, [0.0, 0.0, 10.0])).volume(), 3.0 * CUBE_VOLUME);
    let text = replaced(&text, "'twin',#31", "'twin',#21");
    assert_near(load(moved(&text, TOP, [0.0, 0.0, 10.0])).volume(), 3.0 * CUBE_VOLUME);
}

/// Each loop of a file: how many edges it has, and how many of them it walks twice.
fn seams(text: &str, point: [f64; 3]) -> Vec<(usize, usize)> {
    let all = entities(text);
    let mut bounds = references(&all[&face_id(text, point)]);
    bounds.pop();
    let seams = |bound: &u64| {
        let edges: Vec<u64> =
            references(&all[&references(&all[bound])[0]]).iter().map(|it| references(&all[it])[0]).collect();
        (edges.len(), edges.len() - edges.iter().collect::<std::collections::BTreeSet<_>>().len())
    };
    bounds.iter().map(seams).collect()
}

#[test]
fn a_face_that_goes_round_is_saved_with_one_seam() {
    assert_eq!(seams(&moved(&cube(), TOP, [0.0, 0.0, 1.0]), BORE), [(4, 1)]);
    let knob = moved(&example("knob"), [0.0, 0.0, 20.0], [0.0, 0.0, 1.0]);
    assert_eq!(seams(&knob, [14.12, 0.0, 20.12]), [(4, 1)]);
    let bowl = moved(&example("cavity"), [1.0, 1.0, 20.0], [0.0, 0.0, -7.0]);
    assert_eq!(seams(&bowl, [20.0, 15.0, 5.0]), [(3, 1)]);
    let drilled = moved(&example("drilled"), [31.25, 10.0, 3.25], [0.0, 0.0, -0.5]);
    assert_eq!(seams(&drilled, [31.25, 10.0, 2.75]), [(3, 1)]);
    let shaft = seams(&moved(&example("shaft"), [0.0, 3.0, 15.0], [0.0, 1.0, 2.0]), [0.0, 10.0, 5.0]);
    // The seam stays at the vertices that the untouched end faces have, and so goes by way of the hole.
    assert_eq!(shaft.iter().map(|it| it.1).collect::<Vec<_>>(), [2, 0]);
}

#[test]
fn a_seam_starts_where_an_untouched_neighbour_has_its_vertex() {
    // The tilt takes the vertex of the lower rim a hair's breadth round from that of the upper one.
    let text = example("knob");
    let tilt = Action::Rotate { axis: [1.0, 0.0, 0.0], through: [0.0, -400.0, 0.0], angle: 0.004 };
    let saved = edit(&load(text.as_str()), [0.0; 3], tilt).model.to_step().unwrap();
    let rim = face_id(&text, [14.1, 0.0, 19.1]);
    assert_eq!(entities(&String::from_utf8(saved).unwrap())[&rim], entities(&text)[&rim]);
}
