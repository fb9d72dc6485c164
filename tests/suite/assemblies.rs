//! Assemblies: their tree, that their instances are always placed, and what STEP and glTF keep of them.

use std::f64::consts::PI;
use std::path::Path;

use serde_json::Value;
use sinuate::glam::{DMat4, DVec3};
use sinuate::{
    Bounds, Color, Gpu, Grid, Mesh, Object, Progress, Scene, Shape, TriangleOptions, Triangles,
    View,
};

use crate::drawing::{SIDE, draw};
use crate::pictures::difference;
use crate::support::open_cascade::{self, Survey};
use crate::support::program::{Folder, Table};
use crate::support::*;

const CART: &str = include_str!("../files/cart.toml");
const BALL: f64 = 4.0 * PI / 3.0;
/// Four balls, and a cone with a volume of π.
const CART_VOLUME: f64 = 4.0 * BALL + PI;
/// The first nine numbers of the matrix of the cart's front axle.
const FRONT_AXES: &str = "[1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 4";

fn cart() -> (Folder, Scene) {
    let folder = Folder::new().with_file("cart.toml", CART);
    let scene = folder.scene("cart.toml");
    (folder, scene)
}

fn cart_with_front_axes(axes: &str) -> Folder {
    Folder::new().with_file("cart.toml", CART.replace(FRONT_AXES, &format!("[{axes}, 0, 4")))
}

fn mesh_of<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Triangles {
    let mut options = TriangleOptions::default();
    options.tolerance = Some(0.01);
    Triangles::new(shapes, &options, &Progress::new()).unwrap()
}

fn volume(mesh: &Triangles) -> f64 {
    let corners = |triangle: &[u32; 3]| triangle.map(|index| mesh.positions[index as usize]);
    mesh.indices.iter().map(corners).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[track_caller]
fn assert_spans(mesh: &Triangles, min: [f64; 3], max: [f64; 3]) {
    let bounds = Bounds::around(mesh.positions.iter().copied());
    assert_close(bounds.min, min.into(), 0.03);
    assert_close(bounds.max, max.into(), 0.03);
}

#[track_caller]
fn assert_same_model(found: &Scene, expected: &Scene) {
    let [found, expected] = [found, expected].map(|scene| mesh_of(scene.shapes()));
    let bounds = Bounds::around(expected.positions.iter().copied());
    assert_spans(&found, bounds.min.into(), bounds.max.into());
    assert_near(volume(&found) / volume(&expected), 1.0, 0.01);
    assert_eq!(found.is_closed, expected.is_closed);
}

fn own_names(scene: &Scene) -> Vec<&str> {
    scene.instances().iter().map(|instance| instance.own_name()).collect()
}

#[test]
fn step_has_each_part_and_subassembly_once_with_its_names_and_colours() {
    let (folder, scene) = cart();
    assert_eq!(folder.json("export cart.toml -o cart.step")["bodies"], 5);
    assert_eq!(folder.read("cart.step").matches("MANIFOLD_SOLID_BREP").count(), 2);
    let survey = Survey::of(&folder, "cart.step");
    assert_eq!(survey.products, ["axle", "cart", "mast BLUE 0.50", "wheel RED"]);
    let components = ["axle/left", "axle/right", "cart/back", "cart/front", "cart/mast"];
    assert_eq!(survey.components, components);
    assert_near(survey.volume(), CART_VOLUME, 1e-4);

    let again = folder.scene("cart.step");
    assert_eq!(again.instances(), scene.instances());
    assert_eq!(again.objects[0].color, Some(Color::rgb(0xff_0000)));
    assert_same_model(&again, &scene);
}

#[test]
fn step_copies_the_parts_of_an_instance_that_is_mirrored_scaled_or_sheared() {
    for (axes, growth) in [
        ("1, 0, 0, 0, 1, 0, 0, 0, -1", 1.0),
        ("2, 0, 0, 0, 2, 0, 0, 0, 2", 8.0),
        ("1, 0.5, 0, 0, 1, 0, 0, 0, 1", 1.0),
    ] {
        let folder = cart_with_front_axes(axes);
        folder.succeed("export cart.toml -o cart.step");
        assert_eq!(folder.read("cart.step").matches("MANIFOLD_SOLID_BREP").count(), 3, "{axes}");
        let expected = CART_VOLUME + 2.0 * (growth - 1.0) * BALL;
        assert_near(Survey::of(&folder, "cart.step").volume(), expected, 1e-3);
        let [again, scene] = ["cart.step", "cart.toml"].map(|name| folder.scene(name));
        assert_eq!(own_names(&again), own_names(&scene));
        assert_same_model(&again, &scene);
    }
}

#[test]
fn step_places_instances_at_the_top_of_the_tree_and_beside_children() {
    let objects = CART.split_once("[assembly]").unwrap().0;
    let moved = "matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1, 5, 0, 0]";
    for instances in [
        format!("{{ part = 1 }}, {{ part = 1, {moved} }}, {{ part = 2, {moved} }}"),
        format!("{{ part = 1 }}, {{ part = 2, parent = 1, {moved} }}"),
        format!("{{ part = 1 }}, {{ part = 2, {moved} }}, {{ part = 1, parent = 2, {moved} }}"),
    ] {
        let text = format!("{objects}[assembly]\ninstances = [{instances}]");
        let folder = Folder::new().with_file("a.toml", text);
        folder.succeed("export a.toml -o a.step");
        assert_same_model(&folder.scene("a.step"), &folder.scene("a.toml"));
        let balls = instances.matches("part = 1").count() as f64;
        assert_near(Survey::of(&folder, "a.step").volume(), balls * BALL + PI, 1e-4);
    }
}

#[test]
fn step_has_the_colours_of_a_scene_without_an_assembly() {
    let painted = |mut object: Object, hex: Option<u32>| {
        object.color = hex.map(Color::rgb);
        object
    };
    let faces = [0xff_0000, 0xff_0000, 0x00_ff00, 0xff_0000, 0x12_3456, 0xff_0000];
    let cube =
        blocks::cube(DVec3::splat(5.0)).zip(faces).map(|(face, hex)| painted(face, Some(hex)));
    let sheet = Object::new("sheet", first_shape(gallery("leaf")));
    let line = flat_curve(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [2.0, 1.0]], spec("bspline"));
    let others = [
        painted(sheet, Some(0xff_ff00)),
        painted(Object::new("plain", first_shape(gallery("sphere"))), None),
        painted(Object::new("line", line), Some(0x00_00ff)),
    ];
    let scene = Scene::new(cube.chain(others));
    let folder = Folder::new().with_file("a.toml", scene.to_toml());
    folder.succeed("export a.toml -o a.step");
    let colors =
        |scene: &Scene| scene.objects.iter().map(|object| object.color).collect::<Vec<_>>();
    assert_eq!(colors(&folder.scene("a.step")), colors(&scene));
    let products = Survey::of(&folder, "a.step").products;
    assert_eq!(products, ["[5, 5, 5] 0 RED", "line", "plain", "sheet YELLOW"]);
}

/// Solids with every kind of analytic surface, facing both ways, closed and in part.
fn analytic_solids() -> Folder {
    let folder = Folder::new();
    let script = "
        box block -3 -3 -1 6 6 2
        pcylinder drill 0.5 4; ttranslate drill 2 2 -2; bcut block block drill
        pcone sink 0 1 1.5; ttranslate sink -1.5 1.5 0; bcut block block sink
        psphere dent 0.8; ttranslate dent 1.5 -1.5 1.2; bcut block block dent
        ptorus groove 0.8 0.3; ttranslate groove -1.5 -1.5 1; bcut block block groove
        psphere ball 1; ttranslate ball 6 0 0
        ptorus bend 1 0.4 100; ttranslate bend 0 -6 0
        pcone tip 1 0.4 2; ttranslate tip -6 0 0
        compound block ball bend tip all; trotate all 0 0 0 1 2 3 40
        NewDocument document BinXCAF; XAddShape document all 0; WriteStep document solids.step";
    open_cascade::draw(&folder, script);
    folder
}

#[test]
fn step_has_planes_cylinders_cones_spheres_and_tori_as_such() {
    let folder = analytic_solids();
    let before = Survey::of(&folder, "solids.step");
    assert_eq!((before.kinds.len(), before.volumes.len()), (5, 4), "{before:?}");
    for (options, growth) in [("", 1.0), ("--scale 3", 27.0), ("--unit inch", 1.0)] {
        folder.succeed(&format!("export solids.step -o again.step {options}"));
        let after = Survey::of(&folder, "again.step");
        assert_eq!(after.kinds, before.kinds, "{options}");
        assert_near(after.volume() / before.volume(), growth, 1e-5 * growth);
    }
    assert!(!folder.read("again.step").contains("B_SPLINE"));
    assert_same_model(&folder.scene("again.step"), &folder.scene("solids.step"));
}

#[test]
fn step_has_a_vertex_at_the_tip_of_a_cone_without_a_seam() {
    let folder = Folder::new().with_sample("pins.step");
    folder.succeed("export pins.step -o again.step --unit inch");
    assert_eq!(folder.read("again.step").matches("VERTEX_LOOP").count(), 1);
    let [before, after] = ["pins.step", "again.step"].map(|name| folder.scene(name).bounds());
    assert_close(after.size(), before.size(), 1e-6);
    let pin = 2.0 * PI / 3.0 * 25.4_f64.powi(3);
    assert_near(Survey::of(&folder, "again.step").volume() / pin, 3.0, 1e-6);
}

#[test]
fn a_mirrored_surface_keeps_its_kind_and_a_stretched_or_edited_one_becomes_a_b_spline() {
    let folder = analytic_solids();
    let (before, text) =
        (Survey::of(&folder, "solids.step"), folder.scene("solids.step").to_toml());
    let with_axes = |axes: &str| {
        let (objects, assembly) = text.split_once("[assembly]").unwrap();
        let assembly =
            assembly.replacen("name =", &format!("matrix = [{axes}, 0, 0, 0], name ="), 1);
        folder.write("a.toml", format!("{objects}[assembly]{assembly}"));
        folder.succeed("export a.toml -o a.step");
        Survey::of(&folder, "a.step")
    };
    let mirrored = with_axes("-1, 0, 0, 0, 1, 0, 0, 0, 1");
    assert_eq!(mirrored.kinds, before.kinds);
    assert_near(mirrored.volume() / before.volume(), 1.0, 1e-5);

    let stretched = with_axes("1.001, 0, 0, 0, 1, 0, 0, 0, 1");
    assert_eq!(stretched.kinds.keys().collect::<Vec<_>>(), ["BSplineSurface", "Plane"]);
    assert_eq!(stretched.kinds["Plane"], before.kinds["Plane"]);

    let mut scene = Scene::open(in_project("tests/files/pins.step")).unwrap();
    let cone = &mut scene.objects[1].shape;
    let index = cone.net().points().len() / 2;
    cone.set_point(index, cone.net().points()[index] + 0.01 * DVec3::X).unwrap();
    folder.write("dented.toml", scene.to_toml());
    folder.succeed("export dented.toml -o dented.step");
    let dented = folder.read("dented.step");
    assert!(dented.contains("B_SPLINE_SURFACE") && !dented.contains("CONICAL_SURFACE"));
}

#[test]
#[ignore = "needs the folder `cad` beside the samples; `tests/run` runs it where that exists"]
fn real_assembly_samples_come_through_step_whole() {
    let samples =
        std::env::var("SINUATE_SAMPLES").map_or(in_project("../shared/samples"), Into::into);
    let (cad, folder) = (Path::new(&samples).with_file_name("cad"), Folder::new());
    for name in ["caxif_as1_occt.step", "caxif_as1_ug.step", "sw_featuretype.step"] {
        folder.write(name, std::fs::read(cad.join(name)).unwrap());
        folder.succeed(&format!("export {name} -o again.step"));
        let [before, after] = [name, "again.step"].map(|file| Survey::of(&folder, file));
        assert_near(after.volume() / before.volume(), 1.0, 1e-6);
        assert_eq!(
            (after.products, after.components, after.kinds),
            (before.products, before.components, before.kinds)
        );
    }
}

#[test]
fn every_gltf_node_splits_into_a_scaling_a_rotation_and_a_translation() {
    for (axes, meshes) in [("1, 0.5, 0, 0, 1, 0, 0, 0, 1", 3), ("0, 2, 0, 1, 0, 0, 0, 0, 3", 2)] {
        let folder = cart_with_front_axes(axes);
        folder.succeed("export cart.toml -o cart.glb --tolerance 0.05");
        let bytes = std::fs::read(folder.path("cart.glb")).unwrap();
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        let gltf: Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
        assert_eq!(gltf["meshes"].as_array().unwrap().len(), meshes);

        let (scene, nodes) = (folder.scene("cart.toml"), gltf["nodes"].as_array().unwrap());
        let mut to_scene: Vec<DMat4> = Vec::new();
        for ((node, instance), expected) in
            nodes.iter().zip(scene.instances()).zip(scene.placements())
        {
            let columns = serde_json::from_value(node["matrix"].clone());
            let matrix =
                columns.map_or(DMat4::IDENTITY, |columns| DMat4::from_cols_array(&columns));
            let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
            let rebuilt = DMat4::from_scale_rotation_translation(scale, rotation, translation);
            assert!(rebuilt.abs_diff_eq(matrix, 1e-12), "{node}");
            to_scene.push(instance.parent.map_or(matrix, |parent| to_scene[parent] * matrix));
            // glTF has y up.
            let DVec3 { x, y, z } = expected.translation;
            assert_close(to_scene.last().unwrap().w_axis.truncate(), DVec3::new(x, z, -y), 1e-12);
        }
    }
}

#[test]
fn the_triangles_of_a_scenes_shapes_are_placed_once() {
    let (folder, mut scene) = cart();
    let (min, max) = ([-4.0, -5.0, -1.0], [4.0, 5.0, 1.0]);
    let mesh = mesh_of(scene.shapes());
    assert_spans(&mesh, min, max);
    assert_near(volume(&mesh) / CART_VOLUME, 1.0, 0.02);
    let [balls, spike] = &mesh.objects[..] else { panic!("expected a range for each shape") };
    assert_eq!((balls.start, balls.end, spike.end), (0, spike.start, mesh.indices.len()));

    assert_same_model(&scene.flattened(), &scene);
    let adopted = Scene::new(scene.objects.clone());
    assert_same_model(&adopted, &scene);
    assert_same_model(&adopted.flattened(), &scene);
    let ball = scene.objects[0].shape.clone();
    assert_spans(&mesh_of(Scene::new([Object::new("ball", ball)]).shapes()), [-1.0; 3], [1.0; 3]);

    folder.succeed("export cart.toml -o half.toml --scale 0.5");
    let [half_min, half_max] = [min, max].map(|corner| corner.map(|number| number / 2.0));
    assert_spans(&mesh_of(folder.scene("half.toml").shapes()), half_min, half_max);

    let sphere = first_shape(gallery("sphere"));
    let replace = |shape: &mut Shape| {
        *shape = sphere.clone();
        Ok(())
    };
    for _ in ["a constructed surface", "a plain one"] {
        scene.objects[0].edit(replace).unwrap();
        assert_same_model(&scene, &scene.flattened());
    }
}

#[test]
fn the_faces_of_each_cad_instance_still_close_up() {
    let scene = Scene::open(in_project("tests/files/pins.step")).unwrap();
    let (options, progress) = (TriangleOptions::default(), Progress::new());
    let of_shapes = Triangles::new(scene.shapes(), &options, &progress).unwrap();
    let of_scene = Triangles::of_scene(&scene, &options, &progress).unwrap();
    assert!(of_shapes.is_closed);
    assert_near(volume(&of_shapes) / volume(&of_scene), 1.0, 1e-6);
}

#[test]
fn a_renderer_draws_each_instance_that_shows() {
    let gpu = Gpu::new().unwrap();
    let view = View::of(&cart().1, [SIDE; 2]);
    let picture = |scene: &Scene| {
        let grids: Vec<_> = scene.shapes().map(|shape| Grid::on_knots(shape, 32)).collect();
        let mut mesh = Mesh::new(&gpu);
        mesh.update(scene.shapes().zip(&grids)).unwrap();
        draw(&gpu, scene, &mesh, &view, false)
    };
    let hiding = CART.replace("label = \"back\"", "hidden = true");
    let [whole, hidden] = [CART, &hiding].map(|text| {
        let scene = Folder::new().with_file("a.toml", text).scene("a.toml");
        let drawn = picture(&scene);
        assert!(difference(&drawn, &picture(&scene.flattened())) < 0.001);
        drawn
    });
    // The two balls that are hidden cover a few hundredths of the picture.
    assert!(difference(&whole, &hidden) > 0.01);
}

#[test]
fn eval_answers_for_each_instance_in_the_scenes_coordinates() {
    let (folder, scene) = cart();
    let rows = |options: &str| {
        let out = folder.succeed(&format!("eval cart.toml --u 0 --v 0 {options}")).out;
        let names = out.lines().skip(1).map(|line| line.split(',').next().unwrap().to_string());
        names.zip(Table::parse(&out).points()).collect::<Vec<_>>()
    };
    let (all, placed) = (rows(""), scene.flattened());
    assert_eq!(all.len(), 5);
    for ((name, point), object) in all.iter().zip(&placed.objects) {
        assert_eq!(*name, object.name);
        let expected = surface_of(&object.shape).evaluate(0.0, 0.0).unwrap();
        assert_close(point.position, expected.position, 1e-12);
    }
    assert_close(all[2].1.position, DVec3::new(3.0, -4.0, -1.0), 1e-12);
    let names = |options| rows(options).into_iter().map(|(name, _)| name).collect::<Vec<_>>();
    assert_eq!(names("--object ball"), ["ball", "ball@2", "ball@3", "ball@4"]);
    assert_eq!(names("--part back"), ["ball@3", "ball@4"]);
    assert_eq!(names("--part right --object ball"), ["ball@2", "ball@4"]);
}

#[test]
fn the_tree_has_names_transforms_and_the_objects_of_each_part() {
    let (_, scene) = cart();
    assert_eq!(
        own_names(&scene),
        ["cart", "front", "left", "right", "back", "left", "right", "mast"]
    );
    let [wheel, mast] = &scene.parts()[..] else { panic!("expected two parts") };
    assert_eq!(
        (&*wheel.name, &wheel.objects, &wheel.instances),
        ("wheel", &vec![0], &vec![2, 3, 5, 6])
    );
    assert_eq!((&*mast.name, &mast.objects, &mast.instances), ("mast", &vec![1], &vec![7]));
    assert_eq!(scene.instances()[5].placement.translation, DVec3::new(-3.0, 0.0, 0.0));
    assert_eq!(scene.placements()[5].translation, DVec3::new(3.0, -4.0, 0.0));
    assert_eq!(scene.placed_names()[5], ["ball@3"]);

    let back = scene.only_part("back").unwrap();
    assert_eq!(own_names(&back), ["cart", "back", "left", "right"]);
    assert_spans(&mesh_of(back.shapes()), [-4.0, -5.0, -1.0], [4.0, -3.0, 1.0]);
    assert!(scene.only_part("ball").is_none() && gallery("torus").instances().is_empty());
}

#[test]
fn part_chooses_instances_by_name_or_label() {
    let (folder, _) = cart();
    folder
        .write("hiding.toml", CART.replace("label = \"back\"", "label = \"back\", hidden = true"));
    for (file, part, bodies) in [
        ("cart", "wheel", 4),
        ("cart", "front", 2),
        ("cart", "mast", 1),
        ("cart", "cart", 5),
        ("hiding", "wheel", 2),
        ("hiding", "back", 2),
    ] {
        let line = format!("export {file}.toml --part {part} -o a.stl --tolerance 0.05");
        assert_eq!(folder.json(&line)["bodies"], bodies, "{line}");
    }
    folder.succeed("export cart.toml --part mast -o mast.toml");
    assert_eq!(own_names(&folder.scene("mast.toml")), ["cart", "mast"]);
    folder.succeed("check cart.toml --part mast");

    folder.refuse("export cart.toml --part wheal -o a.stl", &["unknown part `wheal`", "wheel"]);
    folder.refuse("export torus --part wheel -o a.stl", &["no assembly"]);
    folder.refuse("export cart.toml --part mast --object ball -o a.stl", &["unknown object"]);
    folder.refuse("export cart.toml --part mast -o cart.toml", &["would replace the input"]);
}

#[test]
fn part_limits_settings_and_edits_to_its_objects() {
    let (folder, scene) = cart();
    folder.succeed("edit cart.toml rename pole --part mast --set color=#00ff00 -o a.toml");
    let edited = folder.scene("a.toml");
    assert_eq!((&edited.objects[0], edited.instances()), (&scene.objects[0], scene.instances()));
    let pole = &edited.objects[1];
    assert_eq!((&*pole.name, pole.color), ("pole", Some(Color::rgb(0x00_ff00))));
    folder.refuse("edit cart.toml delete --part cart", &["the part has 2 objects"]);
}
