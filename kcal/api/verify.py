"""`kcal.verify`."""

from collections.abc import Iterable

from kcal.common.errors import KcalError, require_known
from kcal.common.files import PathLike, write_text
from kcal.common.given import accounted
from kcal.common.outputs import output_file
from kcal.common.progress import with_progress
from kcal.common.units import whole
from kcal.common.workers import Workers, cores
from kcal.verification.suite import CASES, Verification, run_case


@accounted
def verify(
    groups: Iterable[str] | str = (),
    *,
    out: PathLike | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Verification:
    """Rerun the reference cases, all of them or those of the named `groups`; `out` is a Markdown page."""
    names = list(dict.fromkeys([groups] if isinstance(groups, str) else groups)) or list(CASES)
    require_known("group of cases", names, CASES)
    output = None if out is None else output_file(out, [".md"], mark="^# Verification")
    queue = names[::-1]  # the longest stand last, and should start first
    outcomes = {}
    with Workers(min(cores() if jobs is None else whole(jobs, "jobs"), len(names))) as workers:
        arriving = workers.run(run_case, [(name,) for name in queue])
        for index, found in with_progress(arriving, len(queue), "cases", progress):
            if isinstance(found, KcalError):
                raise found
            outcomes[queue[index]] = found
    result = Verification(tuple(outcome for name in names for outcome in outcomes[name]))
    return output.write_file(result, lambda path: write_text(path, result.markdown())) if output else result
