//! `eval`, `conform`, `bench`, `doctor` and `completions`, as scripts use them.

use crate::support::program::{Folder, Table};
use crate::support::*;

const ARCH: &str = "[[curve]]\nname = 'arch'\npoints = [[0, 0], [1, 2], [3, 0]]\n\
                    u = { family = 'nuat', knots = [-1, -1, -1, 1, 1, 1] }";

#[test]
fn eval_prints_the_agreed_columns_with_u_slowest() {
    let out = Folder::new().succeed("eval torus --grid 2x3 --derivatives").out;
    let header = "object,u,v,x,y,z,nx,ny,nz,xu,yu,zu,xv,yv,zv,gaussian,mean,curvature";
    assert_eq!(out.lines().next(), Some(header));
    let table = Table::parse(&out);
    assert_eq!(table.column("u"), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    assert_eq!(table.column("v"), [0.0, 0.5, 1.0, 0.0, 0.5, 1.0]);
    assert!(table.column("curvature").is_empty());
}

#[test]
fn a_list_may_start_with_a_minus_sign_and_a_curve_has_no_normal() {
    let out = Folder::new().with_file("a.toml", ARCH).succeed("eval a.toml --u -1,1").out;
    let rows =
        ["object,u,v,x,y,z,nx,ny,nz", "arch,-1.0,,0.0,0.0,0.0,,,", "arch,1.0,,3.0,0.0,0.0,,,"];
    assert_eq!(out.lines().collect::<Vec<_>>(), rows);
}

#[test]
fn a_json_scene_equals_its_toml_twin() {
    let json = r#"{"curve": [{"name": "arch", "points": [[0, 0], [1, 2], [3, 0]],
                   "u": {"family": "nuat", "knots": [-1, -1, -1, 1, 1, 1]}}]}"#;
    let folder = Folder::new().with_file("a.toml", ARCH).with_file("a.json", json);
    assert_eq!(folder.json("eval a.json --grid 5x1"), folder.json("eval a.toml --grid 5x1"));
}

#[test]
fn settings_change_one_object_or_all() {
    let rows = |options: &str| Folder::new().json(&format!("eval open-curves --u 0.3 {options}"));
    let (plain, all) = (rows(""), rows("--set u.lambda=0"));
    assert!((0..3).all(|row| all[row]["y"] == plain[1]["y"]));
    let one = rows("--set tight.u.lambda=0");
    assert_eq!((&one[0], &one[2]["y"]), (&plain[0], &plain[1]["y"]));
    assert_eq!(rows("--object tight")[0], plain[2]);
}

#[test]
fn a_value_outside_the_hull_range_gets_one_warning() {
    let run = Folder::new().succeed("eval open-curves --u 0.5 --set u.lambda=10");
    assert_eq!(run.err.lines().count(), 1);
    assert!(run.err.starts_with("warning:") && run.err.contains("convex hull"));
}

#[test]
fn a_name_stays_text_in_csv() {
    let folder = Folder::new().with_file("a.toml", ARCH.replace("'arch'", "'=1+1, \"x\"'"));
    let out = folder.succeed("eval a.toml --u 0").out;
    assert!(out.lines().nth(1).unwrap().starts_with("\"'=1+1, \"\"x\"\"\",0.0,"), "{out}");
}

#[test]
fn conform_passes_every_family_and_every_gallery_scene() {
    let report = Folder::new().json("conform");
    assert!(report["families"].as_array().unwrap().len() >= 6 && report["passed"] == true);
    let pictures = report["pictures"].as_array().unwrap();
    for [scene, view] in
        [["floor", "whole"], ["leaf", "close-up"], ["cup", "inside"], ["loop", "curves"]]
    {
        let entry = pictures.iter().find(|entry| entry["scene"] == scene && entry["view"] == view);
        assert!(entry.unwrap()["covered_pixels"].as_u64().unwrap() > 1000, "{scene}, {view}");
    }
    let names: Vec<_> = sinuate::SceneFile::gallery().collect();
    assert!(
        Folder::new().succeed(&format!("conform {}", names.join(" "))).out.contains("adapter: ")
    );
}

#[test]
fn conform_exits_with_1_on_a_miss() {
    // Weights of this size cancel, which f32 cannot follow.
    let run = Folder::new().run("conform torus --set u.lambda=1e6");
    assert_eq!(run.status, 1, "{}", run.err);
    assert!(run.out.contains("MISS") && run.err.contains("in torus"), "{}", run.err);
}

#[test]
fn bench_reports_a_rate_and_its_adapter() {
    let report = Folder::new().json("bench torus --grid 64x32");
    assert_eq!(report["vertices"], 2048);
    let [rate, seconds] =
        ["vertices_per_second", "seconds"].map(|key| report[key].as_f64().unwrap());
    assert_near(rate * seconds, 2048.0, 1e-6);
    assert!(report["adapter"].is_string());
}

#[test]
fn doctor_checks_each_adapter_and_the_processor() {
    let report = Folder::new().json("doctor");
    let adapters = report["adapters"].as_array().unwrap();
    assert_eq!(adapters.iter().filter(|it| it["default"] == true).count(), 1, "{report}");
    for entry in [&adapters[0], &report["cpu"]] {
        let error = entry["check"]["errors"]["position"].as_f64().unwrap();
        assert!(entry["check"]["passed"] == true && error > 0.0 && error < 2e-6, "{entry}");
    }
    assert!(adapters[0]["limits"]["texture_side"].as_u64().unwrap() >= 2048);
}

#[test]
fn doctor_gives_advice_where_there_is_no_adapter() {
    let run = Folder::new().with_env("WGPU_BACKEND", "noop").run("doctor");
    assert!(run.status == 1 && run.err.contains("the GPU was not checked"), "{}", run.err);
    for part in
        ["  WGPU_BACKEND: noop", "name: cpu [", "passed: true", "problem: found no graphics"]
    {
        assert!(run.out.contains(part), "{}", run.out);
    }
}

#[test]
fn doctor_does_not_pass_a_gpu_that_it_cannot_find() {
    let run = Folder::new().with_env("WGPU_ADAPTER_NAME", "no such card").run("doctor --json");
    let report: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert!(run.status == 1 && report["passed"] == false, "{report}");
    assert!(report["problem"].as_str().unwrap().contains("no such card"));
}

#[test]
fn every_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Folder::new().succeed(&format!("completions {shell}")).out;
        assert!(script.contains("doctor") && script.contains("thickness"), "{shell}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn bash_completes_commands_and_values() {
    let folder = Folder::new();
    let script = folder.succeed("completions bash").out;
    for (words, expected) in [("ren", "render\n"), ("render --mode ze", "zebra\n")] {
        let line = format!(
            "{script}\nCOMP_WORDS=(sinuate {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _sinuate sinuate ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo ${{COMPREPLY[*]}}"
        );
        folder.write("complete", line);
        let run = std::process::Command::new("bash").arg(folder.path("complete")).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&run.stdout), expected);
    }
}
