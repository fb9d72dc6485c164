//! A machine with no adapter, and one whose device fails.

use sinuate::image::RgbaImage;
use sinuate::{Evaluator, Gpu, GpuError, Painter, PictureError, SceneFile};

use crate::support::*;

/// The mean difference of the channels, and the share of them that differ a lot.
fn difference(a: &RgbaImage, b: &RgbaImage) -> [f64; 2] {
    let each = || a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)));
    [each().sum::<f64>(), each().filter(|&it| it > 64.0).count() as f64]
        .map(|total| total / a.len() as f64)
}

#[test]
fn the_processor_draws_what_the_gpu_draws() {
    let mut painters = [Painter::new(&devices::gpu()), Painter::software(Evaluator::Cpu)];
    for (name, settings) in [
        ("vase", ""),
        ("lampshade", "wireframe=true knots=true"),
        ("leaf", "mode=mean"),
        ("hull", "net=true knots=true"),
        ("gem", "wireframe=true background=transparent"),
        ("chair", "ghost=true"),
        ("sphere", "mode=normals"),
        ("hull", "mode=zebra"),
        ("torus", "mode=gaussian"),
        ("trefoil", "mode=mean"),
        ("sphere", "mode=isophote"),
        ("vase", "mode=draft draft_angle=10 pull_direction=1,0,1"),
        ("trefoil", "studio=true"),
        ("lampshade", "studio=true knots=true background=black"),
        ("sphere", "studio=true section={normal=[1,-1,1]}"),
        ("hull", "studio=true mode=zebra background=transparent"),
        ("loop", "studio=true"),
        ("loop", "comb=true paths=true ghost=true"),
        ("closed-curves", "knots=true background=black"),
    ] {
        let settings: Vec<_> =
            settings.split_whitespace().map(|it| format!("display.{it}")).collect();
        let scene = SceneFile::from_gallery(name).unwrap().scene_with(&settings, None).unwrap();
        let [expected, found] =
            painters.each_mut().map(|painter| painter.picture(&scene, [400, 300]).unwrap());
        let [mean, stark] = difference(&expected, &found);
        if mean > 1.0 || stark > 0.002 {
            let kept = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
            expected
                .save(kept.join("gpu.png"))
                .and(found.save(kept.join("processor.png")))
                .unwrap();
            panic!(
                "{name} with {settings:?} differs by {mean} and {stark}; see {}",
                kept.display()
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn only_the_gpu_device_needs_an_adapter() {
    let folder = program::Folder::new()
        .with_env("VK_ICD_FILENAMES", "/none")
        .with_env("__EGL_VENDOR_LIBRARY_FILENAMES", "/none");
    let run = folder.succeed("render torus --size 64x48");
    assert_eq!(
        run.err.lines().filter(|line| line.contains("install a Vulkan driver")).count(),
        1,
        "{}",
        run.err
    );
    assert!(folder.picture("torus.png").pixels().any(|pixel| pixel.0 != [255; 4]));
    folder.write("data.csv", "0,0\n1,1\n2,0");
    for line in [
        "eval torus --grid 3 --device cpu",
        "export torus -o a.glb",
        "fit data.csv -o a.toml",
        "analyze torus",
        "plot loop --what comb -o a.svg",
    ] {
        assert!(!folder.succeed(line).err.contains("adapter"));
    }
    folder.refuse("render torus --device gpu", &["found no graphics adapter"]);
}

#[test]
fn a_lost_device_is_an_error() {
    let gpu = Gpu::new().unwrap();
    let mut painter = Painter::new(&gpu);
    gpu.device().destroy();
    assert!(matches!(
        painter.picture(&gallery("torus"), [32, 32]),
        Err(PictureError::Gpu(GpuError::Lost(_)))
    ));
}

#[test]
fn the_loss_of_a_callers_device_is_an_error_too() {
    let gpu = devices::own_gpu();
    gpu.device().destroy();
    let picture = Painter::new(&gpu).picture(&gallery("torus"), [32, 32]);
    assert!(matches!(picture, Err(PictureError::Gpu(GpuError::Lost(_)))), "{:?}", picture.err());
}
