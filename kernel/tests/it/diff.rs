//! What `Model::diff` finds. The right answers come from the parts' drawings and from the edits that are made.

use pushpull_kernel::{Action, Difference, DifferenceKind as Kind, Model, Scheme, Subject};

use crate::parts::{assert_close, edit, part};

/// The part after an edit, saved and read again so that it shares nothing with the original.
fn edited(model: &Model, at: &[[f64; 3]], action: Action) -> Model {
    Model::read(edit(model, at, action, Scheme::default()).unwrap().model.to_step().unwrap()).unwrap()
}

#[track_caller]
fn check(old: &Model, new: &Model, expected: &[(Kind, &str)]) -> Vec<Difference> {
    let found = old.diff(new);
    let name = |it: &Subject| if let Subject::Feature(it) = it { format!("{:?}", it.kind) } else { format!("{it:?}") };
    let named = Vec::from_iter(found.iter().map(|it| (it.kind, name(&it.subject))));
    assert_eq!(named, Vec::from_iter(expected.iter().map(|(kind, name)| (*kind, name.to_string()))), "{found:#?}");
    found
}

#[track_caller]
fn assert_all_close<const N: usize>(found: Option<[f64; N]>, expected: [f64; N]) {
    found.unwrap().into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected));
}

#[test]
fn a_part_that_is_edited_and_edited_back_is_the_same() {
    let soap = part("soap");
    let taller = edited(&soap, &[[20.0, 15.0, 20.0]], Action::Offset(3.0));
    check(&soap, &edited(&taller, &[[20.0, 15.0, 23.0]], Action::Offset(-3.0)), &[]);
}

#[test]
fn a_moved_plane_takes_its_fillet_and_not_the_walls_that_grow() {
    let block = part("filleted-block");
    for lift in [7.5, 0.001] {
        let taller = edited(&block, &[[20.0, 15.0, 20.0]], Action::Offset(lift));
        let found = check(&block, &taller, &[(Kind::Moved, "Face"), (Kind::Followed, "Face")]);
        assert_all_close(found[0].shift, [0.0, 0.0, lift]);
    }
}

#[test]
fn a_tilt_has_its_axis_and_its_angle() {
    let (block, angle) = (part("block"), 12f64.to_radians());
    let tilt = Action::Rotate { axis: [0.0, 1.0, 0.0], through: [10.0, 0.0, 20.0], angle };
    let found = check(&block, &edited(&block, &[[20.0, 15.0, 20.0]], tilt), &[(Kind::Moved, "Face")]);
    assert_all_close(found[0].turn.map(|(axis, angle)| [axis[0], axis[1], axis[2], angle]), [0.0, 1.0, 0.0, angle]);
}

#[test]
fn a_hole_moves_whole_also_when_it_breaks_out() {
    let drilled = part("drilled");
    let counterbored = [[43.0, 28.0, 3.0], [44.0, 28.0, 6.0], [45.0, 28.0, 8.0]];
    for by in [2.0, 18.0] {
        let moved = edited(&drilled, &counterbored, Action::Translate([by, 0.0, 0.0]));
        let found = check(&drilled, &moved, &[(Kind::Moved, "Hole")]);
        assert_all_close(found[0].shift, [by, 0.0, 0.0]);
        assert_eq!(found[0].old.len(), 3);
    }
}

#[test]
fn a_lower_floor_makes_a_hole_deeper() {
    let drilled = part("drilled");
    let found =
        check(&drilled, &edited(&drilled, &[[20.0, 10.0, 5.0]], Action::Offset(-2.0)), &[(Kind::Resized, "Hole")]);
    assert_all_close(found[0].depth, [5.0, 7.0]);
}

#[test]
fn a_row_that_moves_by_most_of_its_pitch_is_not_taken_for_its_neighbours() {
    // Two of the plate's holes, brought to 10 mm apart.
    let old = edited(&part("plate"), &[[54.5, 8.0, 5.0]], Action::Translate([-34.0, 0.0, 0.0]));
    let new = edited(&old, &[[10.5, 8.0, 5.0], [20.5, 8.0, 5.0]], Action::Translate([7.0, 0.0, 0.0]));
    let found = check(&old, &new, &[(Kind::Moved, "Hole"); 2]);
    found.iter().for_each(|hole| assert_all_close(hole.shift, [7.0, 0.0, 0.0]));
}

#[test]
fn a_hole_of_another_size_in_another_place_is_another_hole() {
    let plate = part("plate");
    let [old, new] = [[34.0, 20.0, 5.0], [10.5, 8.0, 5.0]].map(|hole| edited(&plate, &[hole], Action::Remove));
    check(&old, &new, &[(Kind::Removed, "Hole"), (Kind::Added, "Hole")]);
}

#[test]
fn a_resized_fillet_has_not_also_moved() {
    let (block, on_fillet) = (part("filleted-block"), [38.5355, 15.0, 18.5355]);
    let found = check(&block, &edited(&block, &[on_fillet], Action::Resize(9.0)), &[(Kind::Resized, "Face")]);
    assert_all_close(found[0].radius, [5.0, 9.0]);
    assert_eq!(found[0].shift, None);
    check(&block, &part("block"), &[(Kind::Removed, "Face")]);
    check(&block, &part("chamfered-block"), &[(Kind::Reshaped, "Face")]);
}

#[test]
fn a_solid_that_moved_is_one_difference() {
    let bracket = part("bracket");
    let all = Vec::from_iter(bracket.faces().map(|face| face.inner_point()));
    let moved = edited(&bracket, &all, Action::Translate([5.0, 0.0, 0.0]));
    assert_all_close(check(&bracket, &moved, &[(Kind::Moved, "Solid")])[0].shift, [5.0, 0.0, 0.0]);
    let turned = edited(&bracket, &all, Action::Rotate { axis: [0.6, 0.0, 0.8], through: [9.0; 3], angle: 2.0 });
    let turn = check(&bracket, &turned, &[(Kind::Moved, "Solid")])[0].turn;
    assert_all_close(turn.map(|(axis, angle)| [axis[0], axis[1], axis[2], angle]), [0.6, 0.0, 0.8, 2.0]);
}

#[test]
fn a_part_that_fell_in_two_is_still_that_part() {
    let plate = part("plate");
    let halves = edited(&plate, &[[34.0, 20.0, 5.0]], Action::Resize(21.0));
    assert_eq!(halves.solid_count(), 2);
    let found = check(&plate, &halves, &[(Kind::Resized, "Face")]);
    assert_eq!((found[0].old.len(), found[0].new.len()), (1, 2));
}

#[test]
fn a_pocket_moves_whole_and_its_far_side_is_no_news_when_it_goes_through() {
    let pocket = part("pocket");
    let faces = [[30.0, 20.0, 4.0], [15.0, 20.0, 7.0], [45.0, 20.0, 7.0], [30.0, 10.0, 7.0], [30.0, 30.0, 7.0]];
    let moved = edited(&pocket, &faces, Action::Translate([3.0, 0.0, 0.0]));
    assert_all_close(check(&pocket, &moved, &[(Kind::Moved, "Pocket")])[0].shift, [3.0, 0.0, 0.0]);
    check(&pocket, &edited(&pocket, &faces[..1], Action::Offset(-7.0)), &[(Kind::Removed, "Face")]);
}

#[test]
fn a_hole_that_shrinks_is_the_same_hole() {
    let plate = part("plate");
    let narrow = edited(&plate, &[[34.0, 20.0, 5.0]], Action::Resize(1.0));
    assert_all_close(check(&plate, &narrow, &[(Kind::Resized, "Face")])[0].radius, [4.0, 1.0]);
}

#[test]
fn a_clearance_all_round_is_one_difference() {
    let drilled = part("drilled");
    let all = Vec::from_iter(drilled.faces().map(|face| face.inner_point()));
    let found = check(&drilled, &edited(&drilled, &all, Action::Offset(-0.2)), &[(Kind::Offset, "Solid")]);
    assert_close(found[0].offset.unwrap(), -0.2);
    assert_eq!(found[0].old.len(), drilled.face_count());
}
