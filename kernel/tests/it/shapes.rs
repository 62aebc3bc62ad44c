//! Offsets of free-form faces. Holes, copies, draft and replace are tested as scripts, in `lang/tests/edits`.

use pushpull_kernel::{Action, Cancel, Edit, Model, Scheme};

use crate::parts::{edit, part};

/// The knob with its top tilted, so that its rim is the track of a ball of radius 3.
fn tilted_knob() -> Model {
    let tilt = Action::Rotate { axis: [1.0, 0.0, 0.0], through: [0.0, 0.0, 20.0], angle: 0.2 };
    edit(&part("knob"), &[[0.0, 0.0, 20.0]], tilt, Scheme::default()).unwrap().model
}

fn offset(model: &Model, by: f64) -> Model {
    let faces = model.faces().map(|face| face.reference()).collect();
    model.apply(&Edit::new(faces, Action::Offset(by)), &Cancel::default()).unwrap().model
}

fn saved(model: &Model) -> Model {
    Model::read(model.to_step().unwrap()).unwrap()
}

#[test]
fn a_rolled_fillet_and_its_saved_spline_are_offset_alike() {
    // Above the x axis the ball's centre is 3 from the wall, and 3 from the top along that one's normal.
    let centre = [12.0, 0.0, 20.0 - 3.0 / 0.2f64.cos()];
    for knob in [tilted_knob(), saved(&tilted_knob())] {
        let smaller = saved(&offset(&knob, -0.5));
        let (_, foot) = smaller.nearest_face(centre).unwrap();
        let radius = foot.iter().zip(centre).map(|(a, b)| a - b).fold(0.0, f64::hypot);
        assert!((radius - 2.5).abs() < 1e-5, "{radius}");
        assert!((offset(&smaller, 0.5).volume() - knob.volume()).abs() < 1e-2);
    }
}
