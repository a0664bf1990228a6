"""Validation of the rotor methods against the papers that define them, and against CCBlade."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from wakecfd._folders import CASES, REFERENCE
from wakecfd._types import Array
from wakecfd.farm.energy import weibull_yield
from wakecfd.formats.airfoils.reader import read_airfoil
from wakecfd.formats.tables.columns import Column
from wakecfd.formats.tables.table import Table, read_table
from wakecfd.formats.turbines.reader import read_turbine
from wakecfd.results.plots import Plot, Series
from wakecfd.rotor.airfoil.polar import Airfoil, Polar
from wakecfd.rotor.analysis import power_curve
from wakecfd.rotor.bem import solve_bem
from wakecfd.rotor.design import DesignPoint, design_lifting_line, design_schmitz, glauert_cp
from wakecfd.rotor.elements import Elements, divide
from wakecfd.rotor.lifting_line import lattice, solve_lifting_line
from wakecfd.rotor.loads import OperatingPoint, RotorLoads
from wakecfd.rotor.stress import SolidBlade, blade_stresses, section_of_thickness
from wakecfd.site.rose import Weibull
from wakecfd.studies.findings import Findings, Score
from wakecfd.studies.plan import Inputs
from wakecfd.turbine.type import blades_of

_TURBINES = CASES / "turbines"
_NREL_5MW = "formats/aerodyn15/NREL5MW/onshore/AeroDyn.dat"
_AIRFOIL, _SITE = Column("airfoil", text=True), Column("site", text=True)
_GLAUERT_CP = {1: 0.4155, 2: 0.5112, 5: 0.5704, 7: 0.5795}

# Brumioul 2010: Table 5.1 and section 6.1; CP from Table 6.2; thickness and form factor from Table 7.1; and the
# peak stress (MPa) at TSR 7, with its wind speed, from section 7.3.2.
_THESIS_RADIUS, _THESIS_HUB, _THESIS_VISCOSITY = 1.25, 0.1875, 1.4607e-5
_THESIS_CP = {"e387": 0.467, "fx63137": 0.457}
_THESIS_SECTION = {"e387": (0.088, 0.64), "fx63137": (0.134, 0.61)}
_THESIS_STRESS = {"e387": (148.0, 18.0), "fx63137": (138.0, 13.0)}


def hallanger_bem(inputs: Inputs) -> Findings:
    findings = Findings(
        "BEM against Hallanger & Sand",
        "The NTNU rotor in a free stream of 10 m/s, element by element, against Tables 2 to 4 of Hallanger & Sand "
        "(2013). Their polars came from XFOIL and ours from NeuralFoil. They state no density; 1.2 kg/m³ is assumed.",
    )
    elements = divide(blades_of(read_turbine(_TURBINES / "ntnu_t2_paper.yaml")))
    tables = read_table(REFERENCE / "hallanger_elements.csv", ("tsr", "alpha_deg", "normal_force_N", "torque_Nm"))
    rotor, series = elements.rotor, []
    for tsr in (3, 6, 10):
        paper = tables.take(np.flatnonzero(tables["tsr"] == tsr).tolist())
        loads = solve_bem(elements, 10.0, tsr * 10.0 / rotor.tip_radius, density=1.2)
        ct = loads.ct * rotor.blades * paper["normal_force_N"].sum() / loads.thrust
        cp = loads.cp * rotor.blades * paper["torque_Nm"].sum() / loads.torque
        findings.scores += [
            Score(f"TSR {tsr}: worst angle of attack error (°)", _worst(loads.alpha - paper["alpha_deg"]), limit=0.5),
            Score(f"TSR {tsr}: CT", loads.ct, ct, 0.05 * ct, source="Hallanger & Sand"),
            Score(f"TSR {tsr}: CP", loads.cp, cp, 0.05 * cp, source="Hallanger & Sand"),
        ]
        series += _beside(f"TSR {tsr}", "paper", elements.radius, loads.alpha, paper["alpha_deg"])
    findings.plots.append(Plot("Angle of attack", "radius (m)", "angle of attack (°)", series))
    return findings


def blade_design(inputs: Inputs) -> Findings:
    point = Polar(alpha=np.array([8.5]), cl=np.array([0.9256]), cd=np.array([0.02168]))
    rotor = design_schmitz(DesignPoint(Airfoil("S822", (point,)), 0.06, 0.3, tsr=3.658, speed=9.0, stations=11))
    table = read_table(REFERENCE / "morina_blade.csv", ("radius", "chord", "twist"))
    radius, chord = table["radius"], 1000 * rotor.chord
    return Findings(
        "Schmitz's and Glauert's optimum blades",
        "Schmitz's blade against Table 4.2 of Morina (2021), which prints one decimal; and the power of Glauert's "
        "optimum rotor against the integral in the axial induction (Tenguria et al. 2011, Eq. 13).",
        [
            Score("Schmitz: worst chord error (mm)", _worst(chord - table["chord"]), limit=0.05),
            Score("Schmitz: worst twist error (°)", _worst(rotor.twist - table["twist"]), limit=0.05),
            *(
                Score(f"Glauert: CP at TSR {tsr}", glauert_cp(tsr), cp, 5e-5, source="integral")
                for tsr, cp in _GLAUERT_CP.items()
            ),
        ],
        [
            Plot("Chord", "radius (mm)", "chord (mm)", _beside("S822", "Morina", radius, chord, table["chord"])),
            Plot("Twist", "radius (mm)", "twist (°)", _beside("S822", "Morina", radius, rotor.twist, table["twist"])),
        ],
    )


def lifting_line(inputs: Inputs) -> Findings:
    findings = Findings(
        "The lifting line against Brumioul",
        "Two 2.5 m rotors are designed for TSR 7 from the polars in Brumioul (2010), then analysed, rated and "
        "stressed. Yields are sums over bins of 1 m/s, as in the thesis. Below a Reynolds number of 100,000 it "
        "extrapolates its polars, and we hold them. Circulation and chord are compared between r/R 0.2 and 0.95.",
    )
    blades = read_table(REFERENCE / "brumioul_blades.csv", (_AIRFOIL, "radius", "circulation", "chord"))
    yields = read_table(REFERENCE / "brumioul_yields.csv", (_AIRFOIL, _SITE, "tsr", "scale", "shape", "energy"))
    curves: dict[str, list[Series]] = {"circulation": [], "chord": []}
    for name, cp in _THESIS_CP.items():
        airfoil = read_airfoil(_TURBINES / "polars" / f"{name}.csv")
        brief = DesignPoint(airfoil, _THESIS_HUB, _THESIS_RADIUS, tsr=7, viscosity=_THESIS_VISCOSITY)
        elements = lattice(design_lifting_line(brief))
        (loads,) = _thesis_loads(elements, brief.tsr, [brief.speed])
        findings.scores.append(Score(f"{name}: CP", loads.cp, cp, 0.005, source="Brumioul"))

        thesis = _rows_of(blades, name)
        inside = (thesis["radius"] >= 0.2) & (thesis["radius"] <= 0.95)
        for quantity, values in (("circulation", loads.circulation / brief.speed), ("chord", elements.chord)):
            ours = values / _THESIS_RADIUS
            error = 100 * _worst((ours / thesis[quantity] - 1)[inside])
            findings.scores.append(Score(f"{name}: worst {quantity} error (%)", error, limit=2.0))
            curves[quantity] += _beside(name, "thesis", thesis["radius"], ours, thesis[quantity])
        findings.scores += [*_yield_scores(name, elements, _rows_of(yields, name)), _stress_score(name, elements)]
    findings.plots = [
        Plot("Circulation", "r / R", "Γ / (U R)", curves["circulation"]),
        Plot("Chord", "r / R", "c / R", curves["chord"]),
    ]
    return findings


def _yield_scores(name: str, elements: Elements, thesis: Table) -> list[Score]:
    curves = {tsr: power_curve(partial(_thesis_loads, elements, tsr), 4, 13, 25, step=1) for tsr in set(thesis["tsr"])}
    scores = []
    for row, (tsr, energy) in enumerate(zip(thesis["tsr"], thesis["energy"], strict=True)):
        inputs = curves[tsr].speed, curves[tsr].power, Weibull(thesis["scale"][row], thesis["shape"][row])
        label = f"{name} at TSR {tsr:g}: yield at {thesis.texts['site'][row]} (kWh)"
        note = f"Integrated from cut-in: {weibull_yield(*inputs):.0f} kWh."
        scores.append(
            Score(label, weibull_yield(*inputs, binned=True), energy, 0.01 * energy, note=note, source="Brumioul")
        )
    return scores


def _stress_score(name: str, elements: Elements) -> Score:
    reference, speed = _THESIS_STRESS[name]
    structure = SolidBlade(section_of_thickness(*_THESIS_SECTION[name]), density=1400.0, wide_root=True)
    stresses = blade_stresses(elements, _thesis_loads(elements, 7, [speed])[0], structure)
    total = stresses.total / 1e6
    note = (
        f"At r/R {stresses.radius[total.argmax()] / _THESIS_RADIUS:.2f}; {total[0]:.0f} MPa at the root. "
        "The thesis does not give its section modulus."
    )
    return Score(
        f"{name}: peak stress at {speed:g} m/s (MPa)", float(total.max()), reference, note=note, source="Brumioul"
    )


def ccblade(inputs: Inputs) -> Findings:
    findings = Findings(
        "The NREL 5MW against CCBlade",
        "BEM on the AeroDyn files of the NREL 5MW, with cone but without tilt or shear, against CCBlade (WISDEM 4.2.9) "
        "on the same files. validation/compare_ccblade.py makes CCBlade's curve.",
    )
    file = inputs.file(_NREL_5MW, "OpenFAST's AeroDyn 15 model of the NREL 5MW, with its files", findings)
    if file is None:
        return findings
    elements = divide(blades_of(read_turbine(file)))
    theirs = read_table(REFERENCE / "ccblade_nrel5mw.csv", ("tsr", "cp", "ct"))
    results = [solve_bem(elements, 10.0, tsr * 10.0 / elements.rotor.tip_radius) for tsr in theirs["tsr"]]
    for name in ("cp", "ct"):
        ours, label = np.array([getattr(loads, name) for loads in results]), name.upper()
        error = 100 * _worst(ours / theirs[name] - 1)
        findings.scores.append(Score(f"Worst {label} difference, TSR 4 to 12 (%)", error, limit=3.0))
        series = [Series("wakecfd", theirs["tsr"], ours), Series("CCBlade", theirs["tsr"], theirs[name], "dashed")]
        findings.plots.append(Plot(f"{label} of the NREL 5MW", "tip-speed ratio", label, series))
    return findings


def _thesis_loads(elements: Elements, tsr: float, speeds: Sequence[float]) -> list[RotorLoads]:
    points = [OperatingPoint(speed, tsr * speed / _THESIS_RADIUS, viscosity=_THESIS_VISCOSITY) for speed in speeds]
    return [solve_lifting_line(elements, point) for point in points]


def _rows_of(table: Table, airfoil: str) -> Table:
    return table.take([row for row, name in enumerate(table.texts["airfoil"]) if name == airfoil])


def _beside(label: str, source: str, x: Array, ours: Array, published: Array) -> list[Series]:
    return [Series(f"{label}, wakecfd", x, ours), Series(f"{label}, {source}", x, published, "points")]


def _worst(errors: Array) -> float:
    return float(np.abs(errors).max())
