"""Whole fields of a transient, for pictures."""

import numpy as np
from scipy import sparse

from fea._base import Floats
from fea.knitting._motion._stresses import Recording, StressWatch
from fea.knitting._records import TransientField, Wave
from fea.solve import Patches, product, von_mises

_STATION_SPACING = 1.5  # mm
_MOST_WAVE_INSTANTS = 1200


def transient_field(watch: StressWatch, recording: Recording, instants: Floats) -> TransientField:
    """Frames at the recorded times next after these instants (s)."""
    time = recording.time
    frames = np.unique(np.minimum(np.searchsorted(time, instants), len(time) - 1))
    coordinates, forces = recording.coordinates[frames], recording.forces[frames]
    displacement = watch.body.displacement(coordinates, forces)
    stress = watch.fields(coordinates, forces)
    return TransientField(
        time=time[frames],
        displacement=displacement.reshape(len(frames), -1, 3).astype(np.float32),
        von_mises=von_mises(stress).astype(np.float32),
        axial_stress=stress[..., 0].astype(np.float32),
        envelope=watch.envelope().astype(np.float32),
    )


def wave(watch: StressWatch, recording: Recording) -> Wave:
    """Axial force over area between stations along the needle.

    With φ rising from 0 to 1 between two stations, ∫σxx·φ′ dV = φ·K·u and ∫φ′ dV = ∮φ·nx dA.
    Unlike a mean of nodal stresses, this cancels the far larger bending stress exactly.
    """
    mesh, body = watch.part.mesh, watch.part.body
    x = mesh.points[:, 0]
    stations = np.linspace(x.min(), x.max(), max(round(np.ptp(x) / _STATION_SPACING), 1) + 1)
    ramps = np.clip((x - stations[:-1, None]) / np.diff(stations)[:, None], 0, 1)
    surface = Patches.of_facets(mesh, mesh.boundary)
    areas = ramps @ surface.integrals(surface.area_vectors[:, 0]).toarray()[0]
    forces = product(body.stiffness, np.kron((ramps / areas[:, None]).T, np.c_[[1.0, 0, 0]])).T
    # Beyond the ramp φ is a rigid shift, which leaves only round-off.
    operator = sparse.csr_array(forces * (np.abs(forces) > 1e-9 * np.abs(forces).max()))
    kept = slice(None, None, -(-len(recording.time) // _MOST_WAVE_INSTANTS))
    stress = watch.body.observer(operator)(recording.coordinates[kept], recording.forces[kept])
    return Wave(
        time=recording.time[kept],
        position=(stations[1:] + stations[:-1]) / 2,
        stress=stress.astype(np.float32),
    )
