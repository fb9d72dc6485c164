//! Tables as people save them.

use sinuate::glam::DVec3;
use sinuate::{PointTable, SceneFile};

use crate::support::first_shape;
use crate::support::program::Folder;

const CLEAN: [[f64; 3]; 3] = [[0.5, -1.0, 2.0], [1.25, 2.0, -3.5], [3.0, 0.0, 1e-3]];

#[test]
fn every_dialect_gives_the_clean_result() {
    for text in [
        "0.5,-1,2\n1.25,2,-3.5\n3,0,1e-3",
        "x, y, z\r\n0.5, -1, 2\r\n1.25, 2, -3.5\r\n3, 0, 0.001\r\n",
        "Z\tX\tY\r2\t0.5\t-1\r-3.5\t1.25\t2\r1E-03\t3\t0\r",
        "sep=;\nRun 3, 12 May;;\n\nX (mm);Y (mm);Z (mm);\n0,5;−1;2;\n;;;\n1,25;2;−3,5;\n3;0;0,001;\n",
        "My control net\n  0,5   -1  2\n1,25 2 -3,5\n\n3 0 0,001",
        "0,5\t-1\t2\n1,25\t2\t-3,5\n3\t0\t0,001",
        "# x y z\n0.5 -1 2\n# a remark\n1.25 2 -3.5\n+3 0 .001",
        "\"x\",\"y\",\"z\"\n\"0,5\",-1,2\n\"1,25\",2,\"-3,5\"\n3,0,\"0,001\"",
        ",label,x,y,z\n,,mm,mm,mm\n0,\"Point A, top\",0.5,-1,2\n1,B,1.25,2,-3.5\n2,C,3,0,1e-3",
        "A,0.5,-1,2,,\nB,1.25,2,-3.5,,\nC,3,0,1e-3,,",
        "x [m] y [m] z [m]\n0.5 -1 2\n1.25 2 -3.5\n3 0 1e-3\n\u{1a}",
        "i,x,y,z\n3,3,0,1e-3\n1,0.5,-1,2\n2,1.25,2,-3.5",
        "\"x\" \"y\" \"z\"\n\"1\" 0.5 -1 2\n\"2\" 1.25 2 -3.5\n\"3\" 3 0 0.001",
        "z\tx\ty\nA\t2\t0.5\t-1\nB\t-3.5\t1.25\t2\nC\t1e-3\t3\t0",
        "3\n0.5 -1 2\n1.25 2 -3.5\n3 0 1e-3\n\n",
        "x,y,z,i,j,k\n0.5,-1,2,0,0,1\n1.25,2,-3.5,0,0.6,0.8\n3,0,1e-3,0.707,0,0.707",
        "x,y,z,u,v,w\n0.5,-1,2,0,0,1\n1.25,2,-3.5,0,0.6,0.8\n3,0,1e-3,0.707,0,0.707",
        "Position Z,Position X,pos_y\n2,0.5,-1\n-3.5,1.25,2\n1e-3,3,0",
        "//Z,X,Y\n2,0.5,-1\n-3.5,1.25,2\n1e-3,3,0",
    ] {
        let table = PointTable::parse("table", text, None)
            .unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(table.points, CLEAN.map(DVec3::from), "{text:?}");
    }
}

#[test]
fn every_encoding_gives_the_clean_result() {
    let text = "Größe\r\nx;y;z\r\n0,5;-1;2\r\n1,25;2;-3,5\r\n3;0;0,001\r\n";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|letter| letter as u8).collect(),
    ] {
        let folder = Folder::new().with_file("net.csv", bytes);
        assert_eq!(
            PointTable::open(folder.path("net.csv"), None).unwrap().points,
            CLEAN.map(DVec3::from)
        );
    }
}

#[test]
fn what_is_ambiguous_or_broken_names_its_cause() {
    for (text, cause) in [
        ("0,5,1,0\n1,5,2,5", "4 columns without names"),
        ("x,y\n0,5,1\n1,5,2", "with decimal commas"),
        ("x;y\n1.5;2\n1,250;3", "both decimal points and commas"),
        ("x;y\n1;2\n1.250,5;3", "thousands"),
        ("x,y\n1,2\n3,(0.5)\n4,1", "(0.5)"),
        ("1,2,3\n4,5\n7,8,9", "found nothing here"),
        ("1,2\n3,4,5", "found 3 cells"),
        ("1,2,x3\n4,5,6", "found `x3`"),
        ("1\n2,3\n4,5", "neither a title nor a point"),
        ("name,x,y\nA,1,2\nB,3,4\nTotal,4,6", "the row `Total`"),
        ("x,0,1,2\ny,3,4,5\nz,6,7,8", "transpose"),
        ("x y\n5 1 2\n3 3 4", "found 3 cells"),
        ("x,y\n1,NaN\n2,3", "finite"),
        ("x,y\n#DIV/0!,1\n2,3\n4,5", "found `#DIV/0!`"),
        ("x,y,X\n1,2,3", "second column"),
        ("x,y,w\n1,2,0", "expected a positive number"),
        ("i,j,x,y\n0,0,1,1\n0,1,1,2\n1,0,2,1", "no point at i = 1, j = 1"),
        ("i,j,x,y\n0,0,1,1\n0,0,1,2", "a second point at i = 0, j = 0"),
        ("x,y\n", "no rows"),
        ("", "no rows"),
    ] {
        let error = PointTable::parse("table", text, None).unwrap_err();
        assert!(error.message().contains(cause), "{text:?}: {error}");
    }
}

#[test]
fn a_guess_gets_a_warning() {
    let warnings = |text| PointTable::parse("table", text, None).unwrap().warnings.concat();
    for (text, guess) in [
        ("1,250;2\n3;4", "1,250 is 1.25"),
        ("1.000;750\n1.250;4", "1.250 is 1.25"),
        ("x,y,height\n1,2,3", "`height`"),
        ("east north\n1 2\n3 4", "in the order x, y, z"),
        ("0,1,2\n0.5,1.0,2.0\n1.5,1.0,2.0", "if it numbers the columns"),
    ] {
        assert!(warnings(text).contains(guess), "{text:?}: {}", warnings(text));
    }
    for text in ["NACA 0012\n1.0 0.0\n0.5 0.05", "1.000,750\n1.250,4", "0,1,2\n3,4,5"] {
        assert_eq!(warnings(text), "", "{text:?}");
    }
}

#[test]
fn a_bare_net_opens_as_a_surface() {
    let folder = Folder::new()
        .with_file("list.csv", "0,0\n0,1\n0,2\n1,0\n1,1\n1,2")
        .with_file("grid.txt", "0.0,0.0;0.0,1.0;0.0,2.0\n1.0,0.0;1.0,1.0;1.0,2.0");
    let expected: Vec<_> =
        (0..6).map(|k| DVec3::new((k / 3).into(), (k % 3).into(), 0.0)).collect();
    for source in ["list.csv --set size=2,3", "grid.txt"] {
        folder.succeed(&format!("export {source} -o net.toml"));
        let shape = first_shape(folder.scene("net.toml"));
        assert_eq!((shape.net().size(), shape.net().points()), ([2, 3], &expected[..]));
    }
    folder.refuse("eval list.csv --grid 2 --set size=2,4", &["found 6 points", "expected 2 x 4"]);
}

#[test]
fn a_scene_takes_its_net_from_indices_or_a_stated_size() {
    let scene = |more: &str| {
        format!(
            "[[surface]]\npoints = 'net.csv'\n{more}\nu = {{ family = 'bspline', degree = 1 }}\nv.family = 'NUAT'"
        )
    };
    let expected: Vec<_> =
        (0..6).map(|k| DVec3::new((k / 3).into(), (k % 3).into(), k.into())).collect();
    let by_index = "J,I,z,y,x,weight\n3,2,5,2,1,2\n1,1,0,0,0,1\n1,2,3,0,1,1\n2,1,1,1,0,1\n2,2,4,1,1,1\n3,1,2,2,0,1";
    let in_order = "0 0 0\n0 1 1\n0 2 2\n1 0 3\n1 1 4\n1 2 5";
    for (table, more) in [(by_index, ""), (in_order, "size = [2, 3]")] {
        let folder = Folder::new().with_file("net.csv", table).with_file("net.toml", scene(more));
        let file = SceneFile::open(folder.path("net.toml")).unwrap();
        let mut edited = file.scene().unwrap();
        assert_eq!(first_shape(edited.clone()).net().points(), expected);

        // An edit goes into the scene, with the weights, and leaves the table alone.
        edited.objects[0].shape.set_point(0, DVec3::ONE).unwrap();
        file.save(&edited, folder.path("net.toml")).unwrap();
        assert_eq!((folder.scene("net.toml"), folder.read("net.csv")), (edited, table.into()));
    }
    let folder = Folder::new().with_file("net.csv", in_order);
    folder
        .with_file("net.toml", scene(""))
        .refuse("eval net.toml --grid 2", &["size = [rows, columns]"]);
}
