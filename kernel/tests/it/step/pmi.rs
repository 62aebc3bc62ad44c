//! Dimensions and annotations after edits.

use super::*;

/// The cube with the hole's diameter, in centimetres and with limits, and its distance from the side at x = 0.
fn dimensioned() -> String {
    let [bore, side] = [BORE, [0.0, 5.0, 5.0]].map(|point| face_id(&cube(), point));
    let measure = |id, name, value, unit| {
        format!(
            "#{id}=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()\
             MEASURE_WITH_UNIT(LENGTH_MEASURE({value}),#{unit})REPRESENTATION_ITEM('{name}'));"
        )
    };
    let measures = [(50, "nominal value", "0.4", 49), (51, "upper limit", "0.41", 49), (52, "nominal value", "5.", 11)];
    let pmi = format!(
        "#30=SHAPE_ASPECT('','',#7,.T.);#31=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#30,#9,#{bore});\
         #32=SHAPE_ASPECT('','',#7,.T.);#33=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#32,#9,#{side});\
         #34=COMPOSITE_SHAPE_ASPECT('','',#7,.T.);#35=SHAPE_ASPECT_RELATIONSHIP('','',#34,#30);\
         #36=DIMENSIONAL_SIZE(#34,'diameter');#37=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#36,#38);\
         #38=SHAPE_DIMENSION_REPRESENTATION('',(#50,#51),#10);\
         #39=DIMENSIONAL_LOCATION('linear distance','',#32,#30);#40=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#39,#41);\
         #41=SHAPE_DIMENSION_REPRESENTATION('',(#52),#10);\
         #42=DRAUGHTING_CALLOUT('Size.1',());#43=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#36,#9,#42);\
         #44=FLATNESS_TOLERANCE('Flatness.1','',#52,#32);#45=CYLINDRICITY_TOLERANCE('Round.1','',#52,#30);\
         #49=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));{}",
        measures.map(|(id, name, value, unit)| measure(id, name, value, unit)).concat()
    );
    with(&cube(), &pmi)
}

/// The three measures as saved, and the warnings.
fn after(text: &str, point: [f64; 3], action: Action) -> ([String; 3], Vec<String>) {
    let model = edit(&load(text), point, action).model;
    let all = entities(&saved(&model));
    (
        [50, 51, 52].map(|id| all[&id].split("LENGTH_MEASURE(").nth(1).unwrap().split(')').next().unwrap().into()),
        model.stale_pmi(),
    )
}

#[test]
fn a_size_gets_its_new_value_in_its_own_unit_and_its_drawing_is_named() {
    let (values, stale) = after(&dimensioned(), BORE, Action::Resize(2.5));
    assert_eq!(values, ["0.5", "0.51", "5."]);
    assert_eq!(stale, ["the drawn annotation \"Size.1\" (#42) still shows 4 mm for what is now 5 mm"]);
}

#[test]
fn a_distance_gets_its_new_value() {
    let (values, stale) = after(&dimensioned(), [0.0, 5.0, 5.0], Action::Offset(1.5));
    assert_eq!((values, stale.len()), (["0.4", "0.41", "6.5"].map(String::from), 0));
}

#[test]
fn an_edit_elsewhere_leaves_nothing_stale() {
    assert_eq!(after(&dimensioned(), TOP, Action::Offset(1.0)), (["0.4", "0.41", "5."].map(String::from), Vec::new()));
    assert_eq!(load(dimensioned()).stale_pmi(), [""; 0]);
}

#[test]
fn a_value_that_the_faces_never_had_is_left_and_named() {
    let (values, stale) = after(&replaced(&dimensioned(), "(5.)", "(7.)"), [0.0, 5.0, 5.0], Action::Offset(1.5));
    assert_eq!(values[2], "7.");
    assert_eq!(
        stale,
        ["the dimension \"linear distance\" (#39) is on faces that have changed, and still has its old value"]
    );
}

#[test]
fn whatever_loses_its_face_is_named() {
    let (_, stale) = after(&dimensioned(), BORE, Action::Remove);
    let names = ["\"diameter\" (#36)", "\"linear distance\" (#39)", "\"Round.1\" (#45)", "\"Size.1\" (#42)"];
    assert_eq!(stale.len(), names.len(), "{stale:?}");
    assert!(
        stale.iter().zip(names).all(|(warning, name)| warning.contains(&format!("{name} has lost a face"))),
        "{stale:?}"
    );
}
