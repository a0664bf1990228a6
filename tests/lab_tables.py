"""Reading a laboratory's tables without a case: a rotor of 0.58 m in 10 m/s, 2 m into a section of 1.5 by 1.5 m."""

import numpy as np
import yaml

from wakecfd.formats.laboratory import performance, wake
from wakecfd.formats.laboratory.schema import MeasuredFile
from wakecfd.formats.laboratory.traverse import Traverse

DIAMETER, SPEED, DENSITY, HUB = 0.58, 10.0, 1.2, np.array([2.0, 0.0, 0.75])
FACES = np.linspace(0, 8, 3), np.linspace(-0.75, 0.75, 3), np.linspace(0, 1.5, 151)
HEIGHTS = (FACES[2][1:] + FACES[2][:-1]) / 2


def read_profile(path, orientation="horizontal", distance=3, shear=0, **keys):
    traverse = Traverse(orientation, HUB, DIAMETER, 0 if orientation == "centreline" else distance)
    stream = wake.FreeStream(SPEED, SPEED * (HEIGHTS / HUB[2]) ** shear, FACES)
    return wake.read_wake(path, MeasuredFile(**{"file": path.name} | keys), traverse, stream)


def read_performance(path, **keys):
    return performance.read_performance(path, MeasuredFile(**{"file": path.name} | keys), DIAMETER, SPEED, DENSITY)


def suggested(message):
    """The keys that a refusal or a warning says to paste."""
    return yaml.safe_load("measured: " + str(message).partition("measured: ")[2])["measured"]
