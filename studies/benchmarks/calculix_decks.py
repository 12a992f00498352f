"""How many of CalculiX's own test decks can be read.

The decks are in Debian's package calculix-ccx-test. Install it, or unpack it and give the folder.
"""

import argparse
import gzip
import re
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import fea
from geometry import AdviceWarning, InputError

INSTALLED = Path("/usr/share/doc/calculix-ccx-test/examples/test")
TETRAHEDRA_OR_HEXAHEDRA = re.compile(rb"^\*ELEMENT.*TYPE *= *D?[CF]3D(4|8|10|20)", re.I | re.M)


def unpacked(source, folder):
    """Debian compresses the larger decks."""
    for path in source.glob("*.inp*"):
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        (folder / path.name.removesuffix(".gz")).write_bytes(data)
    return sorted(folder.glob("*.inp"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=INSTALLED)
    source = parser.parse_args().folder
    warnings.simplefilter("ignore", AdviceWarning)
    with TemporaryDirectory() as folder:
        decks = unpacked(source, Path(folder))
        if not decks:
            parser.error(f"there are no decks in {source}")
        solid = [deck for deck in decks if TETRAHEDRA_OR_HEXAHEDRA.search(deck.read_bytes())]
        refused = 0
        for deck in solid:
            try:
                fea.mesh.read(deck)
            except InputError as error:
                refused += 1
                print(error)
    print(f"{len(decks)} decks, {len(solid)} with tetrahedra or hexahedra, {refused} refused")


if __name__ == "__main__":
    main()
