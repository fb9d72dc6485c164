//! Scenes on their way back to a file.

use sinuate::glam::DVec3;
use sinuate::{Direction, Mode, Object, Scene, SceneFile, Shape};

use crate::support::program::Folder;
use crate::support::random::for_seeds;
use crate::support::*;

/// The bytes of a file after an edit to its scene.
fn resaved(name: &str, content: impl AsRef<[u8]>, edit: impl Fn(&mut Scene)) -> Vec<u8> {
    let folder = Folder::new().with_file(name, content);
    let file = SceneFile::open(folder.path(name)).unwrap();
    let mut scene = file.scene().unwrap();
    edit(&mut scene);
    file.save(&scene, folder.path(name)).unwrap();
    for (saved, edited) in folder.scene(name).shapes().zip(scene.shapes()) {
        assert_eq!(saved.u(), edited.u());
        let mut pairs = saved.net().points().iter().zip(edited.net().points());
        assert!(pairs.all(|(a, b)| a.distance(*b) < 1e-13));
    }
    std::fs::read(folder.path(name)).unwrap()
}

fn resaved_text(name: &str, text: &str, edit: impl Fn(&mut Scene)) -> String {
    String::from_utf8(resaved(name, text, edit)).unwrap()
}

fn raise_top(scene: &mut Scene) {
    scene.objects[0].shape.set_point(1, DVec3::new(1.0, 2.5, 0.0)).unwrap();
}

const ARCH: &str = "# Größe\n[curve]\npoints = [[0, 0], [1.00, 2],   [3, 0]] # three\n\n\
                    [curve.u]\nfamily = 'NUAT'\n# tight\nlambda = 1 # very\n";

#[test]
fn any_scene_reads_back_exactly_in_both_syntaxes() {
    let folder = Folder::new();
    for_seeds(40, |random| {
        let odd_name = "a \"b\" \\ \n\t\u{7f}\u{1} ]] # λ";
        let mut scene =
            Scene::new([Object::new(odd_name, random.surface()), Object::new("c", random.curve())]);
        scene.camera = scene.viewpoint(1.0).into();
        for name in ["scene.toml", "scene.json"] {
            scene.save(folder.path(name)).unwrap();
            assert_eq!(folder.scene(name), scene);
        }
    });
}

#[test]
fn saving_without_edits_changes_no_byte() {
    for name in SceneFile::gallery() {
        let text =
            std::fs::read_to_string(format!("{}/scenes/{name}.toml", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        assert_eq!(resaved_text("scene.toml", &text, |_| {}), text);
    }
}

#[test]
fn an_edit_changes_only_its_own_number_and_is_saved_as_utf_8() {
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        utf16,
    ];
    for form in forms {
        for text in [ARCH.to_owned(), ARCH.replace('\n', "\r\n")] {
            let saved = resaved("arch.toml", form(&text), raise_top);
            assert_eq!(saved, text.replace(" 2]", " 2.5]").into_bytes());
        }
    }
}

#[test]
fn a_colour_that_is_partly_clear_reads_back_as_it_was() {
    let folder = Folder::new().with_file("arch.toml", ARCH);
    let file = SceneFile::open(folder.path("arch.toml")).unwrap();
    let mut scene = file.scene().unwrap();
    scene.objects[0].color = Some(sinuate::Color([200, 100, 0, 128]));
    scene.display.background = sinuate::Color([1, 2, 3, 0]);
    file.save(&scene, folder.path("arch.toml")).unwrap();
    scene.save(folder.path("anew.json")).unwrap();
    assert_eq!([folder.scene("arch.toml"), folder.scene("anew.json")], [scene.clone(), scene]);
}

#[test]
fn the_comments_of_a_dropped_parameter_stay() {
    let saved = resaved_text("arch.toml", ARCH, |scene| {
        scene.objects[0].shape.set_axis(Direction::U, spec("han-quadratic")).unwrap();
    });
    assert!(saved.ends_with("# tight\n# very\nfamily = \"han-quadratic\"\n"), "{saved}");
}

#[test]
fn the_comments_inside_a_list_outlive_it() {
    let list = "[\n  0.5, # nose\n  # a \"long\" one\n  1, # tail\n]";
    for axis in [
        format!("[curve.u]\nfamily = 'nuat'\nlambda = {list} # each"),
        format!("u.family = 'nuat'\nu.lambda = {list} # each"),
        format!("u = {{ family = 'nuat', lambda = {list} }} # each"),
    ] {
        let text =
            format!("[curve]\ncolor = '#102030'\npoints = [[0, 0], [1, 2], [3, 0]]\n{axis}\n");
        for edited in [spec("nuat").with("lambda", 0.25), spec("han-quadratic")] {
            let saved = resaved_text("arch.toml", &text, |scene| {
                scene.objects[0].shape.set_axis(Direction::U, edited.clone()).unwrap();
            });
            assert!(saved.contains("# nose\n# a \"long\" one\n# tail\n"), "{saved}");
            assert_eq!(saved.matches('#').count(), 5, "{saved}");
        }
    }
}

#[test]
fn json_keeps_its_comments_too() {
    let text = "{\n  // An arch.\n  \"curve\": [{ \"points\": [[0, 0], [1, 2] /* top */, [3, 0]], \"u\": { \"family\": \"nuat\" } }]\n}\n";
    assert_eq!(resaved_text("arch.json", text, raise_top), text.replace(" 2]", " 2.5]"));
    let saved = resaved_text("arch.json", text, |scene| {
        scene.display.mode = Mode::Zebra;
        scene.objects[0].shape.set_point(0, DVec3::Z).unwrap();
    });
    assert!(saved.contains("/* top */") && saved.contains("\"mode\": \"zebra\""), "{saved}");
}

#[test]
fn points_are_saved_before_their_transform() {
    let text = "[[curve]]\npoints = [[0, 0], [1, 2], [3, 0]]\nu = { family = 'nuat' }\n\
                transform = { scale = 2, rotate = [90, 0, 0], translate = [0, 0, 1] }\n";
    let saved = resaved_text("arch.toml", text, |scene| {
        let shape = &mut scene.objects[0].shape;
        shape.set_point(1, DVec3::new(2.0, 0.0, 7.0)).unwrap();
        shape.set_axis(Direction::U, spec("nuat").with("lambda", [0.5, 1.0])).unwrap();
    });
    assert_eq!(
        saved,
        text.replace("[1, 2]", "[1, 3]").replace("'nuat'", "'nuat', lambda = [0.5, 1]")
    );
}

#[test]
fn different_families_of_one_name_keep_their_shapes() {
    let own = |name: &str, lean: f64| {
        format!(
            "# Mine.\n[family.{name}]\nkind = 'bezier'\n\
             functions = ['(1-t)*(1-{lean}*t)', '2*{lean}*t*(1-t)', 't*(1-{lean}*(1-t))']\n"
        )
    };
    let arch = |family: &str| {
        format!("[[curve]]\nu.family = '{family}'\npoints = [[0, 0], [1, 2], [3, 0]]\n")
    };
    let long_arch = |family: &str| arch(family).replace("[3, 0]", "[2, 3], [3, 0]");
    for (name, other) in [
        ("mine", own("MINE", 0.9) + &arch("MINE")),
        ("nuat", arch("nuat")),
        ("x-spline", long_arch("x-spline")),
    ] {
        // The first name with a number is in use already.
        let numbered = format!("{name}-2");
        let text = own(name, 0.3) + &own(&numbered, 0.6) + &arch(name) + &arch(&numbered);
        let folder = Folder::new().with_file("a.toml", text).with_file("other.toml", other);
        let file = SceneFile::open(folder.path("a.toml")).unwrap();
        let mut scene = file.scene().unwrap();
        scene.objects.push(Object::new("other", first_shape(folder.scene("other.toml"))));

        file.save(&scene, folder.path("a.toml")).unwrap();
        scene.save(folder.path("anew.json")).unwrap();
        assert!(folder.read("a.toml").contains("# Mine."));
        for saved in ["a.toml", "anew.json"].map(|it| folder.scene(it)) {
            let point = |shape: &Shape| shape.as_curve().unwrap().evaluate(0.4).unwrap().position;
            assert!(saved.shapes().map(point).eq(scene.shapes().map(point)), "{name}");
        }
    }
}
