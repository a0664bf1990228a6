"""The standard closure on a coarse grid, against NTNU's Blind Test 1: Krogstad & Eriksen 2013, Renewable Energy 50:325.

The bands say how far the model is from the measurements. Narrow one when the model improves; never widen one.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from lab_tables import read_profile
from released.command_line import read_rows
from small_cases import PLAIN_BOX, solved

from wakecfd.results.comparing import DEFICIT, TKE, profile_error

CELLS_PER_DIAMETER = 16
PERFORMANCE = Path(__file__).parents[2] / "validation" / "reference" / "ntnu_bt1_performance.csv"

# Peak 1 - U/U∞ and peak k/U∞² by tip-speed ratio and profile, read from the paper's Figs. 4-7.
PEAKS = {
    (6, "x1D"): (0.47, 0.075),
    (6, "x3D"): (0.44, 0.032),
    (6, "x5D"): (0.45, 0.022),
    (3, "x3D"): (0.34, 0.0095),
    (10, "x3D"): (0.44, 0.040),
}

# Each band is of the computed value less the measured one. Upwards in CT and downwards in CP, it is the measurement's
# own uncertainty at the design point: 2 % and 4 %. The other way it takes in the model's bias, which the choice of
# polars decides: CP is up to 0.03 high and CT up to 0.07 low.
CP_BAND = (-0.018, 0.03)
CT_BAND = (-0.08, 0.018)
# About a tenth of the peak. The model's largest miss is 0.044, at 3 D.
PEAK_DEFICIT_BAND = (-0.035, 0.05)
# Computed over measured peak TKE, which is narrow and is read from a figure.
PEAK_TKE_BAND = (0.75, 1.25)


@cache
def blind_test(tsr):
    return solved("ntnu_bt1", CELLS_PER_DIAMETER, turbines__0__tip_speed_ratio=tsr, **PLAIN_BOX)


@pytest.mark.parametrize("tsr", [3, 4, 6, 10])
@pytest.mark.parametrize(("name", "band"), [("cp", CP_BAND), ("ct", CT_BAND)], ids=["cp", "ct"])
def test_the_rotor_gives_the_measured_loads(name, band, tsr):
    curve = np.array([(row["tsr"], row[name]) for row in read_rows(PERFORMANCE)], float)
    assert band[0] < getattr(blind_test(tsr).turbine(), name) - np.interp(tsr, *curve.T) < band[1]


@pytest.mark.parametrize(("tsr", "station"), PEAKS)
def test_the_wake_is_as_deep_as_measured(tsr, station):
    profile, (low, high) = blind_test(tsr).profile(station), PEAK_DEFICIT_BAND
    measured = profile.position >= (-2 if tsr == 6 else -0.5)  # off the design point, the traverses start at -0.5 R
    assert low < profile.deficit[measured].max() - PEAKS[tsr, station][0] < high


@pytest.mark.parametrize(("tsr", "station"), PEAKS)
def test_the_tke_at_the_wakes_edge_is_as_measured(tsr, station):
    profile, (low, high) = blind_test(tsr).profile(station), PEAK_TKE_BAND
    inner = 0 if tsr == 3 else 0.7  # behind the stalled rotor, the measured peak is inboard
    edge = (np.abs(profile.position) >= inner) & (np.abs(profile.position) <= 1.5)
    assert low < profile.tke_over_U2[edge].max() / PEAKS[tsr, station][1] < high


def mean_error(folder, quantity, profiles):
    files = {name: folder / f"{name}_{quantity.name.lower()}.csv" for name in profiles}
    lines = {
        name: read_profile(file, "vertical" if "vertical" in name else "horizontal") for name, file in files.items()
    }
    return np.mean([profile_error(profiles[name], [line], quantity) for name, line in lines.items()])


@pytest.mark.parametrize(("quantity", "limit"), [(DEFICIT, 0.055), (TKE, 0.25)], ids=["deficit", "TKE"])
def test_whole_profiles_are_as_measured(external, quantity, limit):
    profiles = {f"tsr{tsr}_{station}": blind_test(tsr).profile(station) for tsr, station in PEAKS}
    assert mean_error(external / "ntnu" / "bt1", quantity, profiles) < limit


def test_the_wake_of_two_turbines_sinks_as_measured(external):
    """Blind Test 2: Pierella et al. 2014, Renewable Energy 70:62."""
    solution, folder = solved("ntnu_bt2", CELLS_PER_DIAMETER, **PLAIN_BOX), external / "ntnu" / "bt2"
    upright = {
        f"tsr4_x{x}D_vertical": solution.profile(distance=x, turbine="T2", orientation="vertical") for x in (1, 4)
    }
    assert mean_error(folder, DEFICIT, upright) < 0.112
    assert mean_error(folder, DEFICIT, {f"tsr4_x{x}D": solution.profile(f"x{x}D") for x in (1, 2.5, 4)}) < 0.041
