"""Turbines in a neutral atmosphere, against LES, measurements and EllipSys3D."""

from typing import Any, NamedTuple

import numpy as np

from wakecfd._folders import CASES
from wakecfd._types import Array
from wakecfd.case.domains.atmosphere import intensity_of
from wakecfd.formats.tables.columns import Column
from wakecfd.results.comparing import rms
from wakecfd.results.plots import Plot, Series
from wakecfd.results.solution import SolvedFlow
from wakecfd.studies.findings import CLOSURE_FITTED, Findings, Score
from wakecfd.studies.plan import Inputs, Plan, SolutionOf

_V80 = CASES / "v80_single.yaml"
_ANGLE, _SPEED = "rel_wind_dir_deg", "U_over_U0"
_LES_COLUMNS = (_ANGLE, _SPEED, Column("std_error", required=False))


class _Wake(NamedTuple):
    """Lengths in m and speed in m/s. `ellipsys` has that code's RMS error against LES, by distance in diameters."""

    diameter: float
    hub_height: float
    speed: float
    intensity: float
    ct: float
    ellipsys: dict[float, float]


# van der Laan et al. 2015, Wind Energy 18:889 (doi:10.1002/we.1736), as PyWake's validation report gives them.
_WAKES = {
    "Wieringermeer-West": _Wake(80, 80, 10.7, 0.08, 0.63, {2.5: 0.020, 3.5: 0.017, 7.5: 0.007}),
    "Wieringermeer-East": _Wake(80, 80, 10.9, 0.06, 0.63, {2.5: 0.024, 3.5: 0.012, 7.5: 0.006}),
    "NREL-5MW_TIlow": _Wake(126, 90, 8, 0.04, 0.79, {2.5: 0.023, 5: 0.009, 7.5: 0.006}),
    "NREL-5MW_TIhigh": _Wake(126, 90, 8, 0.128, 0.79, {2.5: 0.011, 5: 0.018, 7.5: 0.018}),
}


def v80(inputs: Inputs) -> Plan:
    findings = Findings(
        "A lone V80",
        "An empty domain must keep its inflow. The wake's centreline at 8 m/s is compared on three grids with "
        "EllipSys3D's on 8 cells per diameter (Baungaard et al. 2022), whose thrust coefficient was 0.75 or 0.77 "
        "where the V80's table has 0.806.",
        fitted="Each grid's disc is calibrated to the turbine's curves, so its power is no test. Nothing was fitted "
        "to the wake.",
    )
    medium = inputs.case(_V80).grid.cells_per_diameter or 8
    grids = {
        f"{cells:g} cells per diameter": inputs.case(_V80, {"grid.cells_per_diameter": cells})
        for cells in (max(medium / 2, 1), medium, 2 * medium)
    }
    empty = inputs.case(_V80, _disc(80, 70, 0) | {"domain.downstream": 100})
    theirs = inputs.table("atmosphere/ellipsys_v80_centreline.csv", ("x_over_D", "U_over_U0_kefp"), findings)

    def assess(solution_of: SolutionOf) -> None:
        findings.scores += _inflow_drift(solution_of("empty domain"))
        x = np.linspace(-2, 12, 113)
        series = [Series(label, x, _speed_at(solution_of(label), x, np.zeros_like(x))) for label in grids]
        if theirs:
            published = np.interp(x, theirs["x_over_D"], theirs["U_over_U0_kefp"])
            for ours in series:
                worst = float(np.abs(ours.y - published)[(x >= 2.5) & (x <= 10)].max())
                findings.scores.append(Score(f"{ours.label}: worst difference from EllipSys3D, 2.5 to 10 D", worst))
            series.append(Series("EllipSys3D", x, published, "dashed"))
        findings.plots.append(Plot("Centreline at 8 m/s", "x / D", "U / U∞", series))

    return Plan(findings, {"empty domain": empty, **grids}, assess)


def _inflow_drift(run: SolvedFlow) -> list[Score]:
    rotor, inflow = run.turbine(), run.case.inflow
    offsets = np.stack(np.meshgrid(np.linspace(0, 100, 101), 0, np.linspace(-0.5, 0.5, 17)), axis=-1)
    points = np.minimum(rotor.hub + rotor.diameter * offsets, [faces[-1] for faces in run.faces])
    k = 1.5 * ((intensity_of(run.case) or np.nan) * inflow.speed) ** 2
    drifts = {"U": (run.sample("deficit", points), 1), "k": (run.sample("k", points) / k - 1, 3)}
    return [
        Score(f"Empty domain: drift of {name} at rotor heights over 100 D (%)", 100 * float(abs(d).max()), limit=limit)
        for name, (d, limit) in drifts.items()
    ]


def single_wakes(inputs: Inputs) -> Plan:
    findings = Findings(
        "Single wakes against LES",
        "Four cases of van der Laan et al. (2015), as discs loaded like the NREL 5 MW rotor. Errors are RMS "
        "differences from their LES, on arcs of ±25° about the rotor at hub height. Beside them stand those of "
        "EllipSys3D, from its published wakes. Bars are the LES's standard errors.",
        fitted=f"{CLOSURE_FITTED} The discs' loading was chosen with them in view, and the closure's other constants "
        "come from the paper that presents them.",
    )
    cases, les, rans = {}, {}, {}
    for name, wake in _WAKES.items():
        inflow = {"inflow.speed": wake.speed, "inflow.turbulence_intensity": wake.intensity}
        cases[name] = inputs.case(_V80, _disc(wake.diameter, wake.hub_height, wake.ct) | inflow)
        for distance in wake.ellipsys:
            place = f"{distance:g}D".replace(".", "p")
            les[name, distance] = inputs.table(f"atmosphere/{name}_LES_{place}.csv", _LES_COLUMNS, findings)
            rans[name, distance] = inputs.table(f"atmosphere/{name}_RANS_{place}.csv", (_ANGLE, _SPEED), findings)

    def assess(solution_of: SolutionOf) -> None:
        angles = np.arange(-25.0, 26)
        for name, wake in _WAKES.items():
            run = solution_of(name)
            for distance, reference in wake.ellipsys.items():
                ours = _speed_at(run, distance * np.cos(np.radians(angles)), distance * np.sin(np.radians(angles)))
                label, series = f"{name}, {distance:g} D", [Series("wakecfd", angles, ours)]
                if table := rans[name, distance]:
                    series.append(
                        Series("EllipSys3D", angles, np.interp(angles, table[_ANGLE], table[_SPEED]), "dashed")
                    )
                if table := les[name, distance]:
                    speed = np.interp(angles, table[_ANGLE], table[_SPEED])
                    bars = np.interp(angles, table[_ANGLE], table.numbers.get("std_error", 0 * table[_ANGLE]))
                    series.append(Series("LES", angles, speed, "points", bars))
                    note = f"The LES's standard error is {rms(bars):.3f}." if bars.any() else ""
                    error = rms(ours - speed)
                    findings.scores.append(Score(f"{label}: error", error, reference, note=note, source="EllipSys3D"))
                findings.plots.append(Plot(label, "angle from the wind (°)", "U / U∞", series))
        if all(les.values()):
            mean = float(np.mean([score.value for score in findings.scores]))
            findings.scores.append(Score("Mean error", mean, 0.014, source="EllipSys3D"))

    return Plan(findings, cases, assess)


def _disc(diameter: float, hub_height: float, ct: float) -> dict[str, Any]:
    return {"turbines.0.type": {"diameter": diameter, "hub_height": hub_height, "thrust_coefficient": ct}}


def _speed_at(run: SolvedFlow, x: Array, y: Array) -> Array:
    """U / U∞ at hub height, at places given in diameters from the rotor."""
    rotor = run.turbine()
    return 1 - run.sample("deficit", rotor.hub + rotor.diameter * np.transpose([x, y, np.zeros_like(x)]))
