"""The errors of N, the amount, Cp° and B from made-up readings, and how often intervals hold them.

    python benchmarks/validation/instruments.py [REPETITIONS]

The truth is CoolProp's, and every fit is of `virial` with the terms that it chooses. Last come the
measured Burnett runs of Corvaro and of Sakoda, from their pressures alone.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import amagat
from amagat.core.progress import with_progress
from amagat.fluids.catalogue import coolprop
from amagat.thermo.prediction import predict

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from apparatus.instruments import burnett_runs, noisy, piezometer_readings, sound_speeds, truth
from projects import PUBLIC_DATA

N, AMOUNT = 1.5, 0.002
# Eight runs: the temperatures in K, and the first pressures in MPa
BURNETT = {
    "Nitrogen": ([300], np.linspace(6, 15, 8)),
    "Ethane": ([330], np.linspace(3, 7, 8)),
    "Helium": ([273, 373], [10, 9, 8, 7]),
    "Hydrogen": ([250, 350], [40, 36, 32, 29]),
    "Methane": ([275, 300, 325, 350], [10, 8.2]),
    "CO2": ([320, 340, 360, 400], [6, 5]),
    "Argon": ([250, 300, 350, 400], [20, 16]),
    "R134a": ([380, 400, 420, 440], [3, 2.4]),
}
# Four isotherms of 16 volumes: the temperatures in K, and the least and greatest volume in mL
PIEZOMETER = {
    "SF6": ([298, 308, 323, 333], (0.4, 4)),
    "Ethane": ([288, 298, 313, 323], (0.3, 4)),
    "CO2": ([310, 320, 330, 340], (0.4, 4)),
    "Xenon": ([295, 305, 315, 325], (0.4, 4)),
    "R23": ([283, 293, 308, 318], (0.4, 8)),
}
# Seven isotherms of ten pressures: the least and greatest T in K, and the highest p in MPa
SOUND = {
    "Methane": (200, 350, 1.5),
    "CO2": (250, 450, 1),
    "Propane": (280, 400, 0.5),
    "R134a": (300, 400, 0.5),
    "R1234yf": (280, 400, 0.3),
    "Nitrogen": (200, 500, 2),
}


def of_apparatus(fit, name, true):
    found = fit.statistics["apparatus"][name]
    sizes = (
        found["value"] - true,
        found["stderr"],
        fit.model.statistics.nuisance_uncertainties[name],
    )
    return [(f"{name} [%]", *(100 * size / true for size in sizes))]


def of_model(fit, label, name, T, true, scale):
    def calculated(model):
        return predict(model, name, {"T": np.asarray(T, float)})

    model = fit.model
    sizes = (
        calculated(model) - true,
        model.uncertainty(calculated),
        model.expanded_uncertainty(calculated),
    )
    return [(label, *row) for row in np.transpose(np.array(sizes) * scale)]


def burnett(fluid, seed):
    T, tops = BURNETT[fluid]
    runs = noisy(burnett_runs(fluid, T, 1e6 * np.array(tops)), "p [Pa]", 2e-5, seed)
    fit = amagat.fit(runs, "virial", apparatus="burnett")
    B = of_model(fit, "B, Burnett [cm³/mol]", "B", T, truth(fluid, "Bvirial", T), 1e6)
    return fit, of_apparatus(fit, "N", N) + B


def piezometer(fluid, seed):
    T, volumes = PIEZOMETER[fluid]
    readings = piezometer_readings(fluid, T, AMOUNT, 1e-6 * np.geomspace(*volumes, 16))
    fit = amagat.fit(noisy(readings, "p [Pa]", 2e-4, seed), "virial", apparatus="piezometer")
    B = of_model(fit, "B, piezometer [cm³/mol]", "B", T, truth(fluid, "Bvirial", T), 1e6)
    return fit, of_apparatus(fit, "amount", AMOUNT) + B


def sound(fluid, seed):
    low, high, top = SOUND[fluid]
    T, mass = np.linspace(low, high, 7), coolprop().PropsSI("M", fluid)
    speeds = noisy(sound_speeds(fluid, T, np.linspace(1e5, 1e6, 10) * top), "w [m/s]", 1e-5, seed)
    fit = amagat.fit(speeds, "virial", molar_mass=f"{mass} kg/mol", ideal_cp="fit")
    rows = of_model(fit, "B, sound [cm³/mol]", "B", T, truth(fluid, "Bvirial", T), 1e6)
    for label, at in (("Cp° [%]", T), ("Cp°, 10 % beyond [%]", [0.9 * low, 1.1 * high])):
        true = truth(fluid, "Cp0molar", at)
        rows += of_model(fit, label, "cp_ideal", at, true, 100 / true)
    return fit, rows


def made_up(repetitions):
    trials = {burnett: BURNETT, piezometer: PIEZOMETER, sound: SOUND}
    cases = [(trial, fluid) for trial, fluids in trials.items() for fluid in fluids] * repetitions
    rows, alarms = [], []
    for seed, (trial, fluid) in enumerate(with_progress(cases, "Apparatus")):
        fit, found = trial(fluid, seed)
        rows += found
        alarms += [
            one.kind for one in fit.warnings if one.kind.startswith(("drift", "misread", "skip"))
        ]
    frame = pd.DataFrame(rows, columns=["quantity", "error", "u", "U95"])
    frame = frame.assign(error=frame["error"].abs()).groupby("quantity", sort=False)
    table = frame.apply(
        lambda own: pd.Series(
            {
                "values": len(own),
                "rms error": np.sqrt((own["error"] ** 2).mean()),
                "largest": own["error"].max(),
                "median U95": own["U95"].median(),
                "in U95 [%]": 100 * (own["error"] <= own["U95"]).mean(),
                "in 1.96 u [%]": 100 * (own["error"] <= 1.96 * own["u"]).mean(),
            }
        )
    )
    print(table.to_string(float_format="{:.3g}".format))
    print(f"False alarms of an apparatus's faults, in {len(cases)} fits: {alarms or 'none'}")
    return table


def corvaro(path):
    five = {"T": "303 K..304 K", "x(N2O)": "0.3..0.8"}
    fit = amagat.fit(path, "virial", "R23+N2O", apparatus="burnett", select=five)
    his = amagat.read(path, "R23+N2O", quantity="B", select=five).frame
    misses = fit.state(his["T"], 1.0, x={"N2O": his["x(N2O)"]}).second_virial - his["B"]
    Z = amagat.read(path, "R23+N2O", quantity="Z", select=five).frame["Z"]
    ours = fit.calculate("burnett").table["Z"].dropna()
    found, gap = fit.statistics["apparatus"]["N"]["value"], np.abs(ours.to_numpy() / Z - 1).max()
    print(
        f"Corvaro, five runs at 303.25 K: N = {found:.5f}; B within "
        f"{1e6 * misses.abs().max():.2g} cm³/mol of his; Z within {100 * gap:.2g} %"
    )


def sakoda(path):
    his = amagat.read(path).frame["rho"]
    for sharing in ("fit", "each-isotherm"):
        fit = amagat.fit(path, "virial", apparatus="burnett", cell_constant=sharing)
        constants = [
            x["value"] for name, x in fit.statistics["apparatus"].items() if name[0] == "N"
        ]
        misses = 100 * (fit.residuals["rho"] / his - 1)
        kinds = [one.kind for one in fit.warnings]
        print(
            f"Sakoda, N by {sharing}: {min(constants):.4f} to {max(constants):.4f}; densities "
            f"within {np.sqrt((misses**2).mean()):.2g} % rms of his; warnings: {kinds}"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", amagat.AmagatWarning)
    figures = made_up(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
    if PUBLIC_DATA.is_dir():
        corvaro(PUBLIC_DATA / "thermoml-gas/s10765-006-0082-x.xml")
        sakoda(PUBLIC_DATA / "thermoml-gas/s10765-012-1168-2.xml")
    else:
        print(f"The measured runs are skipped: there is no {PUBLIC_DATA}.")
    if (figures["in U95 [%]"] < 85).any():
        sys.exit("Some U95 holds the truth less than 85 % of the time.")
