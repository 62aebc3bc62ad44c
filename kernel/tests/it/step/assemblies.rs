use pushpull_kernel::ReadCause;

use super::*;

/// A product whose entities are numbered from `base`, with its definition at `base + 2` and its shape at `base + 5`.
pub fn product(base: u64, name: &str, items: &str) -> String {
    let [a, b, c, d, e, f] = [0, 1, 2, 3, 4, 5].map(|offset| base + offset);
    format!(
        "#{a}=PRODUCT('{name}','{name}','',(#2));#{b}=PRODUCT_DEFINITION_FORMATION('','',#{a});\
         #{c}=PRODUCT_DEFINITION('','',#{b},#5);#{d}=PRODUCT_DEFINITION_SHAPE('','',#{c});\
         #{e}=SHAPE_DEFINITION_REPRESENTATION(#{d},#{f});#{f}=SHAPE_REPRESENTATION('',({items}),#10);"
    )
}

/// Places one `(definition, shape)` in another, 100 mm along x and turned a quarter about z.
pub fn occurrence(base: u64, parent: (u64, u64), child: (u64, u64), parent_first: bool) -> String {
    let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|offset| base + offset);
    let (shapes, frames) = match parent_first {
        true => (format!("#{},#{}", parent.1, child.1), "#44,#41"),
        false => (format!("#{},#{}", child.1, parent.1), "#41,#44"),
    };
    format!(
        "#{a}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','use {a}','',#{},#{},$);#{b}=PRODUCT_DEFINITION_SHAPE('','',#{a});\
         #{c}=ITEM_DEFINED_TRANSFORMATION('','',{frames});#{d}=(REPRESENTATION_RELATIONSHIP('','',{shapes})\
         REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{c})SHAPE_REPRESENTATION_RELATIONSHIP());\
         #{e}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{d},#{b});",
        parent.0, child.0
    )
}

pub const FRAMES: &str = "#40=CARTESIAN_POINT('',(0.,0.,0.));#41=AXIS2_PLACEMENT_3D('',#40,$,$);\
    #42=CARTESIAN_POINT('',(100.,0.,0.));#43=DIRECTION('',(0.,1.,0.));#44=AXIS2_PLACEMENT_3D('',#42,$,#43);";

/// The cube under `depth` assemblies, each of which places the one below `times` times.
fn nested(depth: u64, times: u64, parent_first: bool) -> String {
    let (mut entities, mut child) = (FRAMES.to_owned(), (6, 9));
    for base in (1..=depth).map(|level| 1000 * level) {
        entities += &product(base, &format!("level {base}"), "#41");
        entities.extend((1..=times).map(|i| occurrence(base + 10 * i, (base + 2, base + 5), child, parent_first)));
        child = (base + 2, base + 5);
    }
    with(&cube(), &entities)
}

fn assert_centred(model: &Model, center: [f64; 3]) {
    model.centroid().into_iter().zip(center).for_each(|(got, wanted)| assert_near(got, wanted));
}

#[test]
fn placements_compose_whichever_shape_is_named_first() {
    for parent_first in [false, true] {
        assert_centred(&load(nested(1, 1, parent_first)), [95.0, 5.0, 5.0]);
        assert_centred(&load(nested(2, 1, parent_first)), [95.0, 95.0, 5.0]);
    }
}

#[test]
fn a_part_placed_many_times_is_one_solid_with_its_owners_names() {
    let model = load(nested(2, 3, false));
    let solid = model.solids().next().unwrap();
    assert_eq!((model.solids().count(), solid.placements(), model.solid_count(), solid.name()), (1, 9, 9, "plate"));
    assert!(["body", "level 2000", "use 1020"].iter().all(|name| solid.names().iter().any(|it| it == name)));
    assert_near(load(moved(&nested(2, 3, false), [99.0, 99.0, 10.0], [0.0, 0.0, 10.0])).volume(), 18.0 * CUBE_VOLUME);
}

#[test]
fn a_mapped_item_places_a_part() {
    let mapped = "#50=REPRESENTATION_MAP(#41,#9);#51=MAPPED_ITEM('',#50,#44);";
    let text = with(&cube(), &format!("{FRAMES}{mapped}{}", product(60, "top", "#51")));
    assert_centred(&load(&*text), [95.0, 5.0, 5.0]);
    let operator = "#51=MAPPED_ITEM('',#50,#52);#52=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#43,$,#42,1.,$);";
    let text = replaced(&text, "#51=MAPPED_ITEM('',#50,#44);", operator);
    assert_centred(&load(&*text), [95.0, 5.0, 5.0]);
    assert_eq!(refusal(replaced(&text, "#42,1.,$", "#42,2.,$")).cause, ReadCause::Unsupported);
}

#[test]
fn a_solid_that_an_annotation_also_lists_counts_once() {
    assert_eq!(load(with(&cube(), "#30=SHAPE_REPRESENTATION('',(#20),#10);")).solid_count(), 1);
}

#[test]
fn an_assembly_may_not_contain_itself_or_expand_without_bound() {
    for depth in [1, 3] {
        let error = refusal(with(&nested(depth, 1, false), &occurrence(50, (6, 9), (1002, 1005), false)));
        assert!(error.message.contains("contains itself"), "{error}");
    }
    assert!(refusal(nested(70, 1, false)).message.contains("over 64 assemblies deep"));
    assert!(refusal(nested(30, 10, false)).message.contains("1000000 placements"));
}

#[test]
fn a_transformation_may_list_its_placements_the_other_way_round() {
    let text = replaced(&replaced(&nested(1, 1, false), "('',(#41),#10)", "('',(#44),#10)"), "(#20)", "(#20,#41)");
    assert_centred(&load(replaced(&text, "'','',#41,#44", "'','',#44,#41")), [95.0, 5.0, 5.0]);
}

#[test]
fn a_second_body_counts_if_the_product_has_it_and_it_is_sound() {
    let second = "#30=MANIFOLD_SOLID_BREP('',#21);#31=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#30),#10);";
    let aspect = "#32=SHAPE_ASPECT('','',#7,.F.);#33=PROPERTY_DEFINITION('','',#32);#34=SHAPE_DEFINITION_REPRESENTATION(#33,#31);";
    let stray = load(with(&cube(), second));
    assert!(stray.solid_count() == 1 && stray.file_info().warnings[0].contains("belongs to no product"));
    let owned = with(&with(&cube(), second), aspect);
    assert_eq!(load(&*owned).solid_count(), 2);
    let open = format!("#30=MANIFOLD_SOLID_BREP('',#35);#35=CLOSED_SHELL('',(#{}))", face_id(&cube(), BORE));
    let faulty = replaced(&owned, "#30=MANIFOLD_SOLID_BREP('',#21)", &open);
    assert!(load(&*faulty).file_info().warnings[0].contains("the shell is open"));
    assert_eq!(entities(&moved(&faulty, [0.0, 5.0, 5.0], [1.0, 0.0, 0.0]))[&35], entities(&faulty)[&35]);
}
