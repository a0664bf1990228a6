"""Read every example file of windIO, FLORIS and PyWake that describes a turbine, a farm or a wind climate.

pip install --no-deps --target packages windIO floris py_wake
python validation/example_files.py [packages] [--all]

What wakecfd makes of each file is compared with the file's own figures, which are read here with other code.
"""

import argparse
import importlib.util
import math
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import xarray as xr
import yaml

from wakecfd._errors import InputError
from wakecfd.case.description import describe_file
from wakecfd.formats.layouts.reader import read_farm
from wakecfd.formats.turbines.reader import read_turbine
from wakecfd.formats.wind.reader import read_wind_rose
from wakecfd.site.rose import speed_bins
from wakecfd.turbine.type import Turbine

# PyWake's other files are models and surrogates, and FLORIS's tables belong to its turbine files.
PATTERNS = {
    "windIO": ("examples/**/*.yaml", "examples/**/*.nc"),
    "floris": ("*.yaml", "turbine_library/*.yaml"),
    "py_wake": tuple(f"examples/data/**/*.{suffix}" for suffix in ("yaml", "wtg", "npz", "grd")),
}
# A refusal is right only if it says that the format, or this kind of data, is not one that is read.
NOT_READ = re.compile(r"(is|are) not read|in any format that is read|no table that is known|IEA Task 37|an archive")
_BINNED = 1 - math.cos(math.radians(2.5))  # what a bin of 5° can take from a part that is next to nothing
OUTCOMES = ("loaded right", "refused as not read", "refused for its data", "wrong")

Figures = Iterator[tuple[str, float, float, float]]  # a name, our value, the file's, and the relative tolerance


def own_data(path: Path) -> Any:
    if path.suffix == ".nc":
        with xr.open_dataset(path, decode_times=False) as data:
            return {name: {"data": item.values, "dims": list(item.dims)} for name, item in data.variables.items()}

    class Loader(yaml.CSafeLoader):
        pass

    Loader.add_constructor("!include", lambda loader, node: own_data(path.parent / node.value))
    return yaml.load(path.read_text(encoding="utf-8"), Loader)


def turbine_figures(turbine: Turbine, data: dict[str, Any], folder: Path) -> Figures:
    size = data.get("assembly", data)
    yield "diameter", turbine.diameter, size["rotor_diameter"], 0.01  # with or without the cone
    yield "hub height", turbine.hub_height or 0, size["hub_height"], 1e-3
    peak = turbine.curves.power.max() if turbine.curves else turbine.rated_power or 0
    yield "rating", peak, own_rating(data, folder), 0.01


def own_rating(data: dict[str, Any], folder: Path) -> float:
    if table := data.get("power_thrust_table"):
        if name := table.get("power_thrust_data_file"):
            return 1e3 * np.genfromtxt(folder / name, delimiter=",", names=True)["power"].max()
        return 1e3 * max(table["power"])
    performance = data.get("assembly") or data["performance"]
    if "rated_power" in performance:
        return float(performance["rated_power"])
    if "power_curve" in performance:
        return max(performance["power_curve"]["power_values"])
    cp, speed = (np.array(performance["Cp_curve"][key]) for key in ("Cp_values", "Cp_wind_speeds"))
    return np.max(1.225 / 8 * math.pi * data["rotor_diameter"] ** 2 * cp * speed**3)


def wasp_figures(path: Path) -> Figures:
    root = ElementTree.parse(path).getroot()
    power = [float(point.attrib["PowerOutput"]) for point in root.iter("DataPoint")]
    size = {"rotor_diameter": float(root.attrib["RotorDiameter"]), "hub_height": float(root.findtext(".//Height", ""))}
    yield from turbine_figures(read_turbine(path), size | {"performance": {"rated_power": max(power)}}, path.parent)


def farm_figures(path: Path, farm: dict[str, Any]) -> Figures:
    if "layout_x" in farm:
        x, y = farm["layout_x"], farm["layout_y"]
        kinds = [own_data(path.parent / f"turbine_library/{name}.yaml") for name in farm["turbine_type"]] * len(x)
    else:
        layout = farm["layouts"][0] if isinstance(farm["layouts"], list) else farm["layouts"]
        x, y = layout["coordinates"]["x"], layout["coordinates"]["y"]
        kinds = [farm["turbine_types"][key] for key in layout.get("turbine_types", [])] or [farm["turbines"]] * len(x)
    ours = read_farm(path)
    yield "turbines", len(ours.placements), len(x), 0
    for turbine, east, north, kind in zip(ours.placements, x, y, kinds, strict=False):
        yield from (("x", turbine.x, east, 0), ("y", turbine.y, north, 0))
        yield from turbine_figures(ours.types[turbine.type or ""], kind, path.parent)


def climate_figures(path: Path, resource: dict[str, Any]) -> Figures:
    def values(*keys: str) -> Any:
        given = next(resource[key] for key in keys if key in resource)
        return np.array(given["data"] if isinstance(given, dict) else given, float)

    direction = values("wind_direction", "direction")
    if "time" in resource:
        speed, shares = values("wind_speed", "speed"), np.ones(len(direction))
        if speed.ndim > 1:  # without a farm, the highest level is used
            speed, direction = (each[:, np.argmax(values("height", "z"))] for each in (speed, direction))
    elif "weibull_a" in resource:
        speed = values("weibull_a") * [math.gamma(1 + 1 / k) for k in values("weibull_k")]
        shares = values("sector_probability")
    else:
        joint = values("probability").reshape(len(direction), -1)
        joint = joint * values("sector_probability")[:, None] if "sector_probability" in resource else joint
        speed, shares = joint @ np.atleast_1d(values("wind_speed")) / joint.sum(axis=1), joint.sum(axis=1)
    rose = read_wind_rose(path)
    speeds, within = speed_bins(rose)
    yield "mean speed", float(rose.probability @ within @ speeds), np.average(speed, weights=shares), 1e-3
    for name, part in (("northerly", np.cos), ("easterly", np.sin)):
        ours = float(rose.probability @ (1 + part(np.radians(rose.directions))))
        theirs = np.average(1 + part(np.radians(direction)), weights=shares)
        yield f"1 + {name} part", ours, theirs, 0.03  # a time series is in bins of 5°


def figures(path: Path) -> Figures:
    if path.suffix == ".wtg":
        yield from wasp_figures(path)
        return
    data = resource = own_data(path)
    if "rotor_diameter" in data.get("assembly", data):
        yield from turbine_figures(read_turbine(path), data, path.parent)
    if farm := data.get("farm") or data.get("wind_farm") or ("layouts" in data and data):
        yield from farm_figures(path, farm)
    for key in ("site", "energy_resource", "wind_resource"):
        resource = resource.get(key, resource)
    if resource is not data or path.suffix == ".nc":
        yield from climate_figures(path, resource)


def outcome(path: Path) -> tuple[str, str]:
    try:
        describe_file(path, {})
    except InputError as error:
        if error.cause.startswith("no row of this time series") and own_data(path)["direction"]["data"].min() > 360:
            return OUTCOMES[2], error.cause
        return OUTCOMES[1 if NOT_READ.search(error.cause) else 3], error.cause
    compared = list(figures(path))
    misses = [
        f"{name} {ours:.6g}, not {theirs:.6g}"
        for name, ours, theirs, tolerance in compared
        if not math.isclose(ours, theirs, rel_tol=tolerance, abs_tol=_BINNED * name.startswith("1 +"))
    ]
    if misses or not compared:
        return OUTCOMES[3], "; ".join(dict.fromkeys(misses)) or "nothing to compare"
    return OUTCOMES[0], f"{len(compared)} figures"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", help="where the packages are, if they are not installed")
    parser.add_argument("--all", action="store_true", help="list every file, not only those that are wrong")
    arguments = parser.parse_args()
    sys.path += [arguments.folder] if arguments.folder else []
    wrong = 0
    for package, patterns in PATTERNS.items():
        if (spec := importlib.util.find_spec(package)) is None or spec.origin is None:
            parser.error(f"{package} is not installed")
        root, counts = Path(spec.origin).parent, Counter[str]()
        for path in sorted(path for pattern in patterns for path in root.glob(pattern)):
            result, detail = outcome(path)
            counts[result] += 1
            if arguments.all or result == OUTCOMES[3]:
                print(f"  {result}: {path.relative_to(root)}: {detail}")
        print(f"{package}: {counts.total()} files; {', '.join(f'{counts[name]} {name}' for name in OUTCOMES)}")
        wrong += counts[OUTCOMES[3]]
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
