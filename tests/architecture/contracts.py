"""import-linter's check that every import goes through a door, and that none runs in a circle."""

from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, output


def passes_a_door(importer, imported, rooms):
    """A private file serves its own folder, and a private room the package that holds it."""
    folder = importer if importer in rooms else importer.rpartition(".")[0]
    names = imported.split(".")
    for depth, name in enumerate(names):
        owner, entered = ".".join(names[:depth]), ".".join(names[: depth + 1])
        within = entered in rooms and folder.startswith(f"{owner}.")
        if name.startswith("_") and folder != owner and not within:
            return True
    return False


class Doors(Contract):
    def check(self, graph, verbose):
        rooms = {module.rpartition(".")[0] for module in graph.modules}
        imports = {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
        faults = [
            f"{importer} reaches past a door to {imported}"
            for importer in sorted(imports)
            for imported in sorted(imports[importer])
            if passes_a_door(importer, imported, rooms)
        ]
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            faults.append(f"a circle: {' <- '.join(error.args[1])}")
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)
