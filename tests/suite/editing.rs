//! `sinuate new` and `sinuate edit`, and what they leave of a file's text.

use sinuate::Scene;

use crate::support::program::Folder;
use crate::support::*;

const PAIR: &str = r#"# Two curves.

[[curve]] # the first
name = "arch"
points = [
  [0, 0],   # left
  # The top:
  [2, 3.0], # high
  [4, 0],
]
u = { family = "nuat", lambda = 0 }  # plain

# A line.
[[curve]]
points = [[0, 0, 1], [4, 0, 1]]
[curve.u]
family = "bspline" # straight
degree = 1

[display]
net = true
"#;

fn after(operation: &str) -> String {
    let folder = Folder::new().with_file("pair.toml", PAIR);
    folder.succeed(&format!("edit pair.toml {operation}"));
    folder.read("pair.toml")
}

#[test]
fn an_edit_changes_only_its_own_lines() {
    let replaced = |old, new| PAIR.replacen(old, new, 1);
    for (operation, expected) in [
        ("rename bow --object arch", replaced("\"arch\"", "\"bow\"")),
        ("rename rod --object curve2", replaced("1]]\n", "1]]\nname = \"rod\"\n")),
        ("add-row u 1 --object arch", replaced("# left\n", "# left\n  [1, 1.5],\n")),
        ("add-row u 3 --object arch", replaced("[4, 0],\n", "[4, 0],\n  [6, -3],\n")),
        ("add-row u 1 --object curve2", replaced("1], [4", "1], [2, 0, 1], [4")),
        (
            "extrude 0,0,2 --object arch",
            replaced("[[curve]] #", "[[surface]] #")
                .replace("# plain\n", "# plain\nextrude = [0, 0, 2]\n")
                .replace("1]]\n", "1]]\nname = \"curve2\"\n"),
        ),
        (
            "delete --object curve2",
            replaced(
                &PAIR[PAIR.find("[[curve]]\npoints").unwrap()..PAIR.find("\n[display]").unwrap()],
                "# straight\n",
            ),
        ),
        (
            "duplicate --object curve2",
            replaced(
                "[display]",
                "[[curve]]\nname = \"curve3\"\nu = { family = \"bspline\", degree = 1 }\npoints = [\n  [0, 0, 1],\n  [4, 0, 1],\n]\n\n[display]",
            ),
        ),
    ] {
        assert_eq!(after(operation), expected, "{operation}");
    }
    let without_first = after("delete --object arch");
    assert!(
        without_first.starts_with("# Two curves.\n")
            && without_first.contains("# plain\n\n# A line.\n[[curve]]\n")
    );
}

#[test]
fn a_removed_point_leaves_its_comment_on_its_line() {
    let text = PAIR.replace("[4, 0],\n", "[3, 1],\n  [4, 0],\n");
    let folder = Folder::new().with_file("pair.toml", text.replace('\n', "\r\n"));
    folder.succeed("edit pair.toml remove-row u 1 --object arch");
    assert_eq!(folder.read("pair.toml"), text.replace("[2, 3.0], ", "").replace('\n', "\r\n"));
}

#[test]
fn faces_of_a_cad_model_are_refined_copied_and_deleted() {
    let folder = Folder::new()
        .with_file("pins.step", std::fs::read(in_project("tests/files/pins.step")).unwrap());
    let area = |file: &str| {
        let report = folder.json(&format!("analyze {file} --object #29"));
        report["surfaces"][0]["area"].as_f64().unwrap()
    };
    assert_eq!(
        folder.json("edit pins.step raise-degree u --object #29 -o pins.toml")["exact"],
        true
    );
    let count = folder.scene("pins.toml").objects.len();
    let first = folder.scene("pins.toml").objects[0].name.clone();
    folder.succeed(&format!("edit pins.toml duplicate --object {first}"));
    assert_eq!(folder.scene("pins.toml").objects.len(), count + 1);
    let copy = folder.scene("pins.toml").objects[1].name.clone();
    folder.succeed(&format!("edit pins.toml delete --object {copy}"));
    assert_near(area("pins.toml"), area("pins.step"), 1e-6 * area("pins.step"));
    folder.refuse("edit pins.toml swap --object #29", &["its neighbours share its edges"]);
}

#[test]
fn a_model_is_made_from_nothing_on_the_command_line() {
    let folder = Folder::new();
    folder.succeed("new model.toml");
    assert_eq!(folder.scene("model.toml"), Scene::default());
    folder.refuse("new model.toml sphere", &["exists already"]);
    for operation in
        ["add circle", "add circle", "sweep circle circle2 --set circle.transform.scale=0.25"]
    {
        folder.succeed(&format!("edit model.toml {operation}"));
    }
    let volume = folder.json("analyze model.toml")["surfaces"][0]["volume"].as_f64().unwrap();
    assert_near(volume, 2.0 * (std::f64::consts::PI * 0.25).powi(2), 1e-6);

    assert_eq!(folder.json("edit model.toml split u 0.25")["exact"], true);
    let report = folder.json("edit model.toml family u qct -o other.json");
    assert!(report["exact"] == false && report["moved"].as_f64().unwrap() < 0.01, "{report}");
    assert_eq!(
        folder.json("edit model.toml take-apart")["objects"],
        serde_json::json!(["circle", "circle2"])
    );
    folder.refuse("edit model.toml bake --object circle", &["not made from curves"]);
    folder.refuse("edit model.toml rename circle2 --object circle", &["already named"]);
    folder.refuse("edit model.toml swap", &["--object must name one"]);
    folder.refuse("edit vase swap", &["-o must name one"]);
}

#[test]
fn an_empty_scene_is_drawn_blank_and_no_command_stumbles_on_it() {
    let folder = Folder::new().with_file("empty.toml", "version = 1");
    for device in ["gpu", "cpu"] {
        folder.succeed(&format!("render empty.toml --size 40x30 --net --device {device}"));
        assert!(folder.picture("empty.png").pixels().all(|it| it.0 == [255; 4]));
    }
    for command in ["check", "analyze"] {
        folder.succeed(&format!("{command} empty.toml"));
    }
    for command in [
        "export -o a.stl",
        "eval --u 0.5",
        "plot --what basis -o a.svg",
        "bench",
        "edit delete",
        "constrain --by points --through 0,0 -o a.toml",
    ] {
        let (name, rest) = command.split_once(' ').unwrap_or((command, ""));
        folder.refuse(&format!("{name} empty.toml {rest}"), &["no objects"]);
    }
}

#[test]
fn a_hidden_object_is_left_out_of_pictures_alone() {
    let folder = Folder::new();
    folder.succeed("new two.toml torus tube");
    for device in ["gpu", "cpu"] {
        folder.succeed(&format!(
            "render two.toml --set tube.hidden=true --net --size 80x60 --device {device} -o a.png"
        ));
        folder.succeed(&format!(
            "render two.toml --object torus --net --size 80x60 --device {device} -o b.png"
        ));
        let [hidden, alone] = ["a.png", "b.png"].map(|it| folder.picture(it));
        let differing = hidden
            .pixels()
            .zip(alone.pixels())
            .filter(|(a, b)| a.0[0].abs_diff(b.0[0]) > 60)
            .count();
        assert!(differing < 20, "{differing} pixels on {device}");
    }
    assert_eq!(
        folder.json("analyze two.toml --set tube.hidden=true")["surfaces"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}
