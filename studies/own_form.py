"""Go on in scikit-fem: give part of a model an orthotropic material, by a form of your own.

A strip is pulled along x. Its right half is a laminate, stiff along its fibres.
"""

import numpy as np
import skfem
from skfem.helpers import ddot, sym_grad

from fea import solve
from fea.mesh import Mesh
from geometry import Box, Material

LENGTH, PULL = 8.0, 100.0  # mm, and N on a section of 1 mm²
RESIN = Material(name="resin", youngs_modulus=4_000, poisson_ratio=0, density=1_400)
FIBRES = 21_000.0  # MPa that the fibres add along x

grid = skfem.MeshHex.init_tensor(np.linspace(0, LENGTH, 9), [0, 1], [0, 1])
mesh = Mesh.from_skfem(grid.with_subdomains({"insert": lambda x: x[0] > LENGTH / 2}))
end = Box(x=LENGTH)
model = solve.Model(mesh, RESIN, solve.Support(Box(x=0)), solve.Force(end, (PULL, 0, 0)))


@skfem.BilinearForm
def fibres(u, v, _):
    along = np.diag([1.0, 0, 0])[..., None, None]
    return FIBRES * ddot(along, sym_grad(u)) * ddot(along, sym_grad(v))


matrices = model.matrices()
stiffness = matrices.stiffness + fibres.assemble(model.basis.with_elements("insert"))
displacement = skfem.solve(*skfem.condense(stiffness, matrices.load, D=matrices.fixed))

stretch, plain = (matrices.load @ each / PULL for each in (displacement, model.static().vector))
in_series = PULL * LENGTH / 2 * (1 / RESIN.youngs_modulus + 1 / (RESIN.youngs_modulus + FIBRES))
print(f"Stretch: {plain:.5f} mm of resin alone, and {stretch:.5f} mm with the insert.")
print(f"Two bars in series give {in_series:.5f} mm.")
