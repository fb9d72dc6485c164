//! What Open CASCADE finds in a STEP file, and files that it makes.

use std::collections::BTreeMap;
use std::process::Command;

use super::program::Folder;

/// Prints a line for each product, each of its components, each face and each solid.
const SURVEY: &str = r#"
ReadStep document $file
proc name_of {label} { global document; GetName document $label }
foreach product [Children document 0:1:1] {
    set color ""
    catch { set color [XGetShapeColor document $product s] }
    if {[regexp {(\S+) \((.*)\)} $color line name opacity]} { set color [format "%s %.2f" $name $opacity] }
    puts "product [string trim "[name_of $product] $color"]"
    foreach child [Children document $product] {
        catch { puts "component [name_of $product]/[name_of $child]" }
    }
}
XGetOneShape model document
compound model all
foreach face [explode all f] {
    mksurface surface $face
    # A surface that the reader has cut along a seam is still of its kind.
    set description [string map {RectangularTrimmedSurface "" BasisSurface ""} [dump surface]]
    regexp {(Plane|[A-Za-z]+Surface|SurfaceOf[A-Za-z]+)} $description kind
    puts "face $kind"
}
foreach solid [explode all so] {
    regexp {Mass : +(\S+)} [vprops $solid 1e-7 -full] line volume
    puts "volume $volume"
    if {![string match "*seems to be valid*" [checkshape $solid]]} { puts "invalid $solid" }
}
puts "done"
"#;

#[derive(Debug)]
pub struct Survey {
    /// The name of each product, with any colour and any opacity below 1. They are sorted.
    pub products: Vec<String>,
    /// `assembly/instance` for each use of a product. They are sorted.
    pub components: Vec<String>,
    /// How many placed faces lie on each kind of surface.
    pub kinds: BTreeMap<String, usize>,
    /// The volume of each placed solid.
    pub volumes: Vec<f64>,
}

/// Runs a script of Open CASCADE's Draw in a folder, and returns what it prints.
pub fn draw(folder: &Folder, script: &str) -> String {
    folder.write("script.tcl", format!("pload MODELING XDE OCAF\n{script}"));
    let mut command = Command::new("occt-draw");
    let run = command.args(["-b", "-f", "script.tcl"]).current_dir(folder.path("")).output();
    let run = run.expect("this test needs occt-draw; `tests/run` installs it");
    String::from_utf8_lossy(&run.stdout).into()
}

impl Survey {
    /// Fails if a solid of the file is not valid.
    #[track_caller]
    pub fn of(folder: &Folder, file: &str) -> Self {
        let out = draw(folder, &format!("set file {file}{SURVEY}"));
        let lines = |start: &str| {
            let found = out.lines().filter_map(|line| line.strip_prefix(start));
            let mut found: Vec<_> = found.map(String::from).collect();
            found.sort();
            found
        };
        assert!(lines("done").len() == 1 && lines("invalid").is_empty(), "{file}: {out}");
        let faces = lines("face ");
        let kinds = faces.chunk_by(String::eq).map(|run| (run[0].clone(), run.len()));
        Self {
            products: lines("product "),
            components: lines("component "),
            kinds: kinds.collect(),
            volumes: lines("volume ").iter().map(|volume| volume.parse().unwrap()).collect(),
        }
    }

    pub fn volume(&self) -> f64 {
        self.volumes.iter().sum()
    }
}
