//! What a newcomer meets.

use super::*;
use crate::viewer::picture::legend;

#[test]
fn the_hint_and_a_slider_are_on_the_first_screen_of_every_size() {
    for size in [DESKTOP, UPRIGHT_PHONE, SIDEWAYS_PHONE] {
        let mut user = User::of_file(SceneFile::from_gallery("vase").unwrap(), size);
        let (screen, picture) = (Rect::from_min_size(Pos2::ZERO, size), user.app.picture.rect);
        assert!(
            screen.contains_rect(user.find("Help"))
                && screen.shrink(8.0).contains_rect(user.find("λ changes the shape"))
        );
        assert!(picture.area() > 0.45 * screen.area(), "{picture:?}");
        assert!(user.shows("Drag λ below") && !user.shows("Rename"));
        assert!(!user.choose(&["Close this hint"]).shows("Drag λ below"));
    }
}

#[test]
fn every_control_has_a_tooltip() {
    assert!(
        User::of_gallery("vase")
            .choose(&["The family of the basis"])
            .shows("Algebraic-trigonometric B-spline")
    );
    let tours: [(&str, &[&str]); 12] = [
        ("vase", &["Local sliders", "Draft angle", "x", "Objects", "Move control points"]),
        ("goblet", &["Transform"]),
        ("leaf", &["The loops that trim"]),
        ("tension", &["The family of the basis"]),
        ("formula-bezier", &["Edit the formulas", "any degree n"]),
        ("gem", &["File", "Write a mesh"]),
        ("gem", &["File", "Write a film"]),
        ("gem", &["File", "Let others see"]),
        ("gem", &["Edit"]),
        ("gem", &["Surface"]),
        ("gem", &["View"]),
        ("gem", &["Add", "Draw a curve"]),
    ];
    // The buttons that answer a dialog say all there is to say, and so do the extensions of files.
    let speaks_for_itself =
        |label: &str| ["Save", "Cancel", "Copy link"].contains(&label) || label.contains('.');
    for (name, clicks) in tours {
        let mut user = User::of_gallery(name);
        for click in clicks {
            let is_bare = |control: &&Control| {
                use Role::*;
                let roles = [
                    Button,
                    CheckBox,
                    RadioButton,
                    ComboBox,
                    Slider,
                    SpinButton,
                    TextInput,
                    MultilineTextInput,
                    ColorWell,
                ];
                roles.contains(&control.role)
                    && control.is_enabled
                    && control.tooltip.is_empty()
                    && !speaks_for_itself(&control.label)
            };
            let bare: Vec<_> =
                user.choose(&[click]).controls.iter().filter(is_bare).cloned().collect();
            assert!(bare.is_empty(), "{name}, after {click}: {bare:?}");
        }
    }
}

#[test]
fn the_edit_menu_names_the_step_that_undo_and_redo_would_take() {
    let mut user = User::of_gallery("vase");
    user.enter("α", "1").key(Key::T).undo().choose(&["Edit"]);
    assert!(user.shows("Undo the change of α along v") && user.shows("Redo “Insert a knot in u”"));
}

#[test]
fn the_gallery_has_a_thumbnail_and_a_hint_for_each_scene() {
    let mut user = User::of_gallery("vase");
    let has_thumbnail = |user: &User, name| {
        user.app.context.data(|data| data.get_temp::<egui::TextureHandle>(egui::Id::unique(name)))
    };
    user.choose(&["Gallery"]);
    for (name, hint) in SceneFile::gallery_with_hints() {
        while has_thumbnail(user.frame(), name).is_none() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        assert!(
            user.shows(hint) && has_thumbnail(&user, name).unwrap().resolution() == [96, 80],
            "{name}"
        );
    }
}

#[test]
fn the_legend_stands_beside_the_picture() {
    let mut user = User::of_gallery("hull");
    let room = user.app.picture.rect;
    let picture = user.choose(&["Gaussian curvature"]).app.picture.rect;
    let strip = legend::strip(room, &user.app.editor.document);
    assert!(strip.width() > 0.0 && picture.right() == strip.left());
}

#[test]
fn chinese_names_are_drawn_in_a_font_of_the_system() {
    let user = User::of_text("wave.toml", WAVE);
    let places_in_atlas = |text: &str| {
        let galley = user
            .app
            .context
            .fonts_mut(|fonts| fonts.layout_no_wrap(text.into(), Default::default(), theme::INK));
        galley.rows[0].glyphs.iter().map(|glyph| glyph.uv_rect.min).collect::<Vec<_>>()
    };
    // Two characters that both drew as a box would be one glyph.
    assert_ne!(
        places_in_atlas("花"),
        places_in_atlas("瓶"),
        "this test needs a Chinese font, which `tests/run` installs"
    );
}

#[test]
fn the_processor_highlights_the_spans_of_a_slider() {
    for name in ["vase", "open-curves"] {
        let mut user = User::of_gallery(name);
        let pink_pixels = |user: &mut User| {
            user.pixels()
                .pixels()
                .filter(|pixel| pixel[0] > 170 && pixel[1] < 120 && pixel[2] > 130)
                .count()
        };
        let plain = pink_pixels(user.choose(&["Local sliders"]));
        let slider = user.find_all("λ changes the shape")[3].center();
        assert!(pink_pixels(user.hover(slider)) > plain + 200, "{name}");
    }
}

#[test]
fn the_editor_of_formulas_leaves_a_phone_its_picture() {
    for size in [UPRIGHT_PHONE, SIDEWAYS_PHONE] {
        let mut user = User::of_file(SceneFile::from_gallery("formula-bezier").unwrap(), size);
        let before = user.app.picture.rect.height();
        user.app.editor.edited_formulas = Some(Direction::U);
        let after = user.frame().frame().app.picture.rect.height();
        assert!((0.35 * before..before).contains(&after), "{before} became {after}");
    }
}
