//! Indexed triangles and a mesh file in memory, on a machine with no graphics adapter.
//!
//!     cargo run --example mesh_without_gpu

use std::error::Error;
use std::f64::consts::PI;
use std::io::ErrorKind;

use sinuate::{ExportFormat, ExportOptions, Progress, Scene, TriangleOptions, Triangles};

/// A cone of radius 1 and height 3: a profile of two straight lines, turned about z.
const SCENE: &str = r#"
[[surface]]
points = "profile.csv"
u = { family = "bspline", degree = 1 }
revolve = { axis = "z" }
"#;
const PROFILE: &str = "x,y\n0,0\n1,0\n0,3\n";

fn main() -> Result<(), Box<dyn Error>> {
    // The resolver stands in for the disk. It could as well read an archive.
    let scene = Scene::from_bytes("cone.toml", SCENE.as_bytes(), |name| match name {
        "profile.csv" => Ok(PROFILE.into()),
        _ => Err(ErrorKind::NotFound.into()),
    })?;

    // Welding leaves one vertex at each position, so the mesh is watertight.
    let mut options = TriangleOptions::default();
    options.weld = true;
    for tolerance in [1e-1, 1e-2, 1e-3] {
        options.tolerance = Some(tolerance);
        let mesh = Triangles::new(scene.shapes(), &options, &Progress::new())?;
        let count = mesh.indices.len();
        println!("within {tolerance}: {count} triangles, volume {:.4} of {PI:.4}", volume(&mesh));
    }

    // Any writer will do. Another thread could watch or cancel through a clone of the handle.
    let (mut glb, progress) = (Vec::new(), Progress::new());
    let report =
        scene.export_to(&mut glb, ExportFormat::Glb, &ExportOptions::default(), &progress)?;
    println!("{} bytes of glTF: {report}", glb.len());
    Ok(())
}

/// Each triangle makes a tetrahedron with the origin, and their signed volumes add up.
fn volume(mesh: &Triangles) -> f64 {
    let corners = mesh.indices.iter().map(|it| it.map(|index| mesh.positions[index as usize]));
    corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}
