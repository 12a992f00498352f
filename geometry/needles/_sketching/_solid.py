"""A finished sketch, built as named volumes in gmsh."""

from typing import Any

from geometry._base import AnalysisError, load_gmsh
from geometry._drawing import Entities, cutter, plate
from geometry._parts import NeedleLayout, Solid
from geometry.needles._sketching._profile import profile, refine_fillets
from geometry.needles._sketching._sketch import Bonded, Sketch

_LARGEST_ELEMENT = 3.0  # grains
_WIRE_STEPS = 0.6  # the root's stress stops moving below 0.7
_SLAPPED_PADS = 0.6  # of their usual length. It halves the hook's mean error; less costs too much.


def build(sketch: Sketch) -> Solid:
    """Stamp the outline, mill it, round the working edges, then add metal and inserts."""
    gmsh = load_gmsh()
    occ = gmsh.model.occ
    # Merging faces after a union makes half cylinders, which a coarse mesh cannot follow.
    gmsh.option.setNumber("Geometry.OCCUnionUnify", 0)
    gmsh.option.setNumber("Geometry.OCCParallel", 1)
    loops = profile(sketch)
    refine_fillets(sketch, loops)
    body = plate(occ, loops, (-sketch.thickness / 2, sketch.thickness / 2))
    for removed in sketch.removed:
        body, _ = occ.cut(body, removed(occ))
    for rounding in sketch.roundings:
        body, _ = occ.cut(body, cutter(occ, rounding, sketch.heel_faces))
    for added in sketch.added:
        body, _ = occ.fuse(body, added(occ))
    if len(body) != 1:
        raise AnalysisError(f"gmsh built the needle in {len(body)} pieces instead of one")
    volumes = _bond(occ, body, sketch.inserts) if sketch.inserts else {"needle": body}
    occ.synchronize()
    return Solid(
        volumes={name: [tag for _, tag in found] for name, found in volumes.items()},
        materials={"needle": sketch.blank.material} | {i.name: i.material for i in sketch.inserts},
        surfaces={"guided": _flats(gmsh)} if sketch.bears_on_flats else {},
        element_size=_LARGEST_ELEMENT * sketch.grain,
        elements_per_turn=0,
        refinements=sketch.refinements,
        layout=NeedleLayout(
            heel=sketch.heel,
            raising_heel=sketch.raising_heel,
            contact_height=sketch.contact_height,
            walls=tuple(sketch.walls),
            guided="guided" if sketch.bears_on_flats else None,
            stops=tuple(sketch.stops),
            pad_scale=sketch.pad_scale,
            blow_pad_scale=min(_SLAPPED_PADS / sketch.pad_scale, 1) if sketch.slaps else 1,
            step_scale=_WIRE_STEPS if sketch.wire_heel else 1,
            probes=sketch.probes,
        ),
    )


def _flats(gmsh: Any) -> list[int]:
    """The plane faces across z. A facet of a curved face may look that way by chance."""
    boxes = {tag: gmsh.model.getBoundingBox(2, tag) for _, tag in gmsh.model.getEntities(2)}
    return [tag for tag, box in boxes.items() if box[5] - box[2] < 1e-4]


def _bond(occ: Any, body: Entities, inserts: list[Bonded]) -> dict[str, Entities]:
    """Split the metal and the inserts where they meet, so that they share faces."""
    _, (metal, *shapes) = occ.fragment(body, [insert.body(occ)[0] for insert in inserts])
    volumes = {"needle": metal}
    for insert, pieces in zip(inserts, shapes, strict=True):
        outside = [piece for piece in pieces if piece not in metal]
        if insert.inlaid:
            occ.remove(outside, recursive=True)
            volumes[insert.name] = [piece for piece in pieces if piece in metal]
            volumes["needle"] = [piece for piece in volumes["needle"] if piece not in pieces]
        else:
            volumes[insert.name] = outside
    return volumes
