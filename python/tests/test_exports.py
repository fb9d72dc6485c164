"""Units, and what meshes and files leave out."""

import numpy as np
import pytest
import trimesh
from support import FILES

import sinuate


def test_a_cad_model_is_converted_from_millimetres(tmp_path):
    scene = sinuate.open(FILES / "pins.step")
    for name, unit, width in [
        ("a.glb", None, 0.1508),
        ("a.stl", None, 150.8),
        ("a.stl", "cm", 15.08),
    ]:
        scene.export(tmp_path / name, 0.05, unit=unit)
        assert trimesh.load(tmp_path / name).extents[0] == pytest.approx(width, rel=1e-3)


def test_a_model_that_lacks_a_part_fails_unless_it_may_be_partial(tmp_path):
    # One triangle of the tetrahedron gets a corner that the file does not have.
    text = (FILES / "mesh-part-dropped.step").read_text().replace("(1,3,2)", "(1,3,9)")
    (tmp_path / "broken.step").write_text(text)
    with pytest.warns(sinuate.SinuateWarning, match="tetra"):
        scene = sinuate.open(tmp_path / "broken.step")
    with pytest.raises(ValueError, match=r"tetra.*partial=True"):
        scene.mesh()
    with pytest.raises(ValueError, match=r"tetra.*partial=True"):
        scene.export(tmp_path / "a.stl")
    assert not (tmp_path / "a.stl").exists()
    with pytest.warns(sinuate.SinuateWarning, match="tetra"):
        mesh = scene.mesh(partial=True)
    assert not mesh.is_closed and "tetra" in mesh.missing[0]
    assert mesh.to_trimesh().volume == pytest.approx(6000)


def test_a_hidden_object_is_meshed_only_on_request():
    [ball], [ring] = sinuate.open("sphere").values(), sinuate.open("torus").values()
    scene = sinuate.Scene({"ball": ball, "ring": ring}).replace({"ring.hidden": True})
    mesh = scene.mesh()
    assert np.linalg.norm(mesh.vertices, axis=1) == pytest.approx(1)
    assert len(mesh.faces[mesh.objects["ring"]]) == 0
    whole = scene.mesh(include_hidden=True)
    assert len(whole.faces[whole.objects["ring"]]) > 0
