"""One needle against one cam: by formula, by static FE and by transient FE."""

from concurrent.futures import ThreadPoolExecutor

from fea.knitting._blow import solve_impact, solve_statics
from fea.knitting._estimates import estimate, published
from fea.knitting._records import ANALYSES, Analysis, Case, Integration, Result
from fea.knitting._setup import Pair
from fea.machines import KO2, Machine
from fea.mesh import Accuracy, size_factor
from geometry import CamPart, NeedlePart
from geometry.cams import Rigid

_COARSENING = 1.6
_COARSEST = 2.0  # beyond this, elements no longer fit the fillets


def analyse(
    needle: NeedlePart,
    cam: CamPart | None = None,
    machine: Machine = KO2,
    *,
    accuracy: Accuracy = "normal",
    analyses: tuple[Analysis, ...] = ANALYSES,
    integration: Integration | None = None,
    fields: bool = True,
    estimate_error: bool = True,
) -> Result:
    """Solve a needle in its trick against a cam, which is rigid unless one is given.

    `fields=False` keeps the numbers and histories alone. `estimate_error=False` skips the second,
    coarser mesh. The last few designs stay prepared, so another speed or friction is quick.
    """
    case = Case(
        needle=needle,
        cam=Rigid() if cam is None else cam,
        machine=machine,
        accuracy=accuracy,
        analyses=analyses,
        integration=integration or Integration(),
    )
    return run_case(case, fields=fields, estimate_error=estimate_error)


def run_case(case: Case, *, fields: bool, estimate_error: bool = True) -> Result:
    formula = estimate(case)
    factor = size_factor(case.accuracy)
    pair = Pair.of(case, factor)
    coarser = None
    if estimate_error and case.needle.refinable and case.cam.refinable:
        coarse = min(factor * _COARSENING, _COARSEST)
        # gmsh works on one core, so the other factorises meanwhile.
        with ThreadPoolExecutor(1) as pool:
            factorised = pool.submit(lambda: [part.flexibility for part in pair.parts])
            coarser = Pair.of(case, coarse), coarse / factor
            factorised.result()
    static = solve_statics(pair, coarser, fields=fields)
    impact = None
    if "impact" in case.analyses:
        impact = solve_impact(case, pair, static, fields=fields)
    return Result(
        case=case,
        published=published(case),
        formula=formula,
        static=static,
        impact=impact,
        arrangement=pair.arrangement() if fields else None,
    )
