"""Reading a wind record without a case, and the keys that its refusal suggests."""

import numpy as np
import yaml

from wakecfd.formats.wind.reader import read_wind_rose
from wakecfd.formats.wind.schema import WindFile


def read(path, hub=None, **keys):
    return read_wind_rose(path, WindFile(**{"file": path.name} | keys), hub)


def suggested(error):
    """The lines from `wind_rose:` on, as they would be pasted into a case."""
    return yaml.safe_load(str(error)[str(error).index("\nwind_rose:") :])["wind_rose"]


def warning(result, code):
    return next((str(each) for each in result.warnings if each.code.startswith(code)), "")


def hourly(count, start="2021-01-01"):
    return np.datetime64(start, "m") + 60 * np.arange(count)


def table(**columns):
    rows = zip(*np.broadcast_arrays(*map(np.asarray, columns.values())), strict=True)
    return "".join(",".join(map(str, row)) + "\n" for row in (columns, *rows))
