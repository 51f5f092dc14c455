from typing import Any

from amagat.sensitivity import shapley
from amagat.study.sensitivity import caller

work = caller(shapley.work, shapley.ShapleyOptions, False)


def calculate(workspace: Any, settings: Any, done: Any = None) -> Any:
    return work(workspace, settings).run(done)
