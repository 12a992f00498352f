"""One needle mesh, from mesh to displacement, in knitfea and in its peers.

Each solver runs in its own process with the same number of threads, after a warm-up on a small
mesh, so that no time includes imports. Times are the median of the repeats. The difference is the
largest at any corner node, relative to the largest displacement.
"""

import argparse
import importlib.util
import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

import common
import numpy as np
from common import HOOK, HOOK_FORCE, STEEL, TAIL

import fea.mesh
from geometry import needles

SHEAR = STEEL.shear_modulus
LAME = STEEL.bulk_modulus - 2 / 3 * SHEAR
POSITIVE_DEFINITE = 2  # PARDISO's number for the type of matrix
LARGE = 100_000  # unknowns, above which scikit-fem takes minutes


def knitfea(mesh):
    return common.timed(lambda: common.cantilever(mesh).static().displacement)


def calculix(mesh):
    """SPOOLES, the direct solver of Debian's build. Writing the deck is not timed."""
    with tempfile.TemporaryDirectory() as folder:
        deck = common.cantilever(mesh).export_static(Path(folder) / "needle.inp")
        deck.write_text(deck.read_text().replace("*EL FILE\nS\n", ""))
        return common.run_calculix(deck), common.calculix_fields(deck, "DISP")[1][0]


def ngsolve(mesh, *, blocks):
    """Its own sparse Cholesky, on 3 × 3 blocks or on scalars. Converting the mesh is not timed."""
    import netgen.meshing
    import ngsolve as ngs

    corners = np.unique(mesh.cells[:, :4])
    order = np.concatenate([corners, np.unique(mesh.cells[:, 4:])])
    number = np.argsort(order).astype(np.int32)
    converted = netgen.meshing.Mesh(dim=3)
    converted.AddPoints(mesh.points[order])
    cells = number[mesh.cells[:, [0, 1, 2, 3, 4, 6, 7, 5, 8, 9]]]
    converted.AddElements(3, converted.AddRegion("steel", 3), np.ascontiguousarray(cells))
    for name, place in {"tail": TAIL, "hook": HOOK}.items():
        facets = number[mesh.facets(place)[:, [0, 1, 2, 4, 5, 3]]]
        converted.AddElements(2, converted.AddRegion(name, 2), np.ascontiguousarray(facets))
    domain = ngs.Mesh(converted)
    ngs.SetNumThreads(int(os.environ["NGS_NUM_THREADS"]))

    def run():
        kind = partial(ngs.H1, dim=3) if blocks else ngs.VectorH1
        with ngs.TaskManager():
            space = kind(domain, order=2, dirichlet="tail")
            trial, test = (ngs.Sym(ngs.Grad(each)) for each in space.TnT())
            stress = 2 * SHEAR * trial + LAME * ngs.Trace(trial) * ngs.Id(3)
            form = ngs.InnerProduct(stress, test).Compile() * ngs.dx
            stiffness = ngs.BilinearForm(form, symmetric=True).Assemble()
            traction = ngs.CF(HOOK_FORCE) / ngs.Integrate(ngs.CF(1) * ngs.ds("hook"), domain)
            load = ngs.LinearForm(traction * space.TestFunction() * ngs.ds("hook")).Assemble()
            inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
            answer = ngs.GridFunction(space)
            answer.vec.data = inverse * load.vec
        return np.array(answer.vec.FV().NumPy())

    seconds, values = common.timed(run)
    displacement = np.zeros(mesh.points.shape)
    by_node = values.reshape(-1, 3) if blocks else values.reshape(3, -1).T
    displacement[corners] = by_node[: len(corners)]
    return seconds, displacement


def scikit_fem(mesh, *, tuned):
    """Its stock elasticity form; tuned, with four Gauss points and SuperLU's symmetric mode."""
    import skfem
    from scipy.sparse.linalg import splu
    from skfem.models.elasticity import linear_elasticity

    domain = skfem.MeshTet2(mesh.points.T.copy(), mesh.cells.T.copy())
    problem = common.cantilever(mesh)

    def symmetric(matrix, load):
        factor = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        return factor.solve(load)

    def run():
        element = skfem.ElementVector(skfem.ElementTetP2())
        basis = skfem.Basis(domain, element, intorder=2 if tuned else None)
        # It is handed the nodal forces, which is in its favour.
        unknowns = np.empty(mesh.points.shape, dtype=int)
        unknowns[mesh.cells] = basis.element_dofs.T.reshape(-1, 10, 3)
        load = np.zeros(basis.N)
        load[unknowns.ravel()] = problem._forces
        stiffness = linear_elasticity(LAME, SHEAR).assemble(basis)
        system = skfem.condense(stiffness, load, D=np.unique(unknowns[mesh.facets(TAIL)]))
        return skfem.solve(*system, solver=symmetric if tuned else None)[unknowns]

    return common.timed(run)


def pardiso(mesh):
    """Intel MKL's Cholesky factorisation, of the matrix that knitfea assembles."""
    import pypardiso
    from scipy import sparse

    def run():
        model = common.cantilever(mesh)
        free = np.setdiff1d(np.arange(mesh.points.size), model._restraint.fixed)
        upper = sparse.csr_matrix(sparse.triu(model._body.stiffness[free][:, free], format="csr"))
        solver = pypardiso.PyPardisoSolver(mtype=POSITIVE_DEFINITE)
        displacement = np.zeros(mesh.points.size)
        displacement[free] = solver.solve(upper, model._forces[free])
        solver.free_memory(everything=True)
        return displacement.reshape(-1, 3)

    return common.timed(run)


def factor_share(mesh, repeats):
    """The numerical factorisation's rate of operations, over a dense matrix product's."""
    model, square = common.cantilever(mesh), np.ones((3000, 3000))
    operations, body = model._static_factor.plan.operations().sum(), model._body
    return [
        operations
        / common.timed(body.factorise, body.stiffness, model._restraint.fixed)[0]
        / (2 * len(square) ** 3 / common.timed(np.matmul, square, square)[0])
        for _ in range(repeats)
    ]


def repeated(solver, warm_up, mesh, repeats):
    solver(warm_up)
    times, answers = zip(*(solver(mesh) for _ in range(repeats)), strict=True)
    return times, answers[0]


def solvers(unknowns):
    """Each solver by name, or the reason why it does not run."""
    yield "knitfea", knitfea
    yield "CalculiX, SPOOLES", calculix if shutil.which("ccx") else "ccx is not installed"
    missing = None if importlib.util.find_spec("ngsolve") else "install the extra 'bench'"
    yield "NGSolve, blocks", missing or partial(ngsolve, blocks=True)
    yield "NGSolve, scalars", missing or partial(ngsolve, blocks=False)
    missing = None if importlib.util.find_spec("pypardiso") else "install the extra 'bench'"
    yield "PARDISO", missing or pardiso
    slow = "takes minutes at this size" if unknowns > LARGE else None
    yield "scikit-fem, stock", slow or partial(scikit_fem, tuned=False)
    yield "scikit-fem, tuned", slow or partial(scikit_fem, tuned=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unknowns", type=int, nargs="+", default=[45_000, 250_000])
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    common.use_threads(options.threads)
    warm_up = fea.mesh.generate(needles.Standard(), "draft")
    for unknowns in options.unknowns:
        mesh = common.needle_mesh(unknowns)
        corners = mesh.cells[:, :4]
        print(f"\n{mesh.points.size:,} unknowns, {options.threads} threads\n")
        print("| Solver | Time, s | Time over knitfea's | Difference |\n|---|---|---|---|")
        ours = None
        for name, solver in solvers(unknowns):
            if isinstance(solver, str):
                print(f"| {name} | not run: {solver} | | |")
                continue
            times, answer = common.in_fresh_process(
                repeated, solver, warm_up, mesh, options.repeats
            )
            ours = ours or (np.median(times), answer)
            gap = np.abs(answer - ours[1])[corners].max() / np.abs(ours[1]).max()
            ratio = np.median(times) / ours[0]
            print(f"| {name} | {common.spread(times)} | {ratio:.1f} | {gap:.0e} |", flush=True)
        shares = common.in_fresh_process(factor_share, mesh, options.repeats)
        print(f"\nThe factorisation's share of the dense product's rate: {common.spread(shares)}")


if __name__ == "__main__":
    main()
