"""One small file for each way in which a mesh file has been misread or refused."""

from pathlib import Path

import numpy as np
import pytest

from fea import mesh
from geometry import Box, InputError

SAMPLES = Path(__file__).parent / "samples"
pytestmark = pytest.mark.filterwarnings("ignore::geometry.AdviceWarning")

VOLUMES = {
    "continuations_out_of_order.bdf": 2,
    "grid_in_cord2r.bdf": 1,
    "optistruct.fem": 1,
    "collapsed_hex.inp": 0.5,
    "elset_before_elements.inp": 1,
    "free_surface.inp": 1,
    "generate_gaps.inp": 1,
    "korean_comment.inp": 1,
    "orientation.inp": 1,
    "shell_surface.inp": 1,
    "short_node.inp": 1,
    "with_b31.inp": 1,
    "with_mass.inp": 1,
    "with_springa.inp": 1,
    "cgx_mesh.msh": 1,
    "parametric_nodes.msh": 1,
    "left_handed_tets.vtu": 2,
    "lz4.vtu": 1,
    "voxel.vtu": 2,
}


@pytest.mark.parametrize("name", VOLUMES)
def test_volume(name):
    assert mesh.inspect(SAMPLES / name).volume == pytest.approx(VOLUMES[name])


@pytest.mark.parametrize(
    ("name", "region", "place"),
    [
        ("set1_lost.bdf", "back", Box(z=0)),
        ("same_set_in_two_scopes.inp", "left", Box(x=2)),
        ("same_set_in_two_scopes.inp", "p-1.left", Box(x=0)),
        ("shell_surface.inp", "TOP", Box(z=1)),
        ("free_surface.inp", "OUT", Box()),
        ("generate_gaps.inp", "EVERY", Box()),
        ("elset_before_elements.inp", "A", Box()),
        ("one_name_two_groups.msh", "heel", Box(x=2)),
    ],
)
def test_region(name, region, place):
    found = mesh.read(SAMPLES / name)
    assert np.array_equal(found.nodes(region), found.nodes(place))


def test_a_volume_survives_beside_a_surface_of_its_name():
    assert mesh.read(SAMPLES / "one_name_two_groups.msh").volumes["heel"].tolist() == [1]


def test_a_short_translation_is_along_x_alone():
    seen = mesh.inspect(SAMPLES / "short_translation.inp")
    assert (seen.low, seen.size) == ((10, 0, 0), (2, 1, 1))


def test_an_inverted_element_is_named_by_its_own_number():
    with pytest.raises(InputError, match="element 501,"):
        mesh.read(SAMPLES / "inverted_element_number.inp")


@pytest.mark.parametrize("kind", ["B31", "MASS", "SPRINGA"])
def test_what_is_no_solid_is_named(read, kind):
    assert f"1 {kind}" in read("a.inp", (SAMPLES / f"with_{kind.lower()}.inp").read_bytes())[1]
