"""The report of validation studies."""

from collections.abc import Mapping, Sequence

from wakecfd.report.cross_planes import wake_picture
from wakecfd.report.methods import paragraphs, references, setting_text
from wakecfd.report.page import PAGE_WIDTH, Badge, Block, Cell, HtmlTable, Notice, Section, long_table, page
from wakecfd.results.comparing import SCORES_EXPLAINED
from wakecfd.studies.findings import Findings

_MAX_CHANGES = 8


def findings_report(title: str, findings: Mapping[str, Findings], warnings: Sequence[str] = ()) -> str:
    """A page with each study's results, and then their methods. A study that gives the page its title is not headed."""
    unconverged = [
        f"{name}: not every run converged, so its figures cannot be trusted."
        for name, study in findings.items()
        if study.failures
    ]
    results, methods = [], []
    for study in findings.values():
        results.append(Section("Results" if study.title == title else study.title, _results(study)))
        methods.append(Section("Methods" if len(findings) == 1 else f"Methods: {study.title}", _methods(study)))
    return page(title, [*results, *methods, references(*methods)], warnings=[*warnings, *unconverged])


def _results(study: Findings) -> list[Block]:
    blocks: list[Block] = [study.description] if study.description else []
    blocks += map(Notice, study.failures[:1])
    if study.missing:
        blocks.append(Notice(" ".join(["Some comparisons are left out.", *study.remedies])))
    width = PAGE_WIDTH / (3 if len(study.plots) % 6 == 3 else 2)  # pairs stay in pairs
    blocks += [wake_picture(plot, width) for plot in study.plots]
    if any(score.name.endswith(("deficit error", "TKE error")) for score in study.scores):
        blocks.append(SCORES_EXPLAINED)
    blocks += [_score_table(study)] if study.scores else []
    blocks += [study.fitted] if study.fitted else []
    blocks += [f"Data: {credit}" for credit in study.credits]
    lists = {"Runs that did not converge": study.failures, "Warnings": study.warnings, "Missing files": study.missing}
    lists["How the measurements were read"] = study.tables
    return blocks + [
        HtmlTable((), [(line,) for line in lines], f"{name} ({len(lines)})") for name, lines in lists.items() if lines
    ]


def _methods(study: Findings) -> list[Block]:
    if not study.runs:
        return []
    rows = []
    for label, changes, cells, iterations, residual in study.runs:
        texts = [f"{key} = {setting_text(value)}" for key, value in changes.items()]
        more = [f"and {len(texts) - _MAX_CHANGES} more"] if len(texts) > _MAX_CHANGES else []
        rows.append((label, "; ".join(texts[:_MAX_CHANGES] + more), cells, iterations, f"{residual:.1e}"))
    header = ("Run", "Keys that differ from the first", "Cells", "Iterations", "Last change / U∞")
    first = [f"These are the methods of the first run, {study.runs[0].label}."] if len(rows) > 1 else []
    return [*first, *paragraphs(study.methods), long_table(header, rows, "Every run")]


def _score_table(study: Findings) -> HtmlTable:
    columns: list[tuple[str, Sequence[Cell]]] = [("", [score.name for score in study.scores]), *study.table()]
    fitted = [Badge("fitted") if score.fitted else None for score in study.scores]
    columns += [("", cells) for cells in (fitted, [score.note for score in study.scores]) if any(cells)]
    return HtmlTable([heading for heading, _ in columns], list(zip(*(cells for _, cells in columns), strict=True)))
