"""The folder of a validation: its report and its scores."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from wakecfd.formats.files.writing import replacing_set
from wakecfd.output.files import write_record
from wakecfd.report.validation import findings_report
from wakecfd.results.plots import Plot
from wakecfd.studies.findings import Findings, Score
from wakecfd.studies.plan import Inputs

REPORT, SCORES = "report.html", "scores.json"


def write_validation(findings: Mapping[str, Findings], inputs: Inputs, folder: Path, title: str | None) -> None:
    """Without a `title`, a single study gives the page its own."""
    title = title or (next(iter(findings.values())).title if len(findings) == 1 else "Validation studies")
    changes = [f"{key}={value}" for key, value in inputs.settings.items()]
    changes += [] if inputs.sigma is None else [f"a spread of direction of {inputs.sigma:g}°"]
    changed = [f"These are not the standard cases. They were run with {', '.join(changes)}."] if changes else []
    with replacing_set(folder) as new:
        write_record(new / SCORES, _scores(findings, inputs))
        (new / REPORT).write_text(findings_report(title, findings, changed), encoding="utf-8")


def _scores(findings: Mapping[str, Findings], inputs: Inputs) -> dict[str, Any]:
    """What scores.json holds."""
    studies = {
        name: {
            "title": study.title,
            "description": study.description,
            "fitted": study.fitted,
            "converged": not study.failures,
            "failures": study.failures,
            "missing": study.missing,
            "credits": study.credits,
            "warnings": study.warnings,
            "methods": study.methods,
            "scores": [_score(score) for score in study.scores],
            "curves": [curve for plot in study.plots if isinstance(plot, Plot) for curve in _curves(plot)],
        }
        for name, study in findings.items()
    }
    return {"settings": dict(inputs.settings), "sigma": inputs.sigma, "studies": studies}


def _score(score: Score) -> dict[str, Any]:
    rivals = {name: _finite(value) for name, value in score.rivals.items()}
    return asdict(score) | {"value": _finite(score.value), "rivals": rivals, "met": score.met}


def _curves(plot: Plot) -> Iterator[dict[str, Any]]:
    """Our own lines only, so that the file can be shared without the measurements."""
    for series in plot.series:
        if series.style == "line":
            x, y = (list(map(_finite, values)) for values in (series.x, series.y))
            yield {"plot": plot.title, "label": series.label, "x": x, "y": y}


def _finite(value: float) -> float | None:
    return float(f"{value:.7g}") if math.isfinite(value) else None
