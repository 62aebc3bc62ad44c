//! The example parts, and odd ones that are made by changing their text.

use std::path::{Path, PathBuf};

pub fn examples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/parts")
}

/// Places the block again, 100 mm along x.
const SECOND_PLACEMENT: &str = "\
#900 = CARTESIAN_POINT('',(100.,0.,0.));
#901 = AXIS2_PLACEMENT_3D('',#900,#17,#18);
#902 = CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#903,#905);
#903 = ( REPRESENTATION_RELATIONSHIP('','',#32,#10) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#904) \
SHAPE_REPRESENTATION_RELATIONSHIP() );
#904 = ITEM_DEFINED_TRANSFORMATION('','',#11,#901);
#905 = PRODUCT_DEFINITION_SHAPE('','',#906);
#906 = NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','block','',#5,#27,$);
#188 =";

/// Gives the block's top a dimension, with a drawn annotation.
const DIMENSION: &str = "\
#900 = SHAPE_ASPECT('','',#26,.T.);
#901 = GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#900,#32,#171);
#902 = DIMENSIONAL_SIZE(#900,'thickness');
#903 = DRAUGHTING_CALLOUT('Height',());
#904 = DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#902,#32,#903);
#188 =";

/// Writes every example part into the folder, and the odd ones beside them.
pub fn write_into(folder: &Path) {
    for entry in std::fs::read_dir(examples()).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
    }
    let block = std::fs::read_to_string(examples().join("block.step")).unwrap();
    // The middle hole grows wider than the plate, and yet stays a hole in its top and bottom.
    let plate = std::fs::read_to_string(examples().join("plate.step")).unwrap();
    std::fs::write(folder.join("faulty.step"), plate.replace(",4.)", ",40.)").replace("(34.,20.,", "(70.,20.,"))
        .unwrap();
    let odd = [
        ("pair.step", "#188 =", SECOND_PLACEMENT),
        ("dimensioned.step", "#188 =", DIMENSION),
        ("named.step", "#171 = ADVANCED_FACE(''", "#171 = ADVANCED_FACE('the \"lid\"'"),
        ("strange.step", "#178 = PLANE('',#179)", "#178 = STRANGE_SURFACE('',#179)"),
        ("broken.step", "#34 = CLOSED_SHELL('',(#35,", "#34 = CLOSED_SHELL('',(#35;"),
    ];
    for (name, old, new) in odd {
        assert!(block.contains(old), "the block has no {old}");
        std::fs::write(folder.join(name), block.replacen(old, new, 1)).unwrap();
    }
}
