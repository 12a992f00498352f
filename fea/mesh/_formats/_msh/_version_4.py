"""Version 4.1 of gmsh's format."""

from fea.mesh._formats._msh._elements import Elements, node_count
from fea.mesh._formats._msh._sections import INT, REAL, SIZE, Section, sections
from fea.mesh._formats._raw import RawMesh


def take_version_4(
    raw: RawMesh, elements: Elements, data: bytes, types: dict[str, str] | None
) -> None:
    """Add the file's nodes and elements. Elements are in the groups of their entity."""
    groups: dict[tuple[int, int], list[int]] = {}
    for section in sections(data, "Entities", types):
        groups |= _groups(section, partitioned=False)
    for section in sections(data, "PartitionedEntities", types):
        section.take(INT, 2 * section.take(SIZE, 2).tolist()[1])  # ghost entities
        groups |= _groups(section, partitioned=True)

    for section in sections(data, "Nodes", types):
        for _ in range(section.take(SIZE, 4)[0]):
            (dimension, _, parametric), count = section.take(INT, 3).tolist(), section.one(SIZE)
            if dimension not in range(4):
                raise section.damaged(f"holds an entity of dimension {dimension}")
            numbers, width = section.take(SIZE, count), 3 + dimension * bool(parametric)
            raw.add_nodes(numbers, section.take(REAL, count * width).reshape(count, width)[:, :3])

    for section in sections(data, "Elements", types):
        for _ in range(section.take(SIZE, 4)[0]):
            (dimension, tag, code), count = section.take(INT, 3).tolist(), section.one(SIZE)
            width = 1 + node_count(code)
            rows = section.take(SIZE, count * width).reshape(count, width)
            elements.add(code, rows[:, 0], rows[:, 1:], groups.get((dimension, tag), ()))


def _groups(section: Section, partitioned: bool) -> dict[tuple[int, int], list[int]]:
    groups = {}
    for dimension, count in enumerate(section.take(SIZE, 4)):
        for _ in range(count):
            tag, parent_dimension = section.one(INT), dimension
            if partitioned:
                parent_dimension, _ = section.take(INT, 2)
                section.take(INT, section.one(SIZE))
            section.take(REAL, 6 if dimension else 3)
            own = section.take(INT, section.one(SIZE)).tolist()
            # A border between partitions carries the groups of the body that it cuts.
            groups[dimension, tag] = own if parent_dimension == dimension else []
            if dimension:
                section.take(INT, section.one(SIZE))
    return groups
