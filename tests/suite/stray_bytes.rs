//! Bytes that are not UTF-8, in the titles, labels, comments and names of every kind of file.

use std::fs;

use sinuate::glam::DVec3;
use sinuate::{FileError, PointTable, Scene, SceneFile};

use crate::support::iges::iges;
use crate::support::program::Folder;
use crate::support::*;

/// Each letter as one byte, which for the letters here is Windows-1252.
fn narrow(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

fn read(name: &str, bytes: &[u8]) -> Result<Scene, FileError> {
    Scene::from_bytes(name, bytes, |_| Err(std::io::ErrorKind::NotFound.into()))
}

fn sample(name: &str) -> String {
    fs::read_to_string(in_project("tests/files").join(name)).unwrap()
}

#[track_caller]
fn assert_same_shapes(name: &str, bytes: &[u8], clean: &str) {
    let [found, clean] = [bytes, clean.as_bytes()].map(|bytes| read(name, bytes).unwrap());
    assert!(
        found.flattened().shapes().eq(clean.flattened().shapes()),
        "{}",
        String::from_utf8_lossy(bytes)
    );
}

#[test]
fn comments_and_names_do_not_change_the_shapes() {
    // The last two are a letter of Shift JIS that ends in a backslash, and a C string's padding.
    for stray in ["é", "Größe ½", "\u{81}\u{ff}", "é©", "\u{95}\\", "a\0\0"] {
        for name in ["quarter.obj", "quarter.g2", "patches.bpt", "quarter.cptw", "net.csv"] {
            let clean = sample(name);
            assert_same_shapes(name, &narrow(&format!("# {stray}\n{clean}")), &clean);
        }
        let clean = sample("quarter.obj");
        assert_same_shapes("a.obj", &narrow(&format!("o {stray}\n{clean}")), &clean);
        let clean = sample("pins.step");
        let damaged =
            clean.replace("Stift", stray).replace("DATA;", &format!("/* {stray} */ DATA;"));
        assert_same_shapes("a.step", &narrow(&damaged), &clean);
        let foil = "1 0\n0.5 0.06\n0 0\n0.5 -0.04\n1 0\n";
        assert_same_shapes("a.dat", &narrow(&format!("{stray} 2412\n{foil}")), foil);
    }
}

#[test]
fn names_that_become_equal_stay_separate_objects() {
    let curve =
        |name: &str, from: u8| format!("o {name}\ncurv 0 1 {from} 3\nparm u 0 0 1 1\nend\n");
    let text = format!(
        "v 0 0 0\nv 0 1 0\nv 1 0 0\ncstype bspline\ndeg 1\n{}{}",
        curve("Tür", 1),
        curve("Tör", 2)
    );
    let scene = read("doors.obj", &narrow(&text)).unwrap();
    let starts: Vec<_> = scene.shapes().map(|shape| shape.net().points()[0]).collect();
    assert_eq!(starts, [DVec3::ZERO, DVec3::Y]);
    assert_eq!(Scene::parse(&scene.to_toml()).unwrap(), scene);
}

#[test]
fn iges_keeps_its_columns_and_its_counted_strings() {
    let clean = iges(&[(0, 0, "110,0,0,0,1,2,3")]);
    // The strings hold delimiters, so a count that is off would shift the unit, which is cm.
    for title in ["ééé,b,c", "ü;,,,,,", "é©é©,,x", "Ã©Ã©,,x"] {
        let global = format!(",,7H{title},,,,32,38,6,308,15,,1.0,10,2HCM,1,1.0,,1.0D-6;");
        let mut lines: Vec<_> = clean.lines().map(String::from).collect();
        lines[0] = format!("{title:72}S      1");
        lines[1] = format!("{global:72}G      1");
        lines[3].replace_range(56..64, "  Größe ");
        for text in [lines.join("\n"), lines.concat()] {
            // A file that was converted to UTF-8 still counts letters.
            for bytes in [narrow(&text), text.into_bytes()] {
                assert_same_shapes("line", &bytes, &clean);
            }
        }
    }
}

#[test]
fn a_table_keeps_its_columns_and_refuses_a_damaged_number() {
    let open = |text: &str| {
        let folder = Folder::new().with_file("a.csv", narrow(text));
        PointTable::open(folder.path("a.csv"), None)
    };
    for header in ["z (µm),x µm,y [°],w [µ],été", "z,x,y,Øx,Øy", "Z\u{a0}mm,\u{a0}x,y°,Größe,Ø"]
    {
        let table = open(&format!("Prüfling\n{header}\n3,1,2,9,5\n6,4,5,8,4\n")).unwrap();
        assert_eq!(table.points, [DVec3::new(1.0, 2.0, 3.0), DVec3::new(4.0, 5.0, 6.0)]);
        assert_eq!((table.weights, table.parameters), (None, [None, None]));
    }
    assert_eq!(open("Ø1,1,2\nØ2,3,4\nØ3,5,6").unwrap().points[2], DVec3::new(5.0, 6.0, 0.0));
    // 0x96 is the dash of Windows-1252, which must not vanish with its sign or its row.
    for text in
        ["-1,2\n3,4\n5,6", "-1,2,0\n3,4,0\n5,6,0\n7,8,0", "1,2\n3,4\n-5,-6", "-1.5,2,0\n-3.5,4,0"]
    {
        assert!(open(&text.replace('-', "\u{96}")).is_err(), "{text}");
    }
    assert!(open("x,y\n1,2\n\u{96}3,4").unwrap_err().message().contains("not UTF-8"));
}

#[test]
fn a_scene_that_the_first_release_saved_in_windows_1252_opens_whole() {
    let folder =
        Folder::new().with_sample("windows-1252.toml").with_file("größe.csv", "0,0\n1,2\n3,0");
    let file = SceneFile::open(folder.path("windows-1252.toml")).unwrap();
    let scene = file.scene().unwrap();
    let names: Vec<_> = scene.objects.iter().map(|object| &*object.name).collect();
    assert_eq!(names, ["Tür", "Tör", "„Maß“ 5 €"]);
    file.save(&scene, folder.path("windows-1252.toml")).unwrap();
    assert!(folder.read("windows-1252.toml").starts_with("# Türen – ½"));
    assert_eq!(folder.scene("windows-1252.toml"), scene);

    folder.write("listing.toml", narrow("[[curve]]\npoints = 'größe.csv'\nu.family = 'nuat'"));
    assert_eq!(first_shape(folder.scene("listing.toml")), scene.objects[0].shape);
}

#[test]
fn a_stray_byte_in_a_comment_leaves_the_names_of_a_utf_8_scene() {
    let scene = "[[curve]]\nname = 'λ café'\npoints = [[0, 0], [1, 2], [3, 0]]\nu.family = 'nuat'";
    let bytes = [narrow("# Größe ½\n"), scene.into()].concat();
    assert_eq!(read("a.toml", &bytes), Scene::parse(scene));
}

#[test]
fn one_bad_cell_does_not_turn_decimal_commas_into_separators() {
    for cell in [&b"\x960,5"[..], b"<0,5", b"O,5"] {
        let table = [b"x;y\n0,0;0,0\n1,5;2,0\n3,0;", cell, b"\n4,0;1,0\n5,0;2,0\n"].concat();
        Folder::new()
            .with_file("a.csv", table)
            .refuse("fit a.csv -o a.toml", &["expected a number"]);
    }
}
