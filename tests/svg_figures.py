"""Reading a report's figures back, as a browser would lay them out."""

import base64
import io
import re
from xml.etree import ElementTree

import numpy as np
from PIL import Image


def figures(html):
    return [ElementTree.fromstring(base64.b64decode(code)) for code in re.findall('svg\\+xml;base64,(.*?)"', html)]


def parsed(figure):
    return ElementTree.fromstring(figure.svg())


def texts(figure):
    return [element.text for element in figure.findall(".//{*}text")]


def words(html):
    """Every text in a page's figures."""
    return [text for figure in figures(html) for text in texts(figure) if text]


def numbers(text):
    return np.array(re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", text), float)


def corner(plane):
    return np.array([plane.get("x"), plane.get("y")], float)


def images(figure):
    """Each image's colour levels from 0 to 255, and where in the figure each of its pixels lies."""
    found = []
    for plane in figure.findall("{*}svg"):
        for image in plane.findall("{*}image"):
            levels = np.array(Image.open(io.BytesIO(base64.b64decode(image.get("href").partition(",")[2]))))
            matrix, (rows, columns) = numbers(image.get("transform")).reshape(3, 2), np.indices(levels.shape) + 0.5
            found.append((levels, np.stack([columns, rows], axis=-1) @ matrix[:2] + matrix[2] + corner(plane)))
    return found


def reading(figure, pixel):
    """The values at a place, read off the numbers beside the figure's first axes."""
    plane = figure.find("{*}svg")
    (left, top), values = corner(plane), []
    right, bottom = left + float(plane.get("width")), top + float(plane.get("height"))
    ticks = np.array(
        [
            (*numbers(text.get("transform"))[:2], float(text.text.replace("−", "-")))
            for text in figure.findall("{*}text")
            if re.fullmatch(r"−?[\d.]+", text.text or "")
        ]
    )
    below = (ticks[:, 1] > bottom + 5) & (ticks[:, 0] <= right)
    for axis, beside in enumerate((below, ticks[:, 0] < left - 5)):
        values.append(np.polyval(np.polyfit(ticks[beside, axis], ticks[beside, 2], 1), pixel[axis]))
    return values
