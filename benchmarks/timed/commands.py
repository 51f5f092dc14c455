"""Whole commands, each in a process of its own."""

import io
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from CoolProp.CoolProp import PropsSI

import amagat
from timed.clock import Clock, Row, at_most, require_agreement
from timed.measurements import TRUTH, both_phases, carbon_dioxide, write_densities

AMAGAT = Path(sys.executable).with_name("amagat")
IMPORT = '`python -c "import lmfit"`'
MEMORY_LIMIT, PAGE_LIMIT = 2e9, 10e6
PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
WITH_U95 = """
import sys, amagat
table = amagat.fit(sys.argv[1:], "auto", "heptane").table(T=320, p=2e7)
print(table["rho [mol/m^3]"][0], table["U95(rho) [mol/m^3]"][0])
"""


class Finished(NamedTuple):
    output: str
    peak_bytes: int


def million_points(clock: Clock) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch) / f"{points}.csv" for points in (1_000_000, 100_000)]
        for file in files:
            write_densities(file, int(file.stem))
        R = f"{TRUTH.conventions.gas_constant!r} J/(mol*K)"
        fit = partial(_run, AMAGAT, "fit", "--fluid", "nitrogen", "--gas-constant", R, "--out")
        large, small = clock.best(1, *(partial(fit, file.with_suffix(""), file) for file in files))
        for file in files:
            stored = json.loads((file.with_suffix("") / "fit.json").read_text("utf-8"))
            found = pd.DataFrame(stored["parameters"]).T[["value", "stderr"]].astype(float)
            true = pd.Series(TRUTH.constants)
            require_agreement("the true constants", found["value"], true, 4 * found["stderr"])
        page = (files[0].with_suffix("") / "report.html").stat().st_size
    work = "read, fit and report 1,000,000 points"
    yield at_most(work, large, "100,000 points", small, 12)
    yield _memory(large.answer)
    target = f"under {PAGE_LIMIT / 1e6:g} MB"
    yield Row("its report", f"{page / 1e6:.1f} MB", "", "", "", target, page < PAGE_LIMIT)


def helmholtz_fits(clock: Clock) -> Iterator[Row]:
    for what, fluid, tables, imports in (
        ("150 supercritical densities", "CO2", [carbon_dioxide(150)], 3),
        ("300 densities of gas and liquid, and 20 vapour pressures", "R125", both_phases(), 20),
    ):
        with tempfile.TemporaryDirectory() as scratch:
            files = [Path(scratch) / f"{number}.csv" for number in range(len(tables))]
            for file, table in zip(files, tables, strict=True):
                table.to_csv(file, index=False)
            flags = ("--fluid", fluid, "--model", "helmholtz", "--out", Path(scratch) / "fit")
            alone, command, baseline = clock.best(
                3,
                partial(amagat.fit, tables, "helmholtz", fluid),
                partial(_run, AMAGAT, "fit", *files, *flags),
                _import_lmfit,
            )
        T, p, measured = tables[0].to_numpy().T
        require_agreement(
            "the data", (alone.answer.state(T, p).density / measured - 1).std(), 0, 3e-4
        )
        yield at_most(f"`helmholtz` fit of {what}", alone, IMPORT, baseline, imports)
        yield at_most(
            "the same by `amagat fit`, with the report", command, IMPORT, baseline, imports
        )


def large_helmholtz_fit(clock: Clock) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        tables = {Path(scratch) / f"{n}.csv": carbon_dioxide(n) for n in (50_000, 5_000)}
        for file, table in tables.items():
            table.to_csv(file, index=False)
        fit = partial(_run, AMAGAT, "fit", "--fluid", "CO2", "--model", "helmholtz", "--out")
        large, small = clock.best(1, *(partial(fit, file.with_suffix(""), file) for file in tables))
        for file, table in tables.items():
            T, p, measured = table.to_numpy().T
            density = amagat.load(file.with_suffix("") / "fit.json").state(T, p).density
            require_agreement("the data", (density / measured - 1).std(), 0, 3e-4)
    yield at_most(
        "read, fit and report 50,000 points, `helmholtz`", large, "5,000 points", small, 12
    )
    yield _memory(large.answer)


def literature_fit(clock: Clock) -> Iterator[Row]:
    if not (files := sorted((PUBLIC_DATA / "literature/fluids/n-Heptane").glob("*.csv"))):
        print(f"Heptane is left out: there is no {PUBLIC_DATA}.", file=sys.stderr)
        return
    fit, baseline = clock.best(
        3, partial(_run, sys.executable, "-c", WITH_U95, *files), _import_lmfit
    )
    density, U95 = map(float, fit.answer.output.split())
    require_agreement(
        "CoolProp", density, PropsSI("Dmolar", "T", 320, "P", 2e7, "n-Heptane"), 3 * U95
    )
    yield at_most("`auto` on heptane's 2,906 points, with U95", fit, IMPORT, baseline, 8)
    yield _memory(fit.answer, 1e9)


def first_fit(clock: Clock) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "nitrogen.csv"
        written = write_densities(file, 150)
        read, fit, baseline = clock.best(
            5,
            partial(_run, AMAGAT, "read", file, "--fluid", "nitrogen"),
            partial(
                _run, AMAGAT, "fit", file, "--fluid", "nitrogen", "--out", file.with_suffix("")
            ),
            _import_lmfit,
        )
    require_agreement("the file", pd.read_csv(io.StringIO(read.answer.output)), written, 1e-9)
    yield at_most("`amagat read --fluid` of 150 points", read, IMPORT, baseline, 1)
    yield at_most("`amagat fit` of them, with the report", fit, IMPORT, baseline, 2.5)


def all_studies(clock: Clock) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        _run(AMAGAT, "init", scratch)
        (baseline,) = clock.best(5, _import_lmfit)
        (ours,) = clock.best(1, partial(_run, AMAGAT, "run", scratch, "--cores", "2"))
        reports = len(list(Path(scratch).glob("data/derived/*/report.html")))
    yield at_most(f"all {reports} studies from clean, two cores", ours, IMPORT, baseline, 18)


def start_up(clock: Clock) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        state = Path(scratch) / "state.csv"
        state.write_text("T [K],p [MPa]\n300,10\n", "utf-8")
        evaluate = partial(_run, AMAGAT, "eval", "beattie-bridgeman:nitrogen", "--at", state)
        helped, evaluated, baseline = clock.best(
            7, partial(_run, AMAGAT, "--help"), evaluate, _import_lmfit
        )
    printed = pd.read_csv(io.StringIO(evaluated.answer.output))["rho [mol/m^3]"]
    require_agreement("its command line", TRUTH.state(300, 1e7).density, printed, 1e-9)
    yield at_most("`amagat --help`", helped, IMPORT, baseline, 0.25)
    yield at_most("`amagat eval` of one state", evaluated, IMPORT, baseline, 1)


def _memory(done: Finished, limit: float = MEMORY_LIMIT) -> Row:
    peak, target = done.peak_bytes, f"under {limit / 1e9:g} GB"
    return Row("its peak memory", f"{peak / 1e9:.2f} GB", "", "", "", target, peak < limit)


def _import_lmfit() -> Finished:
    return _run(sys.executable, "-c", "import lmfit")


def _run(*command: Any) -> Finished:
    with tempfile.TemporaryFile("w+") as messages:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=messages, text=True) as child:
            output = child.stdout.read()
            _, status, used = os.wait4(child.pid, 0)
        if status:
            messages.seek(0)
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{messages.read()}")
    return Finished(output, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
