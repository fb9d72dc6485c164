//! Which files a command may replace, and what it leaves behind.

use std::fs;

use sinuate::image::RgbaImage;

use crate::support::program::Folder;

const PICTURE: &str = "render vase --device cpu --size 32x24";
const FILM: &str = "render vase --device cpu --size 32x24 --animate camera.azimuth=0,90";

#[test]
fn a_default_name_replaces_only_a_picture_that_the_program_made() {
    let folder =
        Folder::new().with_file("vase.gif", "GIF89a of a holiday, and more than a header long");
    RgbaImage::new(4, 4).save(folder.path("vase.png")).unwrap();
    for (command, name) in [(PICTURE, "vase.png"), (FILM, "vase.gif")] {
        let before = fs::read(folder.path(name)).unwrap();
        folder.refuse(command, &[name, "-o"]);
        assert_eq!(fs::read(folder.path(name)).unwrap(), before);

        folder.succeed(&format!("{command} -o {name}"));
        let first = fs::read(folder.path(name)).unwrap();
        folder.succeed(&format!("{command} --zoom 2"));
        assert!(first != before && first != fs::read(folder.path(name)).unwrap());
    }
}

#[test]
#[cfg(unix)]
fn links_and_permissions_outlive_a_replacement() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new().with_file("private.toml", "old");
    let mode = |name: &str| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(folder.path("private.toml"), fs::Permissions::from_mode(0o640)).unwrap();
    for (link, target) in [("link.toml", "private.toml"), ("dangling.toml", "later.toml")] {
        symlink(target, folder.path(link)).unwrap();
        folder.succeed(&format!("export goblet -o {link}"));
        assert!(folder.path(link).is_symlink() && folder.read(target).contains("revolve"));
    }
    assert_eq!(mode("private.toml"), 0o640);
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_command_leaves_the_old_file_and_nothing_else() {
    use std::time::{Duration, Instant};

    let folder = Folder::new().with_file("film.gif", "old");
    let line = "render vase --device cpu --animate camera.azimuth=0..360:3000 -o film.gif";
    let mut child = folder.command(line).spawn().unwrap();
    let (open_files, home) =
        (format!("/proc/{}/fd", child.id()), folder.path("").canonicalize().unwrap());
    let is_writing = || {
        let targets = fs::read_dir(&open_files)
            .unwrap()
            .filter_map(|entry| fs::read_link(entry.ok()?.path()).ok());
        targets.into_iter().any(|target| target.parent() == Some(&home))
    };
    let start = Instant::now();
    while !is_writing() && start.elapsed() < Duration::from_secs(120) {
        std::thread::sleep(Duration::from_millis(20));
    }
    let was_writing = is_writing();
    // Ctrl+C ends the program just as this does, without running any of its code.
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(was_writing);
    assert_eq!((fs::read_dir(home).unwrap().count(), &*folder.read("film.gif")), (1, "old"));
}
