"""Yawed turbines: their loads, the deflection of their wakes, and what a turbine behind gains."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.interpolate import CubicSpline

from wakecfd._folders import STUDIES
from wakecfd._types import Array
from wakecfd.results.comparing import rms
from wakecfd.results.plots import Plot, Series
from wakecfd.results.solution import SolvedFlow
from wakecfd.studies.findings import IN_VIEW, OURS, Findings, Score
from wakecfd.studies.plan import Inputs, Plan, SolutionOf

_CASES = STUDIES / "cases"
_YAW = "turbines.0.yaw"
_LOCAL_CTS, _DISC_YAWS = (0.4, 0.8, 1.2, 1.6, 2.0), (0, 10, 20, 30, 40)
_STEERING_YAWS = np.array([-25.0, -15, 0, 15, 25])
_EPFL_YAWS, _EPFL_STATIONS = (10, 20, 30), (4, 6, 8, 10)
_CENTRE_SCATTER = 0.04  # diameters, in EPFL's measured wake centre
_ACROSS = np.linspace(-1.5, 1.5, 601)  # diameters


def yawed_disc(inputs: Inputs) -> Plan:
    findings = Findings(
        "A yawed disc against LES",
        "A uniform disc in a uniform stream, whose thrust is C_T′ times the dynamic pressure at the disc, against the "
        "LES of Liew, Heck & Howland (2024) for C_T′ up to 2 and yaw up to 40°. The rival is momentum theory without "
        "yaw, times cos²γ for thrust and cos³γ for power.",
        fitted=IN_VIEW,
    )
    runs = {f"C_T′ {ct:g}, yaw {yaw}°": (ct, yaw) for ct, yaw in product(_LOCAL_CTS, _DISC_YAWS)}
    cases = {
        label: inputs.case(_CASES / "yawed_disc.yaml", {"turbines.0.type.local_thrust_coefficient": ct, _YAW: yaw})
        for label, (ct, yaw) in runs.items()
    }
    les = inputs.table("mit_yawed_disc/uniform.csv", ("CT_prime", "yaw_deg", "CT", "CP"), findings, keys=2)
    if les:
        rows = {run: row for row, run in enumerate(zip(les["CT_prime"], les["yaw_deg"], strict=True))}
        if lacking := [label for label, run in runs.items() if run not in rows]:
            raise les.error(f"there is no row for {lacking[0]}", None, "Give the whole published table.")
        les = les.take([rows[run] for run in runs.values()])

    def assess(solution_of: SolutionOf) -> None:
        discs, (local_ct, yaw) = [solution_of.turbines(label)[0] for label in runs], np.transpose(list(runs.values()))
        for name, exponent in (("CP", 3), ("CT", 2)):
            ours, series = np.array([getattr(disc, name.lower()) for disc in discs]), []
            for value in _LOCAL_CTS:
                same = local_ct == value
                series.append(Series(f"C_T′ {value:g}, {OURS}", yaw[same], ours[same]))
                series += [Series(f"C_T′ {value:g}, LES", yaw[same], les[name][same], "points")] if les else []
            findings.plots.append(Plot(f"{name} by yaw", "yaw (°)", name, series))
            if les:
                theory = local_ct * (np.cos(np.radians(yaw)) / (1 + local_ct / 4)) ** exponent
                error, rival = (float(np.abs(values - les[name]).mean()) for values in (ours, theory))
                note = f"The mean difference is {np.mean(ours - les[name]):+.3f}."
                rivals = {"momentum theory": rival}
                findings.scores.append(Score(f"Mean absolute error in {name}", error, note=note, rivals=rivals))

    return Plan(findings, cases, assess)


def wake_steering(inputs: Inputs) -> Plan:
    findings = Findings(
        "Wake steering against LES",
        "Two NREL 5 MW turbines 7 D apart at 8 m/s, as discs in a wind with veer, with the first yawed, against SOWFA "
        "(Gebraad et al. 2016). The LES's averages are short and its inflow is uneven, so the mean of the two signs "
        "of yaw is more certain than either. Its turbulence intensity and its sign of yaw are unverified.",
        fitted=IN_VIEW,
    )
    cases = {f"yaw {yaw:g}°": inputs.case(_CASES / "sowfa_pair.yaml", {_YAW: float(yaw)}) for yaw in _STEERING_YAWS}
    les = inputs.table("sowfa_two_turbines/yaw.csv", ("yaw_T1_deg", "P1_kW", "P2_kW"), findings)

    def assess(solution_of: SolutionOf) -> None:
        power = np.array([[turbine.power for turbine in solution_of.turbines(label)] for label in cases]).T
        ours, figures = _steering(_STEERING_YAWS, power)
        theirs, published = _steering(les["yaw_T1_deg"], np.array([les["P1_kW"], les["P2_kW"]])) if les else ({}, {})
        findings.scores += [Score(name, value, published.get(name), source="LES") for name, value in figures.items()]
        for name, values in ours.items():
            series = [Series(OURS, _STEERING_YAWS, values)]
            series += [Series("LES", les["yaw_T1_deg"], theirs[name], "points")] if les else []
            findings.plots.append(Plot(name, "yaw of the first turbine (°)", "P / P₁ without yaw", series))

    return Plan(findings, cases, assess)


def _steering(yaw: Array, power: Array) -> tuple[dict[str, Array], dict[str, float]]:
    """Curves and figures, from the power of each of the two turbines by yaw."""
    first, second = power / np.interp(0, yaw, power[0])
    aligned, positive, negative = np.interp([0, 25, -25], yaw, first + second)
    gains = 100 * (np.array([positive, negative]) / aligned - 1)
    figures = {
        "Second turbine's power over the first's, without yaw": aligned - 1,
        "First turbine's power at ±25°, over that without yaw": np.interp([25, -25], yaw, first).mean(),
        "Gain of the pair at +25° (%)": gains[0],
        "Gain of the pair at −25° (%)": gains[1],
        "Mean gain of the pair at ±25° (%)": gains.mean(),
    }
    curves = {"The first turbine": first, "The second turbine": second, "The pair": first + second}
    return curves, {name: float(value) for name, value in figures.items()}


def yawed_wake(inputs: Inputs) -> Plan:
    findings = Findings(
        "A yawed wake against EPFL's measurements",
        "A model turbine in a tunnel's boundary layer (Bastankhah & Porté-Agel 2016), as a disc. The wake's centre is "
        "where the deficit at hub height peaks, with y towards the deflection; the measured one scatters by 0.04 D. "
        "The thrust coefficient, 0.82 without yaw, is unverified.",
        fitted=IN_VIEW,
    )
    cases = {f"yaw {yaw}°": inputs.case(_CASES / "epfl_turbine.yaml", {_YAW: yaw}) for yaw in _EPFL_YAWS}
    deficit, x = "deficit_over_Uhub", np.linspace(3, 10, 29)
    centres = inputs.table("epfl_yaw/wake_centre.csv", ("yaw_deg", "x_over_D", "y_over_D"), findings, keys=2)
    peaks = inputs.table("epfl_yaw/peak_deficit.csv", ("yaw_deg", "x_over_D", deficit), findings, keys=2)
    profiles = inputs.table("epfl_yaw/yaw30_deficit.csv", ("x_over_D", "y_over_D", deficit), findings, keys=2)

    def assess(solution_of: SolutionOf) -> None:
        runs = {yaw: solution_of(label) for yaw, label in zip(_EPFL_YAWS, cases, strict=True)}
        wakes = {yaw: np.array([_deficit(run, distance) for distance in x]) for yaw, run in runs.items()}
        for name, label, table, column, scatter, ours in (
            ("deflection", "y / D", centres, "y_over_D", _CENTRE_SCATTER, lambda wake: _ACROSS[wake.argmax(axis=1)]),
            ("peak deficit", "1 − U / U∞", peaks, deficit, None, lambda wake: wake.max(axis=1)),
        ):
            series = []
            for yaw, wake in wakes.items():
                series.append(Series(f"{yaw}°, {OURS}", x, ours(wake)))
                score = Score(f"{yaw}°: mean {name}, 3 to 10 D", float(ours(wake).mean()), source="measured")
                if table and (same := table["yaw_deg"] == yaw).any():
                    places, values = table["x_over_D"][same], table[column][same]
                    series.append(Series(f"{yaw}°, measured", places, values, "points", scatter or 0.0))
                    score = replace(score, reference=float(np.interp(x, places, values).mean()), uncertainty=scatter)
                findings.scores.append(score)
            findings.plots.append(Plot(f"The wake's {name}", "x / D", label, series))
        for station in _EPFL_STATIONS:
            computed = _deficit(runs[30], station)
            series = [Series(OURS, _ACROSS, computed)]
            if profiles and (same := profiles["x_over_D"] == station).any():
                places, values = profiles["y_over_D"][same], profiles[deficit][same]
                series.append(Series("measured", places, values, "points"))
                error = rms(np.interp(places, _ACROSS, computed) - values)
                findings.scores.append(Score(f"30°, {station} D: RMS error in the deficit", error))
            findings.plots.append(Plot(f"30° of yaw, {station} D", "y / D", "1 − U / U∞", series))

    return Plan(findings, cases, assess)


def _deficit(run: SolvedFlow, distance: float) -> Array:
    """Across the wake, towards the right, where positive yaw sends it. A spline finds its peak between the cells."""
    profile = run.profile(distance=distance)
    return CubicSpline(profile.position / 2, profile.deficit)(-_ACROSS)
