//! The less common forms of STEP and IGES, and their writers' faults, against closed forms.

use std::f64::consts::PI;
use std::io::{Cursor, ErrorKind, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use sinuate::{
    Bounds, Color, FileErrorKind, Progress, Scene, SceneFile, TriangleOptions, Triangles,
};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::iges::iges;
use crate::support::polygons::Polygons;
use crate::support::program::Folder;
use crate::support::*;

const PINS: &str = include_str!("../files/pins.step");
const BLOCKS: &str = include_str!("../files/instance-colours.step");
const QUARTER: &str = include_str!("../files/arc-ends-swapped.step");
const HORN: &str = include_str!("../files/horn-torus.step");
const MESH_PART: &str = include_str!("../files/mesh-part-dropped.step");
const HIDDEN: &str = include_str!("../files/hidden-body.step");
/// A plate of 10 x 10, which is `#24`, and half a cylinder. `#28` is a frame at the plate's centre.
const PLATE: &str = include_str!("../files/rectangular-trim.step");
/// In IGES, a square of 1 cm whose parameters are its x and y.
const SQUARE: &str =
    "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1,0,0,0,1,0,1,1,0,0,1,0,1";
/// The share by which `analyze` may miss an area or a volume.
const ACCURACY: f64 = 1e-5;

const RED: Color = Color([255, 0, 0, 255]);
const GREEN: Color = Color([0, 255, 0, 255]);
const BLUE: Color = Color([0, 0, 255, 255]);

/// The file must be read without a warning. A volume of 0 is not checked.
#[track_caller]
fn assert_measures(name: &str, content: impl AsRef<[u8]>, area: f64, volume: f64) {
    let run = Folder::new().with_file(name, content).succeed(&format!("analyze {name} --json"));
    assert_eq!(run.err, "");
    let model = &serde_json::from_str::<serde_json::Value>(&run.out).unwrap()["model"];
    assert_near(model["area"].as_f64().unwrap(), area, ACCURACY * area);
    if volume > 0.0 {
        assert_near(model["volume"].as_f64().unwrap(), volume, ACCURACY * volume);
    }
}

fn read(name: &str, text: &str) -> Scene {
    SceneFile::parse(name, text).unwrap().scene().unwrap()
}

/// A mesh within a tolerance, which must come without a warning.
#[track_caller]
fn mesh(scene: &Scene, tolerance: f64) -> Triangles {
    let mut options = TriangleOptions::default();
    options.tolerance = Some(tolerance);
    let mesh = Triangles::of_scene(scene, &options, &Progress::new()).unwrap();
    assert_eq!(mesh.warnings, [""; 0]);
    mesh
}

/// Fails if there is nothing to replace.
#[track_caller]
fn changed(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

/// The file of `PLATE`, with only the surface `#99` in its geometric set.
fn only_surface(entities: &str) -> String {
    changed(PLATE, "(#24,#31));", &format!("(#99));{entities}"))
}

#[test]
fn an_iges_shell_needs_no_solid() {
    assert_measures("a.igs", include_str!("../files/dependent-root.igs"), 2200.0, 0.0);
}

#[test]
fn an_enumeration_may_be_written_as_unset() {
    assert_measures("a.step", include_str!("../files/unset-prefix.step"), 2e6, 0.0);
    assert!(read("a.step", &PINS.replace(".T.", ".UNSET.")) == read("a.step", PINS));
}

#[test]
fn the_edges_of_a_thread_lie_on_it_however_often_it_turns() {
    let thread = mesh(&read("a.igs", include_str!("../files/thread.igs")), 0.05);
    assert_near(Polygons::from(thread).area(), 25_573.0, 0.005 * 25_573.0);

    // A strip that is 0.5 cm high, and winds 60 times around a cylinder of radius 1 cm and height 100 cm.
    let angle = 120.0 * PI;
    let outline = format!("106,1,5,0,0,0,0.005,0,0.995,{angle},0.99,{angle},0,0");
    let strip = iges(&[
        (0, 0, "110,0,0,0,0,0,1"),
        (0, 0, "110,1,0,0,1,0,100"),
        (0, 0, "120,#1,#2,0,6.283185307179586"),
        (11, 0, &outline),
        (0, 0, "142,0,#3,#4,0,1"),
        (0, 0, "144,#3,1,0,#5"),
    ]);
    let saved: toml_edit::DocumentMut = read("a.igs", &strip).to_toml().parse().unwrap();
    let edges = saved["assembly"]["edges"].as_array().unwrap().iter();
    let lists = edges.filter_map(|edge| edge.as_inline_table()?.get("points")?.as_array());
    let radii: Vec<_> = (lists.flatten())
        .map(|point| {
            let coordinate = |axis| point.as_array().unwrap().get(axis).unwrap().to_string();
            let [x, y] = [0, 1].map(|axis| coordinate(axis).trim().parse::<f64>().unwrap());
            x.hypot(y)
        })
        .collect();
    // The control points of cubic arcs of an eighth of a turn are 3.5% outside their circle.
    assert!(radii.len() > 2 * 60 * 8 && radii.iter().all(|radius| (9.99..10.4).contains(radius)));
}

#[test]
fn a_boundary_is_read_in_the_form_that_its_file_prefers_unless_that_is_unusable() {
    assert_measures("a.igs", include_str!("../files/trim-outside-domain.igs"), 100.0, 0.0);

    let circle =
        |z: f64, x: f64, radius: f64| format!("100,{z},{x},0.5,{0},0.5,{0},0.5", x + radius);
    let (small, large) = (circle(0.0, 0.5, 0.2), circle(0.0, 0.5, 0.4));
    let (outside, above) = (circle(0.0, 7.0, 0.2), circle(0.3, 0.5, 0.4));
    let trimmed = |in_domain: &str, in_space: &str, boundary: &str, face: &str| {
        iges(&[(0, 0, SQUARE), (0, 0, in_domain), (0, 0, in_space), (0, 0, boundary), (0, 0, face)])
    };
    // The radius tells which form was read: 2 mm in the domain, and 4 mm in space.
    for (in_domain, in_space, prefers_domain, radius) in [
        (&*small, &*large, true, 2.0),
        (&small, &large, false, 4.0),
        (&outside, &large, true, 4.0),
        ("314,0,0,0", &large, true, 4.0),
        (&small, &above, false, 2.0),
        (&small, "314,0,0,0", false, 2.0),
    ] {
        let [of_142, of_141] = if prefers_domain { [1, 2] } else { [2, 1] };
        for (boundary, face) in [
            (format!("142,0,#1,#2,#3,{of_142}"), "144,#1,1,0,#4"),
            (format!("141,1,{of_141},#1,1,#3,1,1,#2"), "143,1,#1,1,#4"),
        ] {
            let text = trimmed(in_domain, in_space, &boundary, face);
            assert_measures("a.igs", text, PI * radius * radius, 0.0);
        }
    }
    let neither = trimmed(&outside, &large, "142,0,#1,#2,0,1", "144,#1,1,0,#4");
    Folder::new().with_file("a.igs", neither).refuse("analyze a.igs", &["outside the domain"]);
}

#[test]
fn an_arc_whose_vertices_are_swapped_is_the_arc_that_its_loops_mean() {
    let (area, volume) = (75.0 * PI + 100.0, 125.0 * PI);
    assert_measures("a.step", QUARTER, area, volume);
    // The first edge of a loop, a neighbour of the swapped arc, and a line.
    for (edge, swapped) in
        [("#7,#9,#14", "#9,#7,#14"), ("#17,#19,#24", "#19,#17,#24"), ("#9,#27,#43", "#27,#9,#43")]
    {
        assert_measures("a.step", changed(QUARTER, edge, swapped), area, volume);
    }
    // Loops that are only listed backward say nothing against their edges.
    let sound = changed(QUARTER, "#27,#19,#32", "#19,#27,#32");
    let backward = changed(&sound, "#39,#45,#46,#47,#53", "#53,#47,#46,#45,#39");
    let backward = changed(&backward, "#64,#65,#66,#72", "#72,#66,#65,#64");
    assert_measures("a.step", backward, area, volume);
    assert_measures("a.step", changed(&sound, "#15,.T.", "#15,.F."), area, volume);
    // The cylinder by itself.
    let sheet = changed(QUARTER, "(#56,#80,#103,#120,#132)", "(#56)");
    assert_measures("a.step", sheet, 25.0 * PI, 0.0);
}

/// The colour of each placed face, from the least x to the greatest.
fn colours_along_x(scene: &Scene) -> Vec<Color> {
    let mut objects = scene.flattened().into_owned().objects;
    let x = |object: &sinuate::Object| Bounds::around(object.shape.net().points().to_vec()).min.x;
    objects.sort_by(|a, b| x(a).total_cmp(&x(b)));
    objects.iter().map(|object| object.color.unwrap()).collect()
}

#[test]
fn instances_have_their_own_colours_and_equal_ones_share_their_part() {
    let six_of = |colours: [Color; 3]| colours.map(|colour| [colour; 6]).concat();
    assert_eq!(colours_along_x(&read("a.step", BLOCKS)), six_of([RED, GREEN, BLUE]));

    // The other way to say it, which names the usage or the relationship.
    let plain = BLOCKS.replace("OVER_RIDING_STYLED_ITEM", "UNUSED");
    let styles = "#300=PRESENTATION_STYLE_ASSIGNMENT((#239));\
        #301=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#300),#41,#221,(#200));\
        #302=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#300),#41,#221,(#208));#252 =";
    let scene = read("a.step", &changed(&plain, "#252 =", styles));
    assert_eq!((colours_along_x(&scene), scene.objects.len()), (six_of([RED, BLUE, RED]), 12));
    assert!(mesh(&scene, 0.1).is_closed);

    let mapped = changed(PINS, "#87=", "#88=STYLED_ITEM('',(#86),#72);#87=");
    let scene = read("a.step", &changed(&mapped, "#87=STYLED_ITEM", "#87=UNUSED"));
    let coloured = scene.objects.iter().filter(|object| object.color.is_some());
    assert_eq!((coloured.count(), scene.objects.len()), (2, 4));
}

#[test]
fn an_outline_that_lacks_sides_follows_the_border() {
    let tube = include_str!("../files/outline-lacks-side.igs");
    assert_measures("a.igs", tube, 1891.2, 0.0);
    assert_near(Polygons::from(mesh(&read("a.igs", tube), 0.02)).area(), 1891.2, 0.002 * 1891.2);

    let outlined = |surface: &[(u32, usize, &str)], outline: &str| {
        let rank = surface.len();
        let boundary = format!("142,0,#{rank},0,#{},2", rank + 1);
        let face = format!("144,#{rank},1,0,#{}", rank + 2);
        iges(&[surface, &[(12, 0, outline), (0, 0, &boundary), (0, 0, &face)]].concat())
    };
    // Two sides in either direction, and a cut across a corner, which has the face on its left.
    for (outline, area) in [
        ("106,2,3,0,0,0,1,0,0,1,1,0", 100.0),
        ("106,2,3,1,1,0,1,0,0,0,0,0", 100.0),
        ("106,2,2,0.5,0,0,1,0.5,0", 87.5),
    ] {
        assert_measures("a.igs", outlined(&[(0, 0, SQUARE)], outline), area, 0.0);
    }
    // Three quarters of a whole cylinder, without the arc at the top.
    let three_sides = iges(&[
        (0, 0, "110,0,0,0,0,0,1"),
        (0, 0, "110,1,0,0,1,0,2"),
        (0, 0, "120,#1,#2,0,6.283185307179586"),
        (0, 0, "110,0,1,1,0,1,0"),
        (0, 0, "100,0,0,0,0,1,1,0"),
        (0, 0, "110,1,0,0,1,0,1"),
        (0, 0, "102,3,#4,#5,#6"),
        (0, 0, "142,0,#3,0,#7,2"),
        (0, 0, "144,#3,1,0,#8"),
    ]);
    assert_measures("a.igs", three_sides, 150.0 * PI, 0.0);
}

#[test]
fn a_curve_with_corners_gives_an_edge_for_each_side_and_none_for_a_spur() {
    // Two triangles, each outlined by one polyline. The first steps out of its corner and back.
    let text = iges(&[
        (0, 0, SQUARE),
        (12, 0, "106,2,6,0,0,0,0.8,0,0,0.9,0.1,0,0.8,0,0,0.8,0.8,0,0,0,0"),
        (12, 0, "106,2,4,0,0,0,0.8,0.8,0,0,0.8,0,0,0,0"),
        (0, 0, "142,0,#1,0,#2,2"),
        (0, 0, "142,0,#1,0,#3,2"),
        (0, 0, "144,#1,1,0,#4"),
        (0, 0, "144,#1,1,0,#5"),
    ]);
    let folder = Folder::new().with_file("a.igs", text);
    folder.succeed("export a.igs -o a.obj");
    let square = Polygons::parse(&folder.read("a.obj"));
    assert_eq!((square.triangles.len(), square.border().len()), (2, 4));
    assert_near(square.area(), 64.0, 1e-9);
}

#[test]
fn a_tessellated_part_has_a_face_for_each_triangle() {
    let (area, volume) = (2350.0 + 50.0 * 3_f64.sqrt(), 6000.0 + 1000.0 / 6.0);
    assert_measures("a.step", MESH_PART, area, volume);
    let unused = changed(MESH_PART, "#38 = TRIANGULATED_FACE", "#300 = UNUSED");
    for face in [
        "COMPLEX_TRIANGULATED_FACE('',#39,4,(),$,(),((1,3,2,4,1,3)),())",
        "COMPLEX_TRIANGULATED_SURFACE_SET('',#39,4,(),(4,1,2,3),((2,4,3)),((1,2,3,4,2)))",
    ] {
        let text = changed(&unused, "#39 =", &format!("#38={face};#39 ="));
        assert_measures("a.step", &text, area, volume);
        assert!(mesh(&read("a.step", &text), 0.1).is_closed);
    }
}

#[test]
fn a_mesh_with_more_triangles_than_a_scene_has_room_for_is_missing() {
    let text = changed(MESH_PART, "(1,3,2)", &["(1,3,2)"; 100_000].join(","));
    let scene = read("a.step", &text);
    assert_eq!((scene.objects.len(), scene.missing()), (6, &["tetra #37".to_owned()][..]));
}

#[test]
fn a_torus_may_touch_or_cross_its_axis() {
    assert_measures("a.step", HORN, 100.0 * PI * PI, 250.0 * PI * PI);
    let horn = mesh(&read("a.step", HORN), 0.02);
    assert!(horn.is_closed);
    assert_near(Polygons::from(horn).volume(), 250.0 * PI * PI, 0.01 * 250.0 * PI * PI);

    // With radii of 3 and 5, the poles are at z = ±4. The seam tells which sheet is meant.
    let spindle = changed(HORN, "#13,5.,5.", "#13,3.,5.");
    let spindle = changed(&spindle, "#4=CARTESIAN_POINT('',(5.0,", "#4=CARTESIAN_POINT('',(3.0,");
    let poles = "#40=CARTESIAN_POINT('',(0.,0.,-4.));#41=VERTEX_POINT('',#40);\
        #42=CARTESIAN_POINT('',(0.,0.,4.));#43=VERTEX_POINT('',#42);";
    // The arc of the profile reaches `half` to each side, and its centre is `centre` from the axis.
    for (ends, half, centre) in
        [("#41,#43", (-0.6_f64).acos(), 3.0), ("#43,#41", 0.6_f64.acos(), -3.0)]
    {
        let text =
            changed(&spindle, "#9=EDGE_CURVE('',#3,#3", &format!("{poles}#9=EDGE_CURVE('',{ends}"));
        assert_measures("a.step", text, 20.0 * PI * (centre * half + 4.0), 0.0);
    }
}

#[test]
fn a_face_may_end_at_either_pole_of_a_horn_torus() {
    // A fillet from the equator over the top, or under the bottom, to the pole.
    for (rim_sense, ends) in [(".T.", "#41,#3"), (".F.", "#3,#41")] {
        let [first, second] = if rim_sense == ".T." { ["#16", "#15"] } else { ["#15", "#16"] };
        let rim = format!(
            "#40=CARTESIAN_POINT('',(10.,0.,0.));#41=VERTEX_POINT('',#40);#42=CIRCLE('',#13,10.);\
             #43=EDGE_CURVE('',#41,#41,#42,.T.);#44=ORIENTED_EDGE('',*,*,#43,{rim_sense});\
             #9=EDGE_CURVE('',{ends}"
        );
        let text = changed(HORN, "#9=EDGE_CURVE('',#3,#3", &rim);
        let text = changed(&text, "(#15,#16)", &format!("(#44,{first},{second})"));
        assert_measures("a.step", text, 50.0 * PI * PI, 0.0);
    }
}

#[test]
fn what_a_file_marks_as_invisible_is_hidden() {
    let on_layer = "#333=PRESENTATION_LAYER_ASSIGNMENT('','',(#156));#332=INVISIBILITY((#333));";
    for text in [HIDDEN.into(), changed(HIDDEN, "#332=INVISIBILITY((#322));", on_layer)] {
        let scene = read("a.step", &text);
        let shown = scene.objects.iter().filter(|object| !object.is_hidden);
        assert_eq!(shown.map(|object| object.color).collect::<Vec<_>>(), [Some(RED); 6]);
        assert_eq!(scene.objects.len(), 12);
    }
    let one_instance = changed(BLOCKS, "#252 =", "#300=INVISIBILITY((#237));#252 =");
    let volume = Polygons::from(mesh(&read("a.step", &one_instance), 0.1)).volume();
    assert_near(volume, 12_000.0, 1e-6);

    let all = SceneFile::parse("a.step", &changed(HIDDEN, "((#322))", "((#322,#330))")).unwrap();
    assert!(all.warnings()[0].contains("hides all"));
    assert!(all.scene().unwrap().objects.iter().all(|object| !object.is_hidden));
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn compressed_files_open() {
    assert_measures("a.stpZ", include_bytes!("../files/compressed.stpZ"), 2200.0, 6000.0);
    let beside_others = [("notes.txt", "a"), ("__MACOSX/._a.stp", "b"), ("model/a.stp", PINS)];
    for (name, bytes) in [
        ("a.step.gz", gzip(PINS.as_bytes())),
        ("a.step", gzip(PINS.as_bytes())),
        ("a.stpZ", zip(&[("a", PINS)])),
        ("a.zip", zip(&beside_others)),
    ] {
        assert!(Folder::new().with_file(name, bytes).scene(name) == read("a.step", PINS), "{name}");
    }
    let whole = gzip(PINS.as_bytes());
    for (name, bytes, cause) in [
        ("a.stpZ", whole[..whole.len() / 2].to_vec(), "cannot unpack"),
        ("a.csv.gz", gzip(b"x,y\n0,0\n1,1"), "holds no STEP or IGES"),
        ("a.zip", zip(&[("a.stp", PINS), ("b.stp", PINS)]), "found 2 CAD files"),
        ("a.xlsx", zip(&[("sheet.xml", "")]), "a spreadsheet"),
    ] {
        Folder::new().with_file(name, bytes).refuse(&format!("analyze {name}"), &[cause]);
    }
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_refused() {
    // After a flush, the blocks of a mebibyte of spaces may follow one another any number of times.
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    let mut ends = Vec::new();
    for _ in 0..2 {
        encoder.write_all(&vec![b' '; 1 << 20]).unwrap();
        encoder.flush().unwrap();
        ends.push(encoder.get_ref().len());
    }
    let (start, mebibyte) = encoder.get_ref().split_at(ends[0]);
    let bytes = [start, &mebibyte.repeat(4096)].concat();
    let error = Scene::from_bytes("a.stpZ", &bytes, |_| unreachable!()).unwrap_err();
    assert_eq!(error.kind(), FileErrorKind::TooLarge);
    assert!(error.message().contains("256 MiB"), "{error}");
}

#[test]
fn a_bounded_surface_may_have_its_border_for_an_outline_and_curves_in_its_parameters() {
    assert_measures("a.step", include_str!("../files/implicit-outline.step"), 100.0 - PI, 0.0);

    // A circle of radius 1/4 in the parameters of the plate, and of the half cylinder of radius 2.
    for (surface, centre, whole, hole) in
        [("#24", "0.5,0.5", 100.0, 6.25 * PI), ("#31", "1.,5.", 20.0 * PI, PI / 8.0)]
    {
        for (is_implicit, area) in [("T", whole - hole), ("F", hole)] {
            let text = only_surface(&format!(
                "#90=CARTESIAN_POINT('',({centre}));#91=AXIS2_PLACEMENT_2D('',#90,$);\
                 #92=CIRCLE('',#91,0.25);#93=DEFINITIONAL_REPRESENTATION('',(#92),$);\
                 #94=PCURVE('',{surface},#93);#95=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#94);\
                 #96=BOUNDARY_CURVE('',(#95),.F.);\
                 #99=CURVE_BOUNDED_SURFACE('',{surface},(#96),.{is_implicit}.);"
            ));
            assert_measures("a.step", text, area, 0.0);
        }
    }
}

#[test]
fn any_surface_may_be_trimmed_to_a_rectangle() {
    assert_measures("a.step", PLATE, 100.0 + 20.0 * PI, 0.0);
    for (base, limits, area) in [
        ("PLANE('',#28)", "-1.,2.,4.,0.,.T.,.F.", 12.0),
        ("CYLINDRICAL_SURFACE('',#28,2.)", "0.,6.2832,0.,1.,.T.,.T.", 4.0 * PI),
        ("CYLINDRICAL_SURFACE('',#28,2.)", "1.,0.,0.,1.,.F.,.T.", 2.0),
        ("CYLINDRICAL_SURFACE('',#28,2.)", "1.,0.,0.,1.,.T.,.T.", 4.0 * PI - 2.0),
        ("CONICAL_SURFACE('',#28,0.,0.6435011087932844)", "0.,2.,0.,4.,.T.,.T.", 15.0),
        ("SPHERICAL_SURFACE('',#28,2.)", "0.,1.,0.,1.5707963267948966,.T.,.T.", 4.0),
        ("TOROIDAL_SURFACE('',#28,3.,1.)", "0.,1.,0.,6.283185307179586,.T.,.T.", 6.0 * PI),
        ("OFFSET_SURFACE('',#24,1.,.F.)", "0.25,0.5,0.,0.5,.T.,.T.", 12.5),
        ("SURFACE_REPLICA('',#24,#28)", "0.25,0.5,0.,0.5,.T.,.T.", 12.5),
    ] {
        let entities = format!("#98={base};#99=RECTANGULAR_TRIMMED_SURFACE('',#98,{limits});");
        assert_measures("a.step", only_surface(&entities), area, 0.0);
    }
    let band = "#98=SPHERICAL_SURFACE('',#28,2.);\
        #99=RECTANGULAR_TRIMMED_SURFACE('',#98,0.,6.2832,0.,1.5707963267948966,.T.,.T.);";
    assert_measures("a.step", only_surface(band), 8.0 * PI, 0.0);
    let sphere = only_surface("#99=SPHERICAL_SURFACE('',#28,2.);");
    assert_measures("a.step", sphere, 16.0 * PI, 32.0 * PI / 3.0);
}

#[test]
fn a_ruled_surface_pairs_its_curves_by_length_or_by_parameter_as_its_form_says() {
    // SciPy integrated both areas from the closed forms of the surfaces.
    let by_length = include_str!("../files/ruled-by-length.igs");
    assert_measures("a.igs", by_length, 118.34872, 0.0);
    let by_parameter = changed(
        by_length,
        "118       0       0       1       0",
        "118       0       0       1       1",
    );
    assert_measures("a.igs", by_parameter, 120.07656, 0.0);
}

#[test]
fn names_may_switch_code_pages() {
    for (written, name) in [
        (r"\PE\\S\*\S\`\S\U", "Њре"),
        (r"\S\d\PB\\S\9\PG\\S\a\PI\\S\p\PA\\S\p", "äšαğð"),
        (r"\PE\\X\E4\X4\0001F529\X0\", "ä🔩"),
        (r"a\\S\\b \PZ\ \X2\12", r"a\S\b \PZ\ \X2\12"),
    ] {
        let text = changed(PINS, r"Stift \X2\00E4\X0\", written);
        let saved: toml_edit::DocumentMut = read("a.step", &text).to_toml().parse().unwrap();
        assert_eq!(saved["assembly"]["instances"][1]["name"].as_str(), Some(name));
    }
}

/// An assembly that places the product `bracket` at x = 100, and has its shape in another file.
fn assembly(is_ap203: bool, file: &str) -> String {
    let definition = if is_ap203 {
        format!(
            "#102=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',#101,$,(#104));\
             #104=DOCUMENT('','{file}','',$);"
        )
    } else {
        format!(
            "#102=PRODUCT_DEFINITION('','',#101,$);#104=DOCUMENT_FILE('4711','','',$,'','');\
             #105=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{file}',$,$,(#104));\
             #106=APPLIED_DOCUMENT_REFERENCE(#104,'',(#102));"
        )
    };
    let placed = "#100=PRODUCT('3','bracket','',());#101=PRODUCT_DEFINITION_FORMATION('','',#100);\
        #103=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#52,#102,$);\
        #110=PRODUCT_DEFINITION_SHAPE('','',#102);#111=SHAPE_REPRESENTATION('',(#32),#8);\
        #112=SHAPE_DEFINITION_REPRESENTATION(#110,#111);\
        #113=ITEM_DEFINED_TRANSFORMATION('','',#32,#115);#115=AXIS2_PLACEMENT_3D('',#56,$,$);\
        #114=(REPRESENTATION_RELATIONSHIP('','',#111,#55)\
        REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#113)SHAPE_REPRESENTATION_RELATIONSHIP());";
    changed(PINS, "#80=", &format!("{definition}{placed}#80="))
}

/// Whether a scene has the faces of `PINS`, and those of `PLATE` at x = 100.
fn has_bracket(scene: &Scene) -> bool {
    let placed = scene.flattened();
    let plate = placed.objects.iter().find(|object| object.name == "#24");
    scene.missing().is_empty()
        && plate.is_some_and(|plate| plate.shape.net().points()[0].x == 100.0)
}

#[test]
fn the_parts_of_an_assembly_are_read_from_the_files_beside_it() {
    for is_ap203 in [true, false] {
        for written in ["b.stp", "sub/c.stpZ", r"C:\\work\\b.stp", "../elsewhere/b.stp"] {
            let folder = Folder::new().with_file("a.stp", assembly(is_ap203, written));
            assert_eq!(folder.scene("a.stp").missing(), ["bracket"]);
            std::fs::create_dir(folder.path("sub")).unwrap();
            folder.write("b.stp", PLATE);
            folder.write("sub/c.stpZ", gzip(PLATE.as_bytes()));
            assert!(has_bracket(&folder.scene("a.stp")), "{written}");
        }
    }
    let text = assembly(true, "b.stp");
    let folder = Folder::new().with_file("b.stp", PLATE);
    let file = SceneFile::parse("a.stp", &text).unwrap();
    assert_eq!(file.scene().unwrap().missing(), ["bracket"]);
    assert!(has_bracket(&file.with_folder(folder.path("")).scene().unwrap()));
    assert!(has_bracket(
        &Scene::from_bytes("a.stp", text.as_bytes(), |_| Ok(PLATE.into())).unwrap()
    ));

    folder.write("b.igs", iges(&[(0, 0, SQUARE)]));
    folder.write("a.igs", iges(&[(1, 0, "416,5Hb.igs"), (0, 0, "408,#1,0,0,0,2")]));
    assert_near(Polygons::from(mesh(&folder.scene("a.igs"), 0.1)).area(), 400.0, 1e-9);
}

#[test]
fn a_part_is_never_read_from_outside_the_folder_of_its_assembly() {
    let folder = Folder::new().with_file("b.stp", PLATE);
    std::fs::create_dir(folder.path("inner")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../b.stp", folder.path("inner/link.stp")).unwrap();
    let absolute = folder.path("b.stp").display().to_string().replace('\\', "/");
    for written in ["../b.stp", r"..\\b.stp", &absolute, "link.stp"] {
        let text = assembly(false, written);
        folder.write("inner/a.stp", &text);
        assert_eq!(folder.scene("inner/a.stp").missing(), ["bracket"], "{written}");
        let resolve = |name: &str| {
            assert!(["b.stp", "link.stp"].contains(&name), "{name}");
            Err(ErrorKind::NotFound.into())
        };
        assert_eq!(
            Scene::from_bytes("a.stp", text.as_bytes(), resolve).unwrap().missing().len(),
            1
        );
    }
}

#[test]
fn a_broken_file_costs_its_part_and_files_that_contain_each_other_are_refused() {
    let folder = Folder::new().with_file("a.stp", assembly(true, "b.stp"));
    folder.write("b.stp", &PLATE[..PLATE.len() / 2]);
    assert_eq!(folder.scene("a.stp").missing(), ["bracket"]);
    folder.write("b.stp", assembly(false, "b.stp"));
    assert_eq!(folder.scene("a.stp").missing(), ["bracket"]);
    folder.write("b.stp", assembly(false, "a.stp"));
    folder.refuse("analyze a.stp", &["contains itself"]);
}
