"""Write docs/gallery.md and the pictures in docs/images, from two finished studies.

knitfea run studies/catalogue.toml --out results/catalogue
knitfea run studies/five_designs.toml --out results/five_designs
python studies/gallery.py results/catalogue results/five_designs
"""

import argparse
import inspect
from pathlib import Path

import fea

DOCS = Path(__file__).parents[1] / "docs"
ROUTES = {
    "published": "published",
    "formula": "formula",
    "fe_static": "static FE",
    "fe_impact": "transient FE",
}


def build(catalogue, five_designs, docs=DOCS):
    """Both are comparisons; `five_designs` has fields."""
    images = docs / "images"
    five_designs.plot(to=images / "five-designs.png")
    five_designs[0].result.plot(view="wave", to=images / "wave.gif", size=(720, 300))

    for stale in (images / "gallery").glob("*.webp"):
        stale.unlink()
    entries = {"Needles": [], "Cams": []}
    for row in catalogue:
        part = row.case.needle if row.case.cam.rigid else row.case.cam
        picture = f"images/gallery/{part.part}-{part.kind}.webp"
        part.plot(to=docs / picture, size=(760, 340))
        entries[f"{part.part.title()}s"].append(entry(row, part, picture))
    sections = [f"## {title}\n\n" + "\n".join(found) for title, found in entries.items() if found]
    page = "\n".join([introduction(catalogue), *sections])
    (docs / "gallery.md").write_text(page, encoding="utf-8")


def introduction(catalogue):
    baseline = catalogue[0]
    lines = [
        "# Gallery",
        "",
        "Every kind of needle on the rigid cam, and every kind of cam with the standard needle, at",
        f"default dimensions, {baseline.case.machine.speed:g} m/s and `{baseline.case.accuracy}` "
        "accuracy. `knitfea designs KIND` lists a kind's parameters.",
        "",
        f"The coefficients are load reductions: the peak force of `{baseline.name}` over the",
        "design's. Static FE is the force formula fed with FE compliance and mass. A dash means",
        "that there is no such value. A design that fails a check is not fit for use at this",
        "speed, whatever its coefficient.",
        "",
        "`studies/gallery.py` writes this page from the results of `studies/catalogue.toml`.",
        "",
        f"| design | {' | '.join(ROUTES.values())} | checks |",
        f"|---|{'--:|' * len(ROUTES)}---|",
    ]
    for row in catalogue.ranking():
        numbers = " | ".join(coefficient(row, route) for route in ROUTES)
        lines.append(f"| [{row.name}](#{row.name}) | {numbers} | {status(row)} |")
    if any(row.illustrative for row in catalogue):
        lines += ["", r"\* The check uses an illustrative limit."]
    return "\n".join([*lines, ""])


def entry(row, part, picture):
    summary = " ".join(inspect.getdoc(part).split("\n\n")[0].split())
    facts = f"No result: {row.failure}"
    if row.result:
        static = row.result.static
        known = [r for r in ROUTES if getattr(row.load_reduction, r)]
        reductions = ", ".join(f"{ROUTES[route]} {coefficient(row, route)}" for route in known)
        error = "" if static.compliance_error is None else f" ± {static.compliance_error:.1%}"
        facts = (
            f"Load reduction: {reductions}. Compliance {static.compliance:.2e} mm/N{error}. "
            f"Checks: {status(row)}."
        )
    return f"### {row.name}\n\n![{row.name}]({picture})\n\n{summary}\n\n{facts}\n"


def coefficient(row, route):
    value = getattr(row.load_reduction, route)
    return "–" if value is None else f"{value:.2f}"


def status(row):
    return row.status.replace("*", r"\*")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("catalogue", help="the results of studies/catalogue.toml")
    parser.add_argument("five_designs", help="the results of studies/five_designs.toml")
    folders = parser.parse_args()
    build(fea.load(folders.catalogue), fea.load(folders.five_designs))
