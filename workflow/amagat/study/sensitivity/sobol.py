from typing import Any

from amagat.sensitivity import sobol
from amagat.study.sensitivity import caller

work = caller(sobol.work, sobol.SobolOptions, False)


def calculate(workspace: Any, settings: Any, done: Any = None) -> Any:
    return work(workspace, settings).run(done)
