"""Print the table of docs/verification.md: each benchmark on tetrahedra and on hexahedra."""

from collections import defaultdict

from fea import solve

rows = defaultdict(list)
for check in solve.verify():
    rows[check.name.rpartition(" (")[0]].append(check)

print("| Case | Reference | Tetrahedra | Hexahedra | Tolerance |\n|---|---|---|---|---|")
for name, checks in rows.items():
    computed = " | ".join(
        f"{each.computed:.5g} ({each.computed / each.reference - 1:+.2%})"
        + ("" if each.passed else " FAILS")
        for each in checks
    )
    print(f"| {name} | {checks[0].reference:.5g} | {computed} | {checks[0].tolerance:.0%} |")
