"""Search a needle and its track together in service, and put the winner to the test.

Two places end a needle's life. A hard blow breaks the heel's root: wide slots take away its
fillet, and a meander lightens the stem. On rounded cams the latch's strike breaks the hook, which
needs more metal. So the search varies the slots, the hook and the cams' two radii.

`needles.RelievedRoot` and `FOUND_TRACK` have the dimensions that it finds, rounded. The whole
script takes about 15 minutes on one core.
"""

import fea
from fea.knitting import Case, Integration
from fea.machines import KO2, Track
from geometry import needles

RANGES = {  # mm, but for the factor
    "needle.slot_width": (1.7, 2.1),
    "needle.slot_depth": (2.6, 3.0),
    "needle.hook_factor": (1.0, 1.3),  # at 1.3 the throat is a quarter narrower
    "machine.track.entry_radius": (0, 4),
    "machine.track.exit_radius": (0, 4),
}
SCATTER = 2  # lives within this factor cannot be told apart in two feeds
FOUND_TRACK = Track(entry_radius=3.5, exit_radius=3.8)
WINNER = needles.RelievedRoot()
RIVALS = [
    needles.Standard(),
    needles.SlottedHeel(),
    needles.ThinnedShank(),
    needles.WireLoop(),
    needles.Meander(),
]


def in_service(needle, feeds, **conditions):
    integration = Integration(feeds=feeds)
    return Case(needle=needle, analyses=["service"], integration=integration, **conditions)


def search():
    """Of the trials that last longest, the one that gains most on the standard needle."""
    start = in_service(WINNER, feeds=2, accuracy="draft")
    study = fea.search(start, RANGES, aim="life", budget=20, confirm="draft", beside=[])
    passed = [pair for pair in zip(study, study.values("life"), strict=True) if pair[0].passed]
    longest = max(life for _, life in passed)
    tied = [row for row, life in passed if life * SCATTER > longest]
    chosen = max(tied, key=lambda row: row.life_ratio)
    print(f"{len(tied)} of {len(study)} trials tie for the longest life. Chosen: {chosen.name}\n")
    return chosen


def confirm(title, machine):
    cases = [in_service(n, feeds=6, accuracy="fine", machine=machine) for n in (*RIVALS, WINNER)]
    study = fea.compare(cases, fields=False, title=title)
    print(study)
    winner = study[WINNER.kind]
    for row in study:
        lead = winner.verdict.against(row.verdict, row.name).life_ratio_text()
        deflection = row.result.service.peak_deflection
        print(f"{row.name}: deflects {deflection:.3f} mm. The winner's life over its own: {lead}")
    print()
    return study


def sample(samples=16):
    """With the cams' radii and guards unknown too."""
    assumptions = fea.study.Assumptions(samples=samples)
    cases = [in_service(n, feeds=2, accuracy="draft") for n in (*RIVALS, WINNER)]
    study = fea.compare(cases, fields=False, assumptions=assumptions, title="On any track")
    print(study)
    for guard in study.robustness.spans["guard"]:
        runs = [each.runs for each in study.robustness.samples if each.values["guard"] == guard]
        ahead = [each[WINNER.kind].ahead_of for each in runs]
        wins = {rival.kind: sum(rival.kind in names for names in ahead) for rival in RIVALS}
        wins["all five"] = sum(len(names) == len(RIVALS) for names in ahead)
        print(f"Of {len(runs)} samples with the track {guard}, the winner outlasts: {wins}")
    print()
    return study


if __name__ == "__main__":
    search()
    confirm("On the track that was found", KO2.replace(track=FOUND_TRACK))
    sample()
