//! Every event counts, in its order, and no control changes what the user did not.

use egui::{TouchDeviceId, TouchId, TouchPhase};

use super::*;
use crate::Direction::{U, V};

#[test]
fn a_slider_stays_where_it_was_released() {
    let (mut quick, mut slow) = (User::of_gallery("vase"), User::of_gallery("vase"));
    let slider = quick.find("λ changes the shape");
    let (from, to) = (slider.center(), slider.center() - vec2(40.0, 0.0));
    quick.press(from).frame().hover(to).frame().release().frame();
    slow.drag(from, to).hover(slider.right_center()).frame();
    assert!(slow.value(U, "lambda") < -1.0);
    assert_eq!(slow.value(U, "lambda"), quick.value(U, "lambda"));
}

#[test]
fn one_slow_frame_takes_every_click_and_every_undo() {
    let mut user = User::of_gallery("vase");
    let slider = user.find("λ changes the shape");
    user.click_on("Wireframe").click_on("Knot lines").click_on("Edges").click_on("Edges");
    [0.1, 0.9, 0.3]
        .into_iter()
        .for_each(|share| _ = user.click(slider.lerp_inside(vec2(share, 0.5))));
    user.frame();
    let (display, last) = (&user.scene().display, user.value(U, "lambda"));
    assert_eq!([display.wireframe, display.knots, display.edges], [true, true, false]);
    assert_eq!(user.undo().undo().undo().frame().value(U, "lambda"), 0.4);
    assert_eq!(user.redo().redo().redo().frame().value(U, "lambda"), last);
}

#[test]
fn a_click_counts_although_a_slow_frame_falls_within_it() {
    let mut user = User::of_gallery("vase");
    user.press(user.find("Wireframe").center()).frame().frame().release().frame();
    assert!(user.scene().display.wireframe);
}

#[test]
fn tab_goes_from_number_to_number_and_each_is_a_step() {
    let mut user = User::of_gallery("vase");
    user.click_on("Type a value of α")
        .type_text("0.25")
        .key(Key::Tab)
        .type_text("0.35")
        .key(Key::Tab)
        .frame();
    assert_eq!([user.value(V, "alpha"), user.value(V, "beta")], [0.25, 0.35]);
    user.undo().frame();
    assert_eq!([user.value(V, "alpha"), user.value(V, "beta")], [0.25, 0.3]);
}

#[test]
fn entering_and_leaving_a_field_changes_nothing() {
    let mut user = User::of_gallery("formula-spline");
    let picture = user.app.picture.rect.left_top() + vec2(5.0, 200.0);
    user.click_on("Type a value of a").frame().click(picture).frame();
    user.click_on("Type a value of a").key(Key::Enter).frame();
    user.click_on("Type a value of a").type_text("1.5").key(Key::Escape).frame().frame();
    assert!(!user.app.editor.document.is_edited());
    user.click_on("Type a value of a").key(Key::End).type_text("0").key(Key::Enter).frame();
    assert!(user.scene().to_toml().contains(r#"a = "2*pi/100""#));
}

#[test]
fn taking_hold_of_a_knob_changes_nothing_and_escape_takes_a_drag_back() {
    let mut user = User::of_text("wave.toml", &WAVE.replace("0.5", "'-0.3/pi'"));
    let middle = user.find("λ changes the shape").center();
    user.click(middle + vec2(3.0, 0.0)).frame();
    user.press(middle).hover(middle + vec2(40.0, 0.0)).frame();
    assert!(user.app.editor.document.is_edited());
    user.key(Key::Escape).hover(middle + vec2(50.0, 0.0)).release().frame();
    assert!(!user.app.editor.document.is_edited());
}

#[test]
fn a_decimal_comma_is_read_and_other_text_is_refused_with_its_cause() {
    let mut user = User::of_gallery("vase");
    assert_eq!(user.enter("λ", "0,5").value(U, "lambda"), 0.5);
    assert_eq!(user.enter("λ", "half").value(U, "lambda"), 0.5);
    assert!(user.status().contains("“half” is not a number"), "{}", user.status());
}

#[test]
fn undo_after_a_drag_takes_back_the_drag_and_not_the_formula() {
    let mut user = User::of_gallery("torus");
    user.click_on("Let λ vary").type_text("sin(2*t)/2").frame();
    let (typed, slider) = (user.scene().clone(), user.find_all("λ changes the shape")[1]);
    user.drag(slider.center(), slider.center() + vec2(30.0, 0.0)).frame();
    assert!(user.value(V, "lambda") > 0.0);
    assert_eq!(*user.undo().frame().scene(), typed);
    assert!(typed.objects[0].shape.u().has_formulas());
}

#[test]
fn delete_removes_only_what_looks_selected() {
    let mut user = User::of_text("pins.step", PINS);
    let (faces, picture) = (user.scene().objects.len(), user.app.picture.rect);
    let places = (0..400_u16)
        .map(|cell| picture.lerp_inside(vec2(f32::from(cell % 20), f32::from(cell / 20)) / 20.0));
    let on_face = places
        .into_iter()
        .find(|&place| user.hover(place).frame().app.pointer.hit.is_some())
        .unwrap();
    user.key(Key::Delete)
        .click(on_face)
        .click(picture.left_center() + vec2(4.0, 0.0))
        .key(Key::Delete)
        .frame();
    assert_eq!(
        (user.scene().objects.len(), &*user.status()),
        (faces, "Click an object first, to select it")
    );
    assert_eq!(
        user.click(on_face).key(Key::Delete).key(Key::Delete).frame().scene().objects.len(),
        faces - 1
    );

    let mut user = User::of_text("wave.toml", WAVE);
    let point = user.seen([2.0, 0.0, 0.0].into());
    user.key(Key::N).click(point).key(Key::N).key(Key::Delete).frame();
    assert!(!user.app.editor.document.is_edited());
}

#[test]
fn the_points_of_a_hidden_object_cannot_be_selected() {
    let mut user = User::of_text("wave.toml", WAVE);
    user.chord(Modifiers::COMMAND, Key::A).key(Key::H).chord(Modifiers::COMMAND, Key::A).frame();
    assert!(user.app.editor.selection.points().is_empty() && user.status().contains("is hidden"));
}

#[test]
fn a_knot_that_is_dropped_on_its_neighbours_mark_is_double() {
    let mut user = User::of_text("wave.toml", WAVE);
    let marks = user.find_all("Knot");
    user.drag(marks[0].center(), marks[1].center() - vec2(4.0, 0.0)).frame();
    assert_eq!(user.scene().objects[0].shape.u().knots()[3..6], [0.5, 0.5, 0.75]);
}

#[test]
fn a_huge_number_neither_widens_the_panel_nor_asks_for_a_huge_mesh() {
    for name in ["vase", "leaf", "open-curves"] {
        let mut user = User::of_gallery(name);
        let picture = user.app.picture.rect;
        assert_eq!(user.enter("λ", "1e30").frame().frame().app.picture.rect, picture);
        assert_eq!(user.value(U, "lambda"), 1e30);
        user.app.picture.set_gpu(Some(&crate::Gpu::new().unwrap()));
        user.draw();
        assert_eq!(user.app.picture.error, None);
        assert!(user.app.picture.viewport.statistics.triangles < 1_000_000, "{name}");
    }
}

#[test]
fn a_trimmed_surface_with_a_far_control_point_is_drawn_with_few_triangles() {
    let mut user = User::of_gallery("leaf");
    let far = glam::dvec3(0.0, -5e12, 0.0);
    user.app.editor.document.edit(0, |shape| shape.set_points(&[(14, far), (15, far)])).unwrap();
    user.app.picture.set_gpu(Some(&crate::Gpu::new().unwrap()));
    user.draw();
    assert_eq!(user.app.picture.error, None);
    assert!(user.app.picture.viewport.statistics.triangles < 1_000_000);
}

impl User {
    fn touch(&mut self, finger: u64, phase: TouchPhase, pos: Pos2) -> &mut Self {
        self.events.push(Event::Touch {
            device_id: TouchDeviceId(0),
            id: TouchId(finger),
            phase,
            pos,
            force: None,
        });
        self
    }

    /// Moves some fingers from their first places to their second, in steps.
    fn swipe(&mut self, fingers: &[[Pos2; 2]]) -> &mut Self {
        let steps = [
            (TouchPhase::Start, 0.0),
            (TouchPhase::Move, 0.5),
            (TouchPhase::Move, 1.0),
            (TouchPhase::End, 1.0),
        ];
        for (phase, share) in steps {
            (0..).zip(fingers).for_each(|(finger, [from, to])| {
                _ = self.touch(finger, phase, from.lerp(*to, share));
            });
        }
        self.frame().frame()
    }
}

#[test]
fn a_swipe_scrolls_and_only_one_finger_along_a_slider_moves_it() {
    let mut user = User::of_file(SceneFile::from_gallery("vase").unwrap(), UPRIGHT_PHONE);
    let slider = user.find("λ changes the shape").center();
    let [left, right] =
        [-20.0, 20.0].map(|aside| [slider + vec2(aside, 0.0), slider + vec2(3.0 * aside, 0.0)]);
    user.swipe(&[left, right]).swipe(&[[slider, slider - vec2(5.0, 40.0)]]);
    let scrolled = user.find("λ changes the shape").center();
    assert_eq!((slider.y - scrolled.y, user.app.editor.document.is_edited()), (40.0, false));
    assert!(user.swipe(&[[scrolled, scrolled - vec2(50.0, 3.0)]]).value(U, "lambda") < -0.5);
}

#[test]
fn a_menu_that_is_too_long_for_a_phone_scrolls() {
    let mut user = User::of_file(SceneFile::from_gallery("vase").unwrap(), SIDEWAYS_PHONE);
    let menu = user.find("Edit").center();
    user.swipe(&[[menu; 2]]).swipe(&[[menu + vec2(30.0, 250.0), menu + vec2(30.0, 50.0)]]);
    assert!(user.find("Delete the selected points").bottom() < SIDEWAYS_PHONE.y);
}
