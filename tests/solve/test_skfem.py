"""Our meshes, matrices and results against scikit-fem's own, built with none of our tuning."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import skfem
from skfem.helpers import dot
from skfem.models.elasticity import linear_elasticity

from fea import solve
from fea.mesh import Mesh
from geometry import AdviceWarning, Box, InputError
from geometry.materials import NEEDLE_STEEL as STEEL

KINDS = [skfem.MeshTet, skfem.MeshHex]


def bent(kind):
    """A quarter ring of radii 2 and 3 and height 1, with curved edges."""
    grid = kind.init_tensor(np.linspace(2, 3, 2), np.linspace(0, np.pi / 2, 7), [0, 1])
    grid = grid.with_boundaries({"root": lambda x: x[1] == 0, "outer": lambda x: x[0] == 3})
    mesh = Mesh.from_skfem(grid.with_subdomains({"half": lambda x: x[1] < np.pi / 4}))
    radius, angle, z = mesh.points.T
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])
    return Mesh(points, mesh.cells, mesh.volumes, mesh.surfaces)


@pytest.mark.parametrize("kind", KINDS)
def test_a_curved_mesh_goes_there_and_back_with_its_regions(kind):
    mesh = bent(kind)
    theirs = mesh.to_skfem()
    half = skfem.Basis(theirs, theirs.elem(), elements="half")
    assert half.dx.sum() == pytest.approx(5 * np.pi / 8, rel=1e-4)
    assert np.hypot(*theirs.p[:2, theirs.facets[:, theirs.boundaries["outer"]]]) == pytest.approx(3)

    back = Mesh.from_skfem(theirs)
    assert back.points[back.cells] == pytest.approx(mesh.points[mesh.cells])
    assert back.volumes["half"].tolist() == mesh.volumes["half"].tolist()
    model = solve.Model(back, STEEL, solve.Support("root"), solve.Pressure("outer", 1.0))
    assert model.static().reaction("root") == pytest.approx([3, 3, 0], abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_matrices_and_vector_lie_on_the_basis(kind):
    model = solve.Model(bent(kind), STEEL, solve.Support("root"), solve.Pressure("outer", 1.0))
    ours, shear = model.matrices(), STEEL.shear_modulus
    stiffness = linear_elasticity(STEEL.bulk_modulus - 2 / 3 * shear, shear).assemble(model.basis)
    mass = skfem.BilinearForm(lambda u, v, _: 7.9e-9 * dot(u, v)).assemble(model.basis)
    assert abs(ours.stiffness - stiffness).max() < 1e-9 * stiffness.max()
    assert abs(ours.mass - mass).max() < 1e-9 * mass.max()
    assert ours.fixed.tolist() == sorted(model.basis.get_dofs("root").all())
    theirs = skfem.solve(*skfem.condense(stiffness, ours.load, D=ours.fixed))
    assert model.static().vector == pytest.approx(theirs, abs=1e-9)


def test_a_node_set_becomes_a_boundary_or_is_named():
    mesh = bent(skfem.MeshTet)
    sets = {"top": mesh.nodes(Box(z=1)), "pin": np.array([0])}
    with pytest.warns(AdviceWarning, match="'pin' covers no facet"):
        theirs = Mesh(mesh.points, mesh.cells, node_sets=sets).to_skfem()
    assert set(theirs.boundaries["top"]) == set(theirs.facets_satisfying(lambda x: x[2] == 1))


def test_a_plane_mesh_is_refused():
    with pytest.raises(InputError, match="not a MeshTri"):
        Mesh.from_skfem(skfem.MeshTri())


def test_a_form_of_the_users_own_gives_two_bars_in_series():
    found = runpy.run_path(str(Path(__file__).parents[2] / "studies" / "own_form.py"))
    assert found["stretch"] == pytest.approx(found["in_series"], rel=1e-9)
