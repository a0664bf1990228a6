"""NetCDF files as plain data, laid out as windIO lays them out in YAML."""

import io
import re
from pathlib import Path
from typing import Any

from wakecfd._errors import InputError
from wakecfd.formats.files.text import MAX_LONG_BYTES, read_bytes

ATTRIBUTES = "<attributes>"  # no variable can have this name
_ENGINES = {b"\x89HDF": "h5netcdf", b"CDF\x01": "scipy", b"CDF\x02": "scipy", b"CDF\x05": None}
_VERTICAL = re.compile(r"(?i)height.*|hgt|z|lev(el)?s?|range")


def is_netcdf(path: Path) -> bool:
    return read_bytes(path, MAX_LONG_BYTES)[:4] in _ENGINES


def read_netcdf(path: Path) -> dict[str, Any]:
    """Each dimension's coordinate as an array, and each other variable as its `data` and `dims`.

    Under `ATTRIBUTES` are each variable's attributes, as text. The coordinate of heights is always called height.
    """
    import xarray as xr

    content = read_bytes(path, MAX_LONG_BYTES)
    if (engine := _ENGINES.get(content[:4])) is None:
        raise InputError(
            "this is not classic NetCDF 3, nor NetCDF 4", path, remedy="Save it as NetCDF 4, or write its data as YAML."
        )
    try:
        with xr.open_dataset(io.BytesIO(content), engine=engine, decode_times=False, decode_timedelta=False) as dataset:
            if dataset.nbytes <= MAX_LONG_BYTES:
                return _plain(dataset)
    except Exception as error:  # each engine has errors of its own for a damaged file
        raise InputError(f"this NetCDF file cannot be read ({error})", path, remedy="Write it again.") from None
    cause = f"its data are larger than the limit of {MAX_LONG_BYTES / 1e6:g} MB"
    raise InputError(cause, path, remedy="Keep one place and one height.")


def _plain(dataset: Any) -> dict[str, Any]:
    heights = [name for name, item in dataset.coords.items() if _is_height(name, item.attrs)]
    if len(heights) == 1 and "height" not in (*dataset.variables, *dataset.dims):
        dataset = dataset.rename({heights[0]: "height"})
    variables = dataset.variables.items()
    data = {
        name: item.values if item.dims == (name,) else {"data": item.values, "dims": list(item.dims)}
        for name, item in variables
    }
    return data | {ATTRIBUTES: {name: {key: str(text) for key, text in item.attrs.items()} for name, item in variables}}


def _is_height(name: str, attributes: dict[str, Any]) -> bool:
    """Above the ground, and not above the sea."""
    if "standard_name" in attributes:
        return attributes["standard_name"] == "height"
    return bool(_VERTICAL.fullmatch(name)) and str(attributes.get("units")).casefold() in ("m", "meters", "metres")
