"""Scenes, other programs' files, exports and pictures."""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image
from support import FILES, WAVE, assert_near, circle, only, tense, waves

import sinuate
from sinuate import Axis, Curve, Scene, Surface

COMMAND = Path(sys.executable).with_name("sinuate")


def test_a_scene_is_edited_as_a_dict_and_keeps_its_comments(tmp_path):
    path = tmp_path / "größe.toml"
    path.write_text(
        "# Mine\n[[curve]]\nname = 'arch'\ncolor = '#ff0000'\npoints = [[0, 0], [1, 2], [3, 0]]\nu = { family = 'nuat' } # soft\n"
    )
    scene = sinuate.open(path)
    scene["arch"] = scene["arch"].replace(u=Axis("nuat", lambda_=0.5))
    scene['a "lid"\n'] = Surface(waves(), tense())
    scene["gone"] = circle()
    del scene["gone"]
    scene.save(path)
    assert all(it in path.read_text() for it in ["# Mine", "# soft", "#ff0000"])
    assert sinuate.open(path) == scene and len(scene) == 2


def test_settings_reach_a_constructed_surface_and_may_name_a_typed_family():
    sphere = sinuate.open("sphere")
    assert sphere.replace({"u.lambda": 0.5}) == sinuate.open("sphere", {"u.lambda": 0.5}) != sphere
    changed = Scene([Curve(WAVE)]).replace({"u": Axis(tense(), p=5)}).replace({"u.p[1]": 7})
    assert only(changed).u.values("p").tolist() == [5, 7, 5]
    with pytest.raises(ValueError, match="did you mean `lambda`"):
        sphere.replace({"u.lamda": 1})


def test_text_reads_only_the_folder_that_its_caller_allows(tmp_path):
    table = tmp_path / "arch.csv"
    table.write_text("7,7\n8,9\n9,7")
    text = "[[curve]]\npoints = '{}'\nu.family = 'nuat'"
    scene = Scene.parse(text.format("arch.csv"), folder=tmp_path)
    assert only(scene).points[1, 1] == 9
    for read in (
        lambda: Scene.parse(text.format(table)),
        lambda: Scene.parse(text.format("../arch.csv"), folder=tmp_path / "inner"),
        lambda: Scene.parse(scene.to_toml()).replace({"points": str(table)}),
        lambda: scene.__reduce__()[0](text.format(table)),
    ):
        with pytest.raises((OSError, ValueError), match="was not read"):
            read()


def test_families_of_one_name_are_never_confused_in_a_file():
    first, second = (Curve(WAVE, tense(default=it)) for it in (4, 8))
    with pytest.raises(ValueError, match="two different families named `tense`"):
        Scene([first, second])
    scene = Scene({"wave": first})
    scene["wave"] = second
    assert only(Scene.parse(scene.to_toml())) == second


@pytest.mark.parametrize("name", ["pins.step", "cans.igs"])
def test_the_parts_of_an_assembly_are_in_their_places(name):
    scene = sinuate.open(FILES / name)
    totals, mesh = sinuate.analyze(scene)["model"], scene.mesh()
    assert len(scene) == len(mesh.objects) == totals["faces"]
    assert mesh.to_trimesh().area == pytest.approx(totals["area"], rel=2e-2)
    for key, face in scene.items():
        corners, net = mesh.vertices[mesh.faces[mesh.objects[key]]], face.points.reshape(-1, 3)
        assert (corners >= net.min(axis=0) - 1e-6).all() and (
            corners <= net.max(axis=0) + 1e-6
        ).all()


def test_a_face_that_has_come_away_is_warned_of():
    scene = sinuate.open(FILES / "pins.step")
    name, face = next(iter(scene.items()))
    scene[name] = face.replace(points=face.points + 1)
    with pytest.warns(sinuate.SinuateWarning, match="gap"):
        assert not scene.mesh().is_closed


def test_trims_outlive_a_change_of_shape():
    flat = Surface([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]]).trimmed(
        [circle(0.2, (0.5, 0.5))]
    )
    wide = flat.replace(points=2 * flat.points)
    assert sinuate.analyze(wide)["area"] == pytest.approx(4 * (1 - np.pi * 0.2**2), rel=1e-6)


def test_an_export_is_read_by_another_program(tmp_path):
    report = sinuate.open("sphere").export(tmp_path / "ball.stl", 1e-4, scale_to=120)
    ball = trimesh.load(tmp_path / "ball.stl")
    assert report["closed"] and report["triangles"] == len(ball.faces)
    assert ball.volume == pytest.approx(4 / 3 * np.pi * 60**3, rel=1e-3)


def test_an_export_never_replaces_its_input(tmp_path):
    path = tmp_path / "pins.step"
    path.write_bytes((FILES / "pins.step").read_bytes())
    with pytest.raises(ValueError, match="would replace the input"):
        sinuate.open(path).export(path)
    assert path.read_bytes() == (FILES / "pins.step").read_bytes()


def test_files_fail_with_the_programs_messages(tmp_path):
    (tmp_path / "bad.toml").write_text(
        "[[curve]]\npoints = [[0, 0], [1, 1]]\nu = { family = 'qtc' }"
    )
    for name, kind in [
        ("bad.toml", ValueError),
        ("absent.toml", FileNotFoundError),
        ("vaze", FileNotFoundError),
    ]:
        path = name if name == "vaze" else tmp_path / name
        with pytest.raises(kind) as caught:
            sinuate.open(path)
        ran = subprocess.run([COMMAND, "check", path], capture_output=True, text=True, check=False)
        assert (ran.returncode, ran.stderr) == (2, f"error: {caught.value}\n")
    with pytest.raises(OSError, match="cannot write"):
        circle().save(tmp_path / "bad.toml" / "ring.toml")


def test_the_command_gives_the_same_reports():
    for function in (sinuate.check, sinuate.analyze):
        printed = json.loads(
            subprocess.check_output([COMMAND, function.__name__, "loop", "--json"])
        )
        assert function(sinuate.open("loop")).items() <= printed.items()


def test_warnings_point_at_the_caller():
    with pytest.warns(sinuate.SinuateWarning, match="convex hull") as caught:
        sinuate.open("vase", {"u.lambda": 5})
    assert caught[0].filename == __file__


@pytest.mark.parametrize("device", ["auto", "cpu", "gpu"])
def test_a_picture_of_a_sphere_is_a_disc(device):
    picture = sinuate.open("sphere").render(
        (300, 200), device=device, background="transparent", projection="orthographic"
    )
    assert (picture.shape, picture.dtype) == ((200, 300, 4), np.uint8)
    covered = picture[..., 3] / 255
    assert_near(covered.sum() / covered.sum(axis=0).max() ** 2, np.pi / 4, 0.02)


@pytest.mark.parametrize("model", [circle(), Surface(waves()), Scene([circle(), Curve(WAVE)])])
def test_a_model_shows_itself_in_a_notebook(model):
    assert np.array_equal(
        Image.open(io.BytesIO(model._repr_png_())), model.render((560, 420), device="cpu")
    )
    assert Scene()._repr_png_() is None
