"""What a laboratory may call its columns, and their units."""

from wakecfd._units import FOOT
from wakecfd.formats.laboratory.headings import LabColumn, with_uncertainties
from wakecfd.formats.tables.columns import DENSITY, FRACTION, LENGTH, POWER, SPEED

# A relative unit is given its size later, by the case.
_LENGTHS = LENGTH | {"d": 1.0, "r": 1.0}
_SPEEDS = SPEED | {"msec": 1.0, "cms": 1e-2, "mms": 1e-3, "fts": FOOT}
_VELOCITIES = _SPEEDS | FRACTION | {"uinf": 1.0, "uinfpercent": 0.01, "u": 1.0, "upercent": 0.01}
_ENERGIES = {"m2s2": 1.0, "ms2": 1.0, "jkg": 1.0, "cm2s2": 1e-4, "mm2s2": 1e-6, "uinf2": 1.0, "u2": 1.0}
DIMENSIONAL = {*_SPEEDS, *_ENERGIES} - {"uinf2", "u2"}

_DEVIATION = ("{} prime", "{} prime rms", "rms {}", "sigma {}", "σ{}", "std {}", "{} std", "{} stdev", "{} sd")
_VARIANCE = ("{0} prime {0} prime", "{0} prime 2", "var {0}", "{0} var", "r{0}{0}", "sigma {0} 2", "σ{0}2")
_MEAN = ("u mean", "mean u", "u avg", "ubar", "ux", "velocity", "mean velocity", "speed", "mean speed", "wind speed")
_FREE_STREAM = ("uref", "u0", "uinfty", "uhub", "vinf", "vref", "v0", "reference speed", "tunnel speed")

COORDINATES = tuple(
    LabColumn(axis, (f"{axis} pos", f"{axis} position", *aliases), _LENGTHS, blanks=False)
    for axis, aliases in (("x", ("streamwise position",)), ("y", ("lateral position",)), ("z", ("height",)))
)
MEAN = LabColumn("U", _MEAN, _VELOCITIES)
DEFICIT = LabColumn("deficit", ("velocity deficit", "delta u"), _VELOCITIES)
TKE = LabColumn("k", ("tke",), _ENERGIES)
INTENSITY = LabColumn(
    "TI", ("turbulence intensity", "streamwise turbulence intensity", "intensity", "Iu", "TIu", "Tu"), FRACTION
)
DEVIATIONS = tuple(LabColumn(f"{u}_rms", tuple(name.format(u) for name in _DEVIATION), _VELOCITIES) for u in "uvw")
STRESSES = tuple(LabColumn(2 * u, tuple(name.format(u) for name in _VARIANCE), _ENERGIES) for u in "uvw")
FLOW = (MEAN, DEFICIT, TKE, INTENSITY, *DEVIATIONS, *STRESSES)
WAKE = (*COORDINATES, *with_uncertainties(*FLOW), LabColumn("Uinf", _FREE_STREAM, _SPEEDS, blanks=False))

ROTOR_SPEEDS = (
    LabColumn("tsr", ("tip speed ratio", "lambda", "λ"), blanks=False),
    LabColumn("rpm", ("rotor speed", "omega", "ω"), {"rpm": 1.0, "rads": 9.549296585513721, "hz": 60.0}, blanks=False),
)
LOADS = (
    LabColumn("cp", ("power coefficient",), FRACTION),
    LabColumn("ct", ("thrust coefficient",), FRACTION),
    LabColumn("power", ("shaft power",), {unit: POWER[unit] for unit in ("w", "kw")}),
    LabColumn("torque", (), {"nm": 1.0, "ncm": 1e-2, "nmm": 1e-3, "knm": 1e3}),
    LabColumn("thrust", (), {"n": 1.0, "kn": 1e3}),
)
PERFORMANCE = (
    *ROTOR_SPEEDS,
    *with_uncertainties(*LOADS),
    LabColumn("Uinf", (*_FREE_STREAM, "u", "v", "wind speed", "velocity"), _SPEEDS, blanks=False),
    LabColumn("density", ("rho", "ρ", "air density"), DENSITY, blanks=False),
)


def is_intensity(name: str, unit: str) -> bool:
    """Whether a column of fluctuations is over a mean speed that its heading leaves open, as `u_rms/U` is."""
    return name == INTENSITY.name or unit in ("u", "upercent", *FRACTION)
