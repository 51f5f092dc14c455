from typing import Any

from amagat.study.sensitivity import caller
from amagat.uncertainty import bootstrap

work = caller(bootstrap.work, bootstrap.BootstrapOptions, True)


def calculate(workspace: Any, settings: Any, done: Any = None) -> Any:
    return work(workspace, settings).run(done)
