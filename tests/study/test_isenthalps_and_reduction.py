import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.api.study import study_from
from amagat.core.errors import InputError
from amagat.pipeline import stages
from amagat.pipeline.stored import StoredWorkspace

# Peng-Robinson's constants for nitrogen, from Tc = 126.19 K, pc = 3.3958 MPa and ω = 0.0372
NITROGEN = {"Tc": "126.19 K", "pc": "3.3958 MPa", "omega": 0.0372}
MODELS = {
    "cubic": {"equation": "peng-robinson", "parameters": NITROGEN},
    "gas": {"from": "beattie-bridgeman:nitrogen"},
}


def calculated(folder, entry, files={}, **more):
    for name, text in files.items():
        (folder / name).write_text(text)
    content = {"fluid": "nitrogen", "units": {"T": "K", "p": "MPa"}, "models": MODELS}
    content |= {"calculations": {"it": entry}, **more}
    workspace = StoredWorkspace(study_from(content, folder / "study.yaml", folder), folder / "out")
    for name in workspace.study.data:
        stages.ingest(workspace, name)
    for name in MODELS:
        stages.fit(workspace, name)
    stages.derive(workspace, "it")
    return workspace.result("derived/it")


def isenthalps(**keys):
    return {"kind": "isenthalps", "models": ["cubic"]} | keys


def test_isenthalps_of_an_equation_say_where_they_have_two_phases(tmp_path):
    through = {"T": ["135 K", "300 K"], "p": "10 MPa"}
    entry = isenthalps(through=through, p=["0.1 MPa", "1 MPa", "5 MPa", "10 MPa"])
    result = calculated(tmp_path, entry, reference=True)
    frame = result.frame
    assert frame["phases"].tolist() == [2, 2, 1, 1, 1, 1, 1, 1]
    assert frame["T [K]"][0] == pytest.approx(77.24, abs=0.2)  # nitrogen boils at 0.1 MPa
    cubic = amagat.load(tmp_path / "out/fits/cubic.json")
    enthalpy = cubic.state(frame["T [K]"][4:], frame["p [MPa]"][4:] * 1e6).enthalpy
    assert enthalpy == pytest.approx(cubic.state(300, 10e6).enthalpy)
    today = PropsSI("T", "P", 1e6, "H", PropsSI("H", "T", 300, "P", 10e6, "N2"), "N2")
    assert frame["reference T [K]"][5] == pytest.approx(today)
    assert frame["mu_JT [K/MPa]"].isna().tolist() == (frame["phases"] == 2).tolist()
    assert result.digest.iloc[0].tolist() == ["cubic", "135 K, 10 MPa", 1, 0.1]


def test_isenthalps_pass_through_the_inlets_of_a_data_set(tmp_path):
    text = "series,T1 [K],p1 [MPa],p2 [MPa],T2 [K]\nx,300,10,5,292\nx,300,10,2,286\ny,250,8,2,232\n"
    entry = isenthalps(data="runs", models=["gas", "cubic"], p=["8 MPa", "10 MPa"])
    frame = calculated(tmp_path, entry, {"runs.csv": text}, data={"runs": "runs.csv"}).frame
    assert frame["isenthalp"].tolist() == list("xxyyxxyy")
    assert frame["T [K]"][[1, 2, 5, 6]].tolist() == pytest.approx([300, 250, 300, 250])


def test_the_slopes_of_an_equation_match_the_differences_of_its_mu(tmp_path):
    rows = "".join(f"{T},5,0,0\n" for T in (249, 250, 251))
    text = "T [K],p [MPa],mu_JT [K/MPa],dln(mu)/dT [1/K]\n" + rows
    calc = calculated(tmp_path, isenthalps(file="t.csv"), {"t.csv": text}).frame["calc"]
    assert calc[4] == pytest.approx(np.log(calc[2] / calc[0]) / 2, rel=1e-4)


LOG = """series,reading,quantity,obs,printed calc,unit
a,1,H,10.0,,cm
a,2,H,10.4,,cm
a,mean,H,,10.2,cm
b,1,H,20.0,,cm
b,mean,H,,20.5,cm
"""
PRESSURES = "series,obs H [cm],p [bar]\na,10.2,6.1\nb,20.5,11.25\nmean,,8.7\n"


def reduction(**steps):
    return {"kind": "reduction", "file": "p.csv", "steps": steps}


def test_means_are_taken_by_series(tmp_path):
    result = calculated(tmp_path, {"kind": "reduction", "file": "log.csv"}, {"log.csv": LOG})
    np.testing.assert_allclose(result.frame["calc"], [np.nan, np.nan, 10.2, np.nan, 20])
    assert result.summary[0].startswith("1 of the 2 printed cells")


def test_steps_start_from_the_observed_columns_which_get_no_verdict(tmp_path):
    entry = reduction(p={"H": 0.5, "constant": 1})
    frame = calculated(tmp_path, entry, {"p.csv": PRESSURES}).frame
    np.testing.assert_allclose(frame["calc"], [np.nan, np.nan, 6.1, 11.25, 8.675])
    assert frame["reproduced"].tolist() == ["", "", "yes", "yes", "yes"]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (reduction(), "nothing gives 'p'"),
        (reduction(p={"h": 0.5}), "Did you mean 'H'"),
        (isenthalps(), "give one of through=…, data=… and file=…"),
        (isenthalps(file="T.csv"), "T1, p1 and p2, or as T and p"),
    ],
)
def test_faulty_settings_are_refused(tmp_path, entry, message):
    files = {"p.csv": PRESSURES, "T.csv": "T [K],mu_JT [K/MPa]\n300,2\n"}
    with pytest.raises(InputError, match=message):
        calculated(tmp_path, entry, files)
