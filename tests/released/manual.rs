//! Makes the calls that the released manual names and that its examples do not make.

use std::error::Error;
use std::io::ErrorKind;

use sinuate::{
    CpuMesh, ExportOptions, FaceId, FileErrorKind, Gpu, GpuError, GpuErrorKind, Grid, Mesh,
    Progress, SceneFile, Shape, TriangleOptions, Triangles,
};

const SHEET: &str = "[[surface]]
points = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]]
u = { family = 'bspline', degree = 1 }
v = { family = 'bspline', degree = 1 }";

fn sheet() -> Result<sinuate::Scene, sinuate::FileError> {
    SceneFile::from_bytes("sheet.toml", SHEET.as_bytes(), |_| Err(ErrorKind::NotFound.into()))?
        .scene()
}

#[test]
fn a_scene_from_memory_is_meshed_and_its_export_is_cancelled() -> Result<(), Box<dyn Error>> {
    let (scene, progress) = (sheet()?, Progress::new());
    let mut options = TriangleOptions::default();
    options.tolerance = Some(0.01);
    let mesh = Triangles::new(scene.flattened().shapes(), &options, &progress)?;
    assert!(!mesh.indices[mesh.objects[0].clone()].is_empty());
    assert_eq!(progress.fraction(), 1.0);

    let folder = tempfile::tempdir()?;
    progress.cancel();
    let outcome =
        scene.export_to_path(folder.path().join("a.stl"), &ExportOptions::default(), &progress);
    assert_eq!(outcome.unwrap_err().kind(), FileErrorKind::Cancelled);
    Ok(())
}

#[test]
fn a_face_is_added_read_and_removed() -> Result<(), GpuError> {
    let shape: Shape = sheet().unwrap().objects.remove(0).shape;
    let (grid, gpu) = (Grid::on_knots(&shape, 4), Gpu::new()?);
    CpuMesh::default().update([(&shape, &grid)])?;

    let mut mesh = Mesh::new(&gpu);
    let mut edit = mesh.edit();
    let face: FaceId = edit.insert(&shape, &grid)?;
    edit.submit()?;
    assert_eq!(mesh.read(0)?.len(), grid.vertex_count());
    assert!(gpu.activity().dispatches > 0);

    let mut edit = mesh.edit();
    edit.remove(face)?;
    assert_eq!(edit.set(face, &shape, &grid).unwrap_err().kind(), GpuErrorKind::InvalidInput);
    edit.submit()
}
