"""The tree of parts, and that instances are always placed."""

import numpy as np
import pytest
from support import FILES, assert_near

import sinuate


@pytest.fixture
def cart():
    return sinuate.open(FILES / "cart.toml")


def test_the_tree_has_names_transforms_and_the_shapes_of_each_part(cart):
    instances, parts = cart.instances(), cart.parts()
    assert [(part.name, list(part.shapes), part.instances) for part in parts] == [
        ("wheel", ["ball"], (2, 3, 5, 6)),
        ("mast", ["spike"], (7,)),
    ]
    wheel = instances[5]
    assert (wheel.name, wheel.label, wheel.part, wheel.objects) == ("wheel", "left", 0, ("ball@3",))
    assert instances[wheel.parent].label == "back"
    assert_near(wheel.placement[:3, 3], [-3, 0, 0])
    assert_near(wheel.to_scene, instances[wheel.parent].to_scene @ wheel.placement)
    assert sinuate.open("torus").instances() == sinuate.open("torus").parts() == []


def test_the_shapes_of_a_scene_are_those_of_its_parts_in_their_places(cart):
    parts = cart.parts()
    for instance in cart.instances():
        shapes = [] if instance.part is None else parts[instance.part].shapes.values()
        for name, shape in zip(instance.objects, shapes, strict=True):
            expected = instance.to_scene @ np.append(shape(0.3, 0.4), 1)
            assert_near(cart[name](0.3, 0.4), expected[:3])


def test_a_shape_of_a_part_is_meshed_in_the_parts_coordinates(cart):
    vertices = cart.parts()[0].shapes["ball"].mesh(0.05).vertices
    assert_near(np.linalg.norm(vertices, axis=1), 1, 0.05)


def test_one_part_stays_in_its_place(cart):
    vertices = cart.only_part("back").mesh(0.05).vertices
    assert_near([vertices.min(axis=0), vertices.max(axis=0)], [[-4, -5, -1], [4, -3, 1]], 0.05)
    with pytest.raises(ValueError, match="unknown part `wheal`"):
        cart.only_part("wheal")


def test_step_keeps_the_tree(cart, tmp_path):
    cart.export(tmp_path / "cart.step")
    again = sinuate.open(tmp_path / "cart.step")
    assert list(map(repr, again.instances())) == list(map(repr, cart.instances()))
