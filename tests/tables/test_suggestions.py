"""Whatever a refusal suggests is pasted into the command, and must then work."""

import re
import shlex

import pytest
from click.testing import CliRunner

from amagat.cli import main

# A flag with a value. Those for an apparatus belong to a fit.
VALUE = r'"[^"]*"|[\w/+=.,-]*[A-Z\d_=][\w/+=.,-]*(?<![.,])|nitrogen|[,.](?!\S)'
SUGGESTION = rf"--(?!apparatus)[a-z-]+ (?:{VALUE})"
STATES = "300,1,0.4016\n300,2,0.8043\n350,2,0.6860\n"

REFUSED = {
    "no header": STATES,
    "no header, of B": "250,-16.3,1\n300,-4.5,1\n",
    "no units": "T,p,rho\n" + STATES,
    "an unknown unit": "T/K,p/furlongs,rho/(mol/L)\n" + STATES,
    "an unknown name": "T/K,p/MPa,conc1\n" + STATES,
    "a unit lacking in a grid": "p,Z (300 K),Z (350 K)\n1,0.998,1.001\n2,0.997,1.002\n",
    "no temperature": "p/MPa,rho/(mol/L)\n1,0.4016\n2,0.8043\n",
    "no pressures of a throttle": "T1/K,T2/K\n300,299.8\n",
    "no pressure beside its fall": "T/K,dp/bar,dT/K\n295,2,2.27\n",
    "an inlet that is none": "T/K,p1/bar,Z\n300,1,0.999\n",
    "two columns that differ": "T/K,p/MPa,Z,Z\n300,1,0.998,0.9\n",
    "a gauge pressure": "T/K,p/barg,Z\n300,1,0.999\n",
    "a doubtful comma": "T/K;p/kPa;B/(cm3/mol)\n300;100;-4,512\n",
    "a grid with no title": "p/MPa,300 K,350 K\n1,0.998,1.001\n2,0.997,1.002\n",
    "a vapour pressure": "T/K,p/MPa\n100,0.778\n110,1.466\n",
    "mixtures": "T/K,p/MPa,CH4,H2,Z\n300,1,0.9,0.1,0.99\n300,1,0.8,0.2,0.99\n",
    "mixtures in per cent": "T/K,p/MPa,CO2 (mol %),N2 (mol %),Z\n"
    "300,1,2,3,0.99\n300,1,2,4,0.99\n300,1,5,3,0.9\n",
    "named mixtures": "Mixture,T/K,p/MPa,Z\nno. 1,300,1,0.99\nno. 2,300,1,0.98\n",
    "a gas in the title": "Density of nitrogen\nT/K,p/MPa,rho/(kg/m3)\n300,1,11.25\n",
    "cv without a unit": "Density mol/dm3  T / K   CV\n"
    "0.4 300 20.9 KELL (1975) 001\n0.85 300.5 20.95 KELL (1975) 002\n",
    "a header of other columns": "K 0 T rho /(kg/m^3) p / MPa Author\n"
    "1 0.4016 300 A (1935) 1\n2.5 1.005 300.1 B (1935) 2\n",
}


def run(path, *flags):
    return CliRunner().invoke(main, ["read", str(path), *flags])


def suggestions(message):
    """Flags that follow one another are one suggestion."""
    joined = rf"{SUGGESTION}(?: {SUGGESTION})*"
    return [shlex.split(text) for text in re.findall(joined, message)]


@pytest.mark.parametrize("text", REFUSED.values(), ids=REFUSED)
def test_every_suggestion_works_when_pasted(tmp_path, text):
    (path := tmp_path / "data.csv").write_text(text)
    refused = run(path)
    assert refused.exit_code == 2
    offered = suggestions(refused.stderr)
    assert offered, refused.stderr
    for flags in offered:
        again = run(path, *flags)
        assert again.exit_code == 0, (flags, again.stderr)


@pytest.mark.parametrize(
    "heading",
    ["rho_calc", "rho(EOS) / mol/L", "Z (lit.)", "dev", "D(r) (%)", "Δρ", "100 (ρ-ρEOS)/ρ"],
)
@pytest.mark.parametrize("first", ["T/K,p/MPa", "T,p", "a1,b1"])
def test_no_suggestion_makes_a_measurement_of_what_is_calculated(tmp_path, first, heading):
    (path := tmp_path / "data.csv").write_text(f"{first},{heading}\n{STATES}")
    for flags in suggestions(run(path).stderr):
        assert flags[0] == "--columns"
        assert flags[1].endswith(",-")
        assert run(path, *flags).exit_code == 0
