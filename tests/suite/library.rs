//! What a program expects of the crate: memory in place of files, triangles, cancelling, errors.

use std::collections::HashSet;
use std::error::Error;
use std::f64::consts::{PI, TAU};
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Mutex;

use sinuate::glam::{DVec3, Vec2};
use sinuate::{
    AxisError, AxisSpec, Evaluator, ExportFormat, ExportOptions, Family, FileError, FileErrorKind,
    FormulaError, Gpu, GpuError, GpuErrorKind, Grid, Progress, Scene, SceneFile, Shape, ShapeError,
    Surface, TooFine, TriangleError, TriangleOptions, Triangles, wgpu,
};

use crate::support::polygons::Polygons;
use crate::support::program::Folder;
use crate::support::{assert_close, assert_near, first_shape, gallery, in_project, surface_of};

const LISTING: &str = "[[curve]]\npoints = 'arch.csv'\nu.family = 'nuat'";

fn no_files(_: &str) -> io::Result<Vec<u8>> {
    Err(ErrorKind::NotFound.into())
}

/// The error, or the first of its sources, that is a `T`.
fn cause<'a, T: Error + 'static>(error: &'a (dyn Error + 'static)) -> Option<&'a T> {
    std::iter::successors(Some(error), |&error| error.source()).find_map(|it| it.downcast_ref())
}

fn edited<T: Default>(edit: impl FnOnce(&mut T)) -> T {
    let mut options = T::default();
    edit(&mut options);
    options
}

fn triangles<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    edit: impl FnOnce(&mut TriangleOptions),
) -> Result<Triangles, TriangleError> {
    Triangles::new(shapes, &edited(edit), &Progress::new())
}

/// For the checks that exported meshes get.
fn polygons(mesh: &Triangles) -> Polygons {
    let corners = |triangle: &[u32; 3]| triangle.map(|index| [index as usize; 2]);
    let triangles = mesh.indices.iter().map(corners).collect();
    Polygons { points: mesh.positions.clone(), triangles, ..Polygons::default() }
}

fn parallelogram(corner: DVec3, u: DVec3, v: DVec3) -> Shape {
    let linear = AxisSpec::new(Family::bspline(1).unwrap());
    let net = [[corner, corner + v], [corner + u, corner + u + v]];
    Surface::new(net, linear.clone(), linear).unwrap().into()
}

/// Tells a closure of each write.
struct Spy<F>(F);

impl<F: FnMut(&[u8]) -> io::Result<()>> Write for Spy<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

const EXTENSIONS: [&str; 9] = ["glb", "stl", "obj", "ply", "3mf", "step", "stp", "json", "toml"];

#[test]
fn a_writer_gets_the_bytes_of_the_file() {
    let (folder, options) = (Folder::new(), ExportOptions::default());
    let mut scene = gallery("sphere");
    scene.objects.extend(gallery("loop").objects);
    for extension in EXTENSIONS {
        let path = folder.path(&format!("model.{extension}"));
        let expected = scene.export_to_path(&path, &options, &Progress::new()).unwrap();
        let format = ExportFormat::from_extension(&extension.to_uppercase()).unwrap();
        assert_eq!(format.extension(), extension.replace("stp", "step"));
        let (mut bytes, progress) = (Vec::new(), Progress::new());
        assert_eq!(scene.export_to(&mut bytes, format, &options, &progress), Ok(expected));
        // STEP states its file's name and the time.
        let [found, expected] = [bytes, fs::read(path).unwrap()].map(|bytes| {
            let lines = bytes.split_inclusive(|&byte| byte == b'\n');
            lines.filter(|line| !line.starts_with(b"FILE_NAME(")).collect::<Vec<_>>().concat()
        });
        assert!(found == expected, "{extension}");
        assert_eq!(progress.fraction(), 1.0);
    }
}

#[test]
fn an_export_reports_its_progress_and_stops_where_it_is_cancelled() {
    let (scene, progress) = (gallery("torus"), Progress::new());
    let options = edited(|it: &mut ExportOptions| it.grid = Some([800, 800]));
    let (mut written, mut fractions) = (0, Vec::new());
    let spy = Spy(|bytes: &[u8]| {
        written += bytes.len();
        fractions.push(progress.fraction());
        if progress.fraction() > 0.7 {
            progress.cancel();
        }
        Ok(())
    });
    let error = scene.export_to(spy, ExportFormat::Stl, &options, &progress).unwrap_err();
    assert_eq!(error.kind(), FileErrorKind::Cancelled);
    assert!(fractions.is_sorted());
    // Counting is the first half of the work, and writing 50 bytes a triangle is the second.
    assert_near(written as f64 / (50.0 * 2.0 * 799.0 * 799.0), 0.45, 0.1);
}

#[test]
fn a_cancelled_export_leaves_the_old_file_and_no_litter() {
    let (scene, folder) = (gallery("torus"), Folder::new().with_file("model.obj", "old"));
    let (options, progress) =
        (edited(|it: &mut ExportOptions| it.grid = Some([4000, 4000])), Progress::new());
    let outcome = std::thread::scope(|scope| {
        let work =
            scope.spawn(|| scene.export_to_path(folder.path("model.obj"), &options, &progress));
        // The first third only counts, so by now there is something to throw away.
        while progress.fraction() < 0.34 && !work.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        work.join().unwrap()
    });
    assert_eq!(outcome.unwrap_err().kind(), FileErrorKind::Cancelled);
    for extension in EXTENSIONS {
        let path = folder.path(&format!("model.{extension}"));
        let error = scene.export_to_path(path, &ExportOptions::default(), &progress).unwrap_err();
        assert_eq!(error.kind(), FileErrorKind::Cancelled);
    }
    assert_eq!(folder.read("model.obj"), "old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn bytes_read_as_their_file_does() {
    let scene = "[[curve]]\nname = 'café'\npoints = [[0, 0], [1, 2], [3, 0]]\nu.family = 'nuat'";
    let utf16: Vec<_> = scene.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<_> = scene.chars().map(|letter| letter as u8).collect();
    let folder = Folder::new()
        .with_file("wide.toml", &utf16)
        .with_file("marked.toml", [&[0xff, 0xfe], &utf16[..]].concat())
        .with_file("latin.toml", latin)
        .with_file("binary.toml", b"ab\0cdefg")
        .with_file("wrong.json", "{\n\"curve\": [1 2]}");
    let files = [folder.path(""), in_project("tests/files")].map(|it| fs::read_dir(it).unwrap());
    let mut opened = 0;
    for path in files.into_iter().flatten().map(|entry| entry.unwrap().path()) {
        let contents = |file: SceneFile| (file.scene().unwrap(), file.warnings());
        let found =
            SceneFile::from_bytes(path.to_str().unwrap(), &fs::read(&path).unwrap(), no_files);
        opened += usize::from(found.is_ok());
        assert_eq!(found.map(contents), SceneFile::open(&path).map(contents));
    }
    assert!(opened >= 9);
    let marked = fs::read(folder.path("marked.toml")).unwrap();
    assert_eq!(Scene::from_bytes("wide.toml", &marked, no_files).unwrap().objects[0].name, "café");
    let error = Scene::from_bytes("wide.toml", &utf16, no_files).unwrap_err();
    assert!(error.message().contains("UTF-16 without a byte order mark"), "{error}");

    let error = Scene::from_bytes("huge.toml", &vec![0; (256 << 20) + 1], no_files).unwrap_err();
    assert_eq!(error.kind(), FileErrorKind::TooLarge);
    assert_eq!(error.message(), "huge.toml is too large: found 257 MiB, expected at most 256 MiB");
}

#[test]
fn a_resolver_is_asked_once_for_each_name_and_the_disk_never() {
    let mut asked = Vec::new();
    let file = SceneFile::from_bytes("s.toml", [LISTING; 2].join("\n").as_bytes(), |name| {
        asked.push(name.to_owned());
        Ok("\u{feff}x;y\r\n0;0\r\n1,5;2\r\n3;0".encode_utf16().flat_map(u16::to_be_bytes).collect())
    })
    .unwrap();
    assert_eq!(asked, ["arch.csv"]);
    let scene = file.scene_with(&["u.lambda=0.5".into()], None).unwrap();
    let expected = [DVec3::ZERO, DVec3::new(1.5, 2.0, 0.0), 3.0 * DVec3::X];
    assert_eq!(scene.shapes().map(|it| it.net().points()).collect::<Vec<_>>(), [expected; 2]);

    // A saved copy cannot reach the resolver, so it holds the points itself.
    let folder = Folder::new().with_file("arch.csv", "7,7\n8,9\n9,7");
    file.save(&scene, folder.path("saved.toml")).unwrap();
    assert_eq!(folder.scene("saved.toml"), scene);

    let on_disk = folder.path("arch.csv").display().to_string();
    let text = LISTING.replace("arch.csv", &on_disk);
    let error = Scene::from_bytes("s.toml", text.as_bytes(), no_files).unwrap_err();
    assert_eq!((error.kind(), error.line()), (FileErrorKind::Io, Some(2)));
    assert_eq!(cause::<io::Error>(&error).unwrap().kind(), ErrorKind::NotFound);
    let error = file.scene_with(&[format!("points='{on_disk}'")], None).unwrap_err();
    assert!(error.message().contains("was not resolved"), "{error}");

    let misspelt = |_: &str| Ok("x,y\n0,0\n1,1\n2,two".into());
    let error = Scene::from_bytes("s.toml", LISTING.as_bytes(), misspelt).unwrap_err();
    assert!(error.line() == Some(4) && error.to_string().contains("arch.csv"), "{error}");
}

#[test]
fn text_from_memory_reads_only_the_folder_that_its_caller_allows() {
    let folder = Folder::new().with_file("arch.csv", "7,7\n8,9\n9,7");
    fs::create_dir(folder.path("inner")).unwrap();
    let on_disk = folder.path("arch.csv").display().to_string();
    let naming =
        |name: &str| SceneFile::parse("s.toml", &LISTING.replace("arch.csv", name)).unwrap();
    let refuses = |outcome: Result<Scene, sinuate::FileError>| {
        let error = outcome.unwrap_err();
        assert!(error.message().contains("was not read"), "{error}");
    };
    refuses(Scene::parse(&LISTING.replace("arch.csv", &on_disk)));
    refuses(naming("tests/files/closed-even-degree.csv").scene());
    refuses(naming(&on_disk).with_folder(folder.path("inner")).scene());
    refuses(naming("../arch.csv").with_folder(folder.path("inner")).scene());
    let line = "points = [[0, 0], [1, 0]]\nu = { family = 'bspline', degree = 1 }";
    refuses(Scene::parse(&format!("[[surface]]\n{line}\nruled.points = '{on_disk}'")));
    let plain = SceneFile::parse("s.toml", &format!("[[curve]]\n{line}")).unwrap();
    refuses(plain.scene_with(&[format!("points='{on_disk}'")], None));

    let allowed = naming("arch.csv").with_folder(folder.path("")).scene().unwrap();
    assert_eq!(allowed.objects[0].shape.net().points()[1], DVec3::new(8.0, 9.0, 0.0));
    // The command line's own settings name files for a built-in scene too.
    folder.succeed("export goblet --set points=arch.csv --set u={family='nuat'} -o out.toml");
}

#[test]
fn many_objects_read_alike_from_both_syntaxes_with_their_own_lines() {
    let (mut toml, mut json) = (String::new(), "// curves\n{ curve: [".to_owned());
    for k in 0..2000 {
        let points = format!("[[{k}, 0], [+1, 2e0], [3, 0.5],]");
        toml += &format!("[[curve]]\npoints = {points}\nu.family = 'nuat'\n");
        json += &format!("{{ \"points\": {points}, /* */ u: {{ 'family': \"nuat\", }} }},\n");
    }
    json += "] }";
    let scene = Scene::parse(&toml).unwrap();
    assert_eq!(scene, Scene::parse(&json).unwrap());
    assert!(scene.shapes().map(|it| it.net().points()[0].x).eq((0..2000).map(f64::from)));
    for (text, line) in [(toml, 3 * 1500 + 2), (json, 1500 + 2)] {
        for (slip, says) in [("[1500, true]", "expected a number"), ("[1500 0]", "invalid")] {
            let error = Scene::parse(&text.replace("[1500, 0]", slip)).unwrap_err();
            assert!(error.line() == Some(line) && error.message().contains(says), "{error}");
        }
    }
}

#[test]
fn welded_triangles_are_watertight_and_within_the_tolerance() {
    let off_torus: fn(DVec3) -> f64 = |it| (it.truncate().length() - 2.0).hypot(it.z) - 0.75;
    let off_sphere: fn(DVec3) -> f64 = |it| it.length() - 1.0;
    for (name, distance, euler, area, volume) in [
        ("torus", off_torus, 0, TAU * TAU * 1.5, TAU * PI * 1.125),
        ("sphere", off_sphere, 2, 4.0 * PI, 4.0 * PI / 3.0),
    ] {
        let (options, progress) = (
            edited(|it: &mut TriangleOptions| (it.tolerance, it.weld) = (Some(2e-3), true)),
            Progress::new(),
        );
        let mesh = Triangles::new(gallery(name).shapes(), &options, &progress).unwrap();
        assert!(mesh.is_closed && mesh.error <= 2e-3 && progress.fraction() == 1.0);
        let polygons = polygons(&mesh);
        assert_eq!(polygons.euler_number(), euler);
        assert_near(polygons.volume(), volume, 2e-3 * area);
        polygons
            .corners()
            .for_each(|[a, b, c]| assert_near(distance((a + b + c) / 3.0), 0.0, 2e-3));
        for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
            assert_near(distance(position + 0.1 * normal.as_dvec3()), 0.1, 1e-6);
        }
    }
}

#[test]
fn unwelded_triangles_have_the_uvs_of_their_points() {
    let shape = first_shape(gallery("torus"));
    let mesh = triangles([&shape], |it| it.grid = Some([9, 13])).unwrap();
    assert_eq!((mesh.positions.len(), mesh.indices.len()), (9 * 13, 2 * 8 * 12));
    let surface = surface_of(&shape);
    for (position, uv) in mesh.positions.iter().zip(&mesh.uvs) {
        let [u, v] = [(surface.u(), uv.x), (surface.v(), uv.y)].map(|(axis, share)| {
            let [start, end] = axis.domain();
            start + (end - start) * f64::from(share)
        });
        assert_close(*position, surface.evaluate(u, v).unwrap().position, 1e-5);
    }
    // No triangle reaches across a seam, and yet both sides of one are at identical positions.
    for [a, b, c] in mesh.indices.iter().map(|it| it.map(|index| mesh.uvs[index as usize])) {
        assert!((a.max(b).max(c) - a.min(b).min(c)).abs_diff_eq(1.0 / Vec2::new(8.0, 12.0), 1e-6));
    }
    let distinct = mesh.positions.iter().map(|it| it.to_array().map(f64::to_bits));
    assert_eq!(distinct.collect::<HashSet<_>>().len(), 8 * 12);
}

#[test]
fn a_cube_has_eight_vertices_welded_and_twenty_four_apart() {
    let mut shapes = vec![first_shape(gallery("loop"))];
    for axis in 0..3 {
        let [u, v, w] = [0, 1, 2].map(|turn| 2.0 * DVec3::AXES[(axis + turn) % 3]);
        shapes.extend([DVec3::ZERO, w].map(|shift| parallelogram(shift - 1.0, u, v)));
    }
    let cube = |weld| triangles(&shapes, |it| (it.grid, it.weld) = (Some([2, 2]), weld)).unwrap();
    let (welded, apart) = (cube(true), cube(false));
    for (mesh, vertices) in [(&welded, 8), (&apart, 24)] {
        assert_eq!([mesh.positions.len(), mesh.normals.len(), mesh.uvs.len()], [vertices; 3]);
        assert_eq!(mesh.objects, [0..0, 0..2, 2..4, 4..6, 6..8, 8..10, 10..12]);
        assert_near(polygons(mesh).volume(), 8.0, 1e-12);
    }
    for (position, normal) in welded.positions.iter().zip(&welded.normals) {
        assert_close(normal.as_dvec3(), position.normalize(), 1e-6);
    }
    for (triangle, [a, b, c]) in apart.indices.iter().zip(polygons(&apart).corners()) {
        for &index in triangle {
            let normal = apart.normals[index as usize].as_dvec3();
            assert_close(normal, (b - a).cross(c - a).normalize(), 1e-6);
        }
    }
}

#[test]
fn ten_thousand_squares_weld_into_one_slab() {
    let corner = |k: i32| DVec3::new((k / 100).into(), (k % 100).into(), 0.0);
    let squares: Vec<_> =
        (0..10_000).map(|k| parallelogram(corner(k), DVec3::X, DVec3::Y)).collect();
    let slab = triangles(&squares, |it| {
        (it.grid, it.thickness, it.weld) = (Some([2, 2]), Some(0.5), true);
    });
    let slab = polygons(&slab.unwrap());
    assert_eq!((slab.points.len(), slab.euler_number()), (2 * 101 * 101, 2));
    assert_near(slab.volume(), 5000.0, 1e-6);
}

#[test]
fn triangles_refuse_bad_options_and_cancelled_work() {
    let scene = gallery("torus");
    let refusal = |edit: fn(&mut TriangleOptions)| triangles(scene.shapes(), edit).unwrap_err();
    assert_eq!(
        refusal(|it| it.tolerance = Some(f64::NAN)).to_string(),
        "found the tolerance NaN, expected a positive number"
    );
    assert_eq!(refusal(|it| it.grid = Some([1, 5])), TriangleError::Grid { found: [1, 5] });
    assert!(cause::<TooFine>(&refusal(|it| it.tolerance = Some(1e-20))).is_some());
    let too_large = TriangleError::TooLarge { found: 400_000_000 };
    assert_eq!(refusal(|it| it.grid = Some([20_000; 2])), too_large);
    assert_eq!(triangles([], |_| {}), Ok(Triangles::default()));

    let (options, progress) =
        (edited(|it: &mut TriangleOptions| it.grid = Some([9000; 2])), Progress::new());
    let outcome = std::thread::scope(|scope| {
        let work = scope.spawn(|| Triangles::new(scene.shapes(), &options, &progress).map(drop));
        while progress.fraction() == 0.0 && !work.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        work.join().unwrap()
    });
    assert_eq!(outcome, Err(TriangleError::Cancelled));
    assert!(progress.fraction() < 0.5);
}

#[test]
fn errors_of_reading_keep_their_source() {
    let fault = |from, to| {
        let text = "[[curve]]\npoints = [[0, 0], [1, 2], [3, 0]]\nu = { family = 'han-quadratic' }";
        let error = Scene::parse(&text.replace(from, to)).unwrap_err();
        assert_eq!(error.kind(), FileErrorKind::Invalid);
        error
    };
    let error = fault("u =", "weights = [1, -1, 1]\nu =");
    assert_eq!(cause(&error), Some(&ShapeError::Weight { index: 1, found: -1.0 }));
    let error = fault(", [3, 0]", "");
    assert!(error.source().unwrap().is::<ShapeError>());
    assert!(matches!(cause(&error), Some(AxisError::TooFewPoints { found: 2, least: 3, .. })));
    assert_eq!(cause::<FormulaError>(&fault(" }", ", lambda = 'sin(' }")).unwrap().text, "sin(");
    assert_eq!(error, error.clone());
    assert_ne!(error, fault("points", "pints"));

    fn is_as_plain_as_a_string<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    is_as_plain_as_a_string::<(FileError, GpuError, TriangleError)>();
}

#[test]
fn errors_of_export_have_a_kind() {
    let failure = |scene, format, edit: fn(&mut ExportOptions)| {
        let full_disk = Spy(|_: &[u8]| Err(ErrorKind::StorageFull.into()));
        gallery(scene).export_to(full_disk, format, &edited(edit), &Progress::new()).unwrap_err()
    };
    // This file is small enough to meet the writer only when it is flushed.
    let error = failure("sphere", ExportFormat::Toml, |_| {});
    assert_eq!(error.kind(), FileErrorKind::Io);
    assert_eq!(cause::<io::Error>(&error).unwrap().kind(), ErrorKind::StorageFull);
    for (error, kind) in [
        (failure("sphere", ExportFormat::Ply, |_| {}), FileErrorKind::Io),
        (failure("loop", ExportFormat::Stl, |_| {}), FileErrorKind::Unsupported),
        (
            failure("sphere", ExportFormat::Step, |it| it.grid = Some([4; 2])),
            FileErrorKind::Options,
        ),
        (failure("sphere", ExportFormat::Glb, |it| it.degrees = Some(0.0)), FileErrorKind::Options),
        (
            failure("sphere", ExportFormat::Obj, |it| it.tolerance = Some(1e-20)),
            FileErrorKind::TooLarge,
        ),
    ] {
        assert_eq!(error.kind(), kind, "{error}");
    }

    let gpu = Gpu::new().unwrap();
    gpu.device().destroy();
    let options = edited(|it: &mut ExportOptions| it.evaluator = Some(Evaluator::Gpu(gpu)));
    let outcome =
        gallery("sphere").export_to(io::sink(), ExportFormat::Stl, &options, &Progress::new());
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), FileErrorKind::Gpu);
    assert_eq!(cause::<GpuError>(&error).unwrap().kind(), GpuErrorKind::Failed);
}

#[test]
fn a_device_opens_in_a_future_that_another_thread_runs() {
    let opening = Gpu::new_async();
    let gpu = std::thread::spawn(|| pollster::block_on(opening)).join().unwrap().unwrap();
    let sphere = first_shape(gallery("sphere"));
    let points =
        Evaluator::Gpu(gpu).evaluate(&sphere, &Grid::even(&sphere, [5, 5]), false).unwrap();
    assert_eq!(points.len(), 25);
    points.iter().for_each(|point| assert_near(point.position.length(), 1.0, 1e-5));
}

#[test]
fn every_fault_of_a_device_is_logged_and_the_first_is_the_error() {
    struct Deviation(Mutex<String>);
    impl log::Log for Deviation {
        fn enabled(&self, _: &log::Metadata<'_>) -> bool {
            true
        }
        fn log(&self, record: &log::Record<'_>) {
            self.0.lock().unwrap().push_str(&record.args().to_string());
        }
        fn flush(&self) {}
    }
    static LOG: Deviation = Deviation(Mutex::new(String::new()));
    log::set_logger(&LOG).unwrap();
    log::set_max_level(log::LevelFilter::Error);

    let (gpu, labels) = (Gpu::new().unwrap(), ["first bad sampler", "second bad sampler"]);
    for label in labels.map(Some) {
        let invalid = wgpu::SamplerDescriptor { label, anisotropy_clamp: 0, ..Default::default() };
        drop(gpu.device().create_sampler(&invalid));
    }
    assert!(gpu.wait().unwrap_err().to_string().contains(labels[0]));
    let logged = LOG.0.lock().unwrap().clone();
    assert!(labels.iter().all(|label| logged.contains(label)), "{logged}");
}

#[test]
fn verbose_adds_the_log_to_standard_error_and_changes_nothing_else() {
    let (folder, line) = (Folder::new(), "eval sphere --grid 2x2 --device gpu");
    let quiet = folder.succeed(line);
    assert_eq!(quiet.err, "");
    for verbose in [format!("--verbose {line}"), format!("{line} --verbose")] {
        let run = folder.succeed(&verbose);
        assert_eq!(run.out, quiet.out);
        assert!(run.err.contains("] opened "), "{}", run.err);
    }
    let misled = Folder::new().with_env("WGPU_BACKEND", "vulkan,vulcan");
    assert!(misled.run(&format!("{line} --verbose")).err.contains("[WARN wgpu"));
    assert!(!misled.run(line).err.contains("[WARN"));
}
