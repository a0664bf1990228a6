"""Tunnel and flume studies that a study file cannot describe."""

from itertools import pairwise, product

import numpy as np

from wakecfd._folders import CASES
from wakecfd._types import Array
from wakecfd.case.load import override
from wakecfd.case.resolve import resolve
from wakecfd.case.schema.case import Case
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.results.comparing import DEFICIT, TKE, Quantity, profile_error, rms
from wakecfd.results.planes import swirl
from wakecfd.results.plots import Plot, Series
from wakecfd.results.profiles import Profile
from wakecfd.results.solution import SolvedFlow
from wakecfd.results.wake_plots import profile_plot
from wakecfd.rotor.blockage import correct_rotor, momentum_factor
from wakecfd.studies.findings import OURS, Findings, Score
from wakecfd.studies.plan import Inputs, Plan, SolutionOf

_BT1, _PAPER = CASES / "ntnu_bt1.yaml", CASES / "ntnu_bt1_paper.yaml"
_AUTHORS = "Hallanger & Sand"
_TSR = "turbines.0.tip_speed_ratio"
_STATIONS = ("x1D", "x3D", "x5D")
_ACROSS = np.linspace(-2, 2, 401)  # rotor radii: the wake, without the boundary layers of the walls

# Morina 2021, sections 6.1.1 and 6.1.2: the relative speed (m/s) at which the tip was held, and the peak.
_MORINA_TIP_SPEED, _MORINA_TSR, _MORINA_CP = 43.29, 3.717, 0.361
_DELFT3D = {3: 0.244, 15: 0.113}  # its errors in the flume, by the turbulence intensity in per cent


def ntnu_grid(inputs: Inputs) -> Plan:
    findings = Findings(
        "Blind Test 1 on a finer grid",
        "The rotor's loads and the deficit error at TSR 6, with 1.5 times the cells each way.",
        fitted="The sub-grid constants were fitted to these profiles, and are the same on both grids.",
    )
    case = inputs.case(_BT1)
    cases = {"standard grid": case, "finer grid": inputs.case(_BT1, {"grid.refine": 1.5 * case.grid.refine})}
    measured = {name: _measured(inputs, case, 6, name, DEFICIT, findings) for name in _STATIONS}

    def assess(solution_of: SolutionOf) -> None:
        coarse, fine = solution_of("standard grid"), solution_of("finer grid")
        for key in ("cp", "ct"):
            before, after = getattr(coarse.turbine(), key), getattr(fine.turbine(), key)
            change, note = 100 * abs(after / before - 1), f"From {before:.4f} to {after:.4f}."
            findings.scores.append(Score(f"Change in {key.upper()} (%)", change, limit=1, note=note))
        for name, given in measured.items():
            profiles = coarse.profile(name), fine.profile(name)
            moved = rms(_deficit(profiles[1]) - _deficit(profiles[0]))
            findings.scores.append(Score(f"{name}: RMS change in deficit", moved))
            before, after = (profile_error(profile, given, DEFICIT) for profile in profiles)
            if before is not None and after is not None:
                change, note = abs(after - before), f"From {before:.4f} to {after:.4f}."
                findings.scores.append(Score(f"{name}: change in deficit error", change, limit=0.01, note=note))
            ours, finer = {f"{coarse.cells:,} cells": profiles[0]}, {f"{fine.cells:,} cells": profiles[1]}
            findings.plots.append(profile_plot(f"{name}: deficit", DEFICIT, ours, given, finer))

    return Plan(findings, cases, assess)


def ntnu_yaw(inputs: Inputs) -> Plan:
    findings = Findings(
        "Yaw, symmetry and the range of rotor speeds",
        "The rotor of Blind Test 1 without its tower, yawed either way. Reversing both yaw and rotation must mirror "
        "the flow. Then the rotor as it was tested, from nearly at rest to beyond runaway.",
        fitted="No measurements are used.",
    )
    attitudes = {"aligned": (0, None), "+30°": (30, None), "−30°": (-30, None), "−30° clockwise": (-30, "clockwise")}
    cases = {
        label: inputs.case(_BT1, {"turbines.0.tower": False, "turbines.0.yaw": yaw, "turbines.0.rotation": rotation})
        for label, (yaw, rotation) in attitudes.items()
    }
    ratios = (0.5, *range(1, 13))
    cases |= {f"TSR {tsr}": inputs.case(_BT1, {_TSR: tsr}) for tsr in ratios}

    def assess(solution_of: SolutionOf) -> None:
        runs = {label: solution_of(label) for label in attitudes}
        aligned, positive, negative, mirrored = runs.values()
        rules = {"cos²γ": float(np.cos(np.pi / 6) ** 2), "cos³γ": float(np.cos(np.pi / 6) ** 3)}
        for label, run in (("+30°", positive), ("−30°", negative)):
            share = run.turbine().power / aligned.turbine().power
            findings.scores += [
                Score(f"{label}: power over the aligned rotor's", share, rivals=rules),
                Score(f"{label}: the wake's centre at 3 D (y / R)", _wake_centre(run.profile("x3D"))),
            ]
        difference = np.abs(positive.U - mirrored.U[:, ::-1] * [1, -1, 1]).max() / positive.case.inflow.speed
        findings.scores.append(
            Score("Largest departure from the mirror image, over U∞", float(difference), limit=0.002)
        )
        profiles = {label: run.profile("x3D") for label, run in runs.items() if run is not mirrored}
        findings.plots += [profile_plot(f"x3D: {quantity.name}", quantity, profiles) for quantity in (DEFICIT, TKE)]
        by_ratio = (solution_of(f"TSR {tsr}") for tsr in ratios)
        converged, iterations = zip(*((run.converged, run.iterations) for run in by_ratio), strict=True)
        findings.scores.append(Score("Unconverged runs, TSR 0.5 to 12", converged.count(False), limit=0))
        findings.plots.append(
            Plot("Iterations", "tip-speed ratio", "iterations", [Series("wakecfd", ratios, iterations)])
        )

    return Plan(findings, cases, assess)


def paper(inputs: Inputs) -> Plan:
    findings = Findings(
        "The model of Hallanger & Sand",
        "Blind Test 1 as Hallanger & Sand (2013) ran it, with and without their sub-grid model, and their study of "
        "three grids at TSR 6. Its extreme velocities are taken within 2 R of the axis, clear of the walls.",
    )
    subgrids, ratios = ("sha-launder", "none"), (3, 6, 10)
    cases = {
        f"TSR {tsr}, sub-grid {model}": inputs.case(_PAPER, {_TSR: tsr, "turbulence.subgrid": model})
        for tsr, model in product(ratios, subgrids)
    }
    case = inputs.case(_PAPER)
    medium = case.grid.refine
    grids = {f"{n:.2g} times the cells": inputs.case(_PAPER, {"grid.refine": n * medium}) for n in (2 / 3, 1, 1.5)}
    measured = {
        (tsr, q): _measured(inputs, case, tsr, "x3D", q, findings) for tsr, q in product(ratios, (DEFICIT, TKE))
    }

    def assess(solution_of: SolutionOf) -> None:
        for tsr in ratios:
            runs = {f"sub-grid {model}": solution_of(f"TSR {tsr}, sub-grid {model}") for model in subgrids}
            profiles = {label: run.profile("x3D") for label, run in runs.items()}
            findings.plots += [
                profile_plot(f"TSR {tsr}, x3D: {q.name}", q, profiles, measured[tsr, q]) for q in (DEFICIT, TKE)
            ]
            if tsr == 6:
                peak, without = (swirl(run, run.turbine(), 2).peak for run in runs.values())
                note = f"{without:.3g} without the sub-grid model; the paper does not say which its Fig. 3 shows."
                findings.scores.append(Score("TSR 6: peak swirl at 2 D (m/s)", peak, 1.27, note=note, source=_AUTHORS))
        _compare_grids([solution_of(label) for label in grids], findings)

    return Plan(findings, cases | grids, assess)


def _compare_grids(runs: list[SolvedFlow], findings: Findings) -> None:
    for (coarse, fine), (word, extreme) in product(pairwise(runs), (("largest", np.max), ("smallest", np.min))):
        before, after = (np.array([extreme(1 - _deficit(run.profile(n))) for n in _STATIONS]) for run in (coarse, fine))
        changes = 100 * np.abs(after / before - 1)
        name = f"{coarse.cells:,} to {fine.cells:,} cells: change in the {word} velocity (%)"
        note = "{:.2f}, {:.2f} and {:.2f} at 1, 3 and 5 D.".format(*changes)
        findings.scores.append(Score(name, float(changes.max()), 0.7, note=note, source=_AUTHORS))
    for name in _STATIONS:
        profiles = {f"{run.cells:,} cells": run.profile(name) for run in runs}
        findings.plots.append(profile_plot(f"TSR 6, {name}: three grids", DEFICIT, profiles))


def morina_tunnel(inputs: Inputs) -> Plan:
    findings = Findings(
        "Morina's rotor in its tunnel",
        "Rotor M1 of Morina (2021), which blocks 19 % of its tunnel, with the tip's relative speed held as in the "
        "tests. The measured peak is corrected for blockage, by a measured ratio of speeds that the thesis does not "
        "list. Ours is corrected by momentum theory (Bahaj et al. 2007), so the two corrections may differ. The "
        "polars are NeuralFoil's, since the thesis only plots its own.",
    )
    settings = {
        f"TSR {tsr}": {_TSR: tsr, "inflow.speed": _MORINA_TIP_SPEED / float(np.hypot(1, tsr))}
        for tsr in (3.0, _MORINA_TSR, 4.3, 5.0)
    }
    cases = {label: inputs.case(CASES / "morina_tunnel.yaml", overrides) for label, overrides in settings.items()}

    def assess(solution_of: SolutionOf) -> None:
        runs = [solution_of(label) for label in cases]
        tsr, cp, ct = np.transpose([(t.tip_speed_ratio, t.cp, t.ct) for t in (run.turbine() for run in runs)])
        section = np.ptp(runs[0].faces[1]) * np.ptp(runs[0].faces[2])
        blockage = np.pi / 4 * runs[0].turbine().diameter ** 2 / section
        free = correct_rotor({"tsr": tsr, "cp": cp}, momentum_factor(ct, float(blockage)))
        corrected = float(np.interp(_MORINA_TSR, free["tsr"], free["cp"]))
        findings.scores += [
            Score(f"CP at TSR {_MORINA_TSR}, corrected for blockage", corrected, _MORINA_CP, source="measured"),
            Score(f"CP at TSR {_MORINA_TSR}, in the tunnel", float(np.interp(_MORINA_TSR, tsr, cp))),
        ]
        series = [
            Series("corrected", free["tsr"], free["cp"]),
            Series("in the tunnel", tsr, cp),
            Series("measured peak (corrected)", [_MORINA_TSR], [_MORINA_CP], "points"),
        ]
        findings.plots.append(Plot("CP of M1", "tip-speed ratio", "CP", series))

    return Plan(findings, cases, assess)


def mycek_flume(inputs: Inputs) -> Plan:
    findings = Findings(
        "A tidal turbine in a flume, at 3 % and 15 % of turbulence",
        "The speed on the axis from 1.2 to 10 D behind a rotor in IFREMER's flume (Mycek et al. 2014). The rotor is a "
        "disc without its hub and mast. The integral scale is taken as 0.4 m at both intensities. Delft3D's errors "
        "are those of the better of its two solvers, in the repository that the data come from.",
        fitted="The closure and the integral scale, which is known only to lie between 0.4 and 0.8 m, were chosen with "
        "these data in view.",
    )
    cases, tables = {}, {}
    for percent in _DELFT3D:
        cases[f"{percent} %"] = inputs.case(CASES / "mycek_flume.yaml", {"inflow.turbulence_intensity": percent / 100})
        tables[percent] = inputs.table(f"mycek_flume/ti{percent}_axis_speed.csv", ["x_over_D", "u_over_U"], findings)

    def assess(solution_of: SolutionOf) -> None:
        distances = np.linspace(0, 10, 101)
        for percent, table in tables.items():
            run = solution_of(f"{percent} %")
            axis = run.turbine().hub + np.outer(distances, [run.turbine().diameter, 0, 0])
            speed = 1 - run.sample("deficit", axis)
            series = [Series(OURS, distances, speed)]
            if table:
                error = rms(np.interp(table["x_over_D"], distances, speed) - table["u_over_U"])
                name = f"{percent} % of turbulence: RMS error in u/U on the axis"
                findings.scores.append(Score(name, error, _DELFT3D[percent], source="Delft3D"))
                series.append(Series("measured", table["x_over_D"], table["u_over_U"], "points"))
            findings.plots.append(Plot(f"{percent} % of turbulence", "x / D", "u / U∞ on the axis", series))

    return Plan(findings, cases, assess)


def _measured(
    inputs: Inputs, case: Case, tsr: int, station: str, quantity: Quantity, findings: Findings
) -> list[Measurement]:
    name = f"ntnu/bt1/tsr{tsr}_{station}_{quantity.name.lower()}.csv"
    file = inputs.file(name, f"a CSV of y_over_R and {quantity.column}", findings)
    return resolve(override(case, {f"profiles.{station}.measured": file.absolute()})).measured[station] if file else []


def _deficit(profile: Profile) -> Array:
    return np.interp(_ACROSS, profile.position, profile.deficit)


def _wake_centre(profile: Profile) -> float:
    """The centroid of the deficit, in rotor radii from the hub."""
    deficit = np.maximum(_deficit(profile), 0)
    return float(_ACROSS @ deficit / deficit.sum()) if deficit.any() else 0.0
