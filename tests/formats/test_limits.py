"""A small file that would expand to gigabytes is refused before the memory is spent."""

import tracemalloc

import pytest

from wakecfd import check
from wakecfd.formats.files import yaml_file
from wakecfd.formats.turbines.reader import read_turbine

LONG = "x" * 500_000
FARM = "farm:\n  layout_x: [0]\n  layout_y: [0]\n  turbine_type:\n  - "
START, END = '<WindTurbineGenerator RotorDiameter="44">', "</WindTurbineGenerator>"
POINT = '<DataPoint WindSpeed="4" PowerOutput="1" ThrustCoEfficient="1"/>'


def nested(depth):
    return START + "<PerformanceTable>" * depth + POINT * 5000 + "</PerformanceTable>" * depth + END


# Were a limit lost, each would take a hundred MB or so: enough to fail, and not to harm the machine.
EXPANDING = {
    "text.yaml": (FARM + f"{{x: &a {LONG}, y: [{'*a,' * 300}]}}", "repeat more characters"),
    "list.yaml": (FARM + f"{{x: &a [{'1,' * 1001}{LONG}], y: [{'*a,' * 150}]}}", "repeat more characters"),
    "key.yaml": (FARM + f"{{x: &a {{? {LONG} : 1}}, y: [{'{<<: *a},' * 300}]}}", "repeat more characters"),
    "defaults.wtg": (f'<!DOCTYPE a [<!ATTLIST c n CDATA "{LONG}">]>{START}{"<c/>" * 300}{END}', "defaults"),
    "entities.wtg": (f'<!DOCTYPE a [<!ENTITY n "{LONG}">]>{START}{"&n;" * 90}{END}', "entities"),
    "names.wtg": (f'{START}<a xmlns="{LONG}">{"".join(f"<c{n}/>" for n in range(300))}</a>{END}', "0 items"),
    "deep.wtg": (nested(200), "deeper than the limit"),
    "tables.wtg": (nested(30), "within another"),
    "points.wtg": (f"{START}<PerformanceTable>{'<DataPoint/>' * 100_000}</PerformanceTable>{END}", "more XML elements"),
    "includes.fst": ('"a" EDFile\n"b" AeroFile\n' + "@long.txt\n" * 20, "limit of 5 MB"),
}


@pytest.mark.parametrize("name", EXPANDING)
def test_a_file_that_expands_is_refused_first(write, refusal, name):
    write(LONG, "long.txt")
    text, words = EXPANDING[name]
    path = write(text, name)
    tracemalloc.start()
    try:
        error = refusal(check, path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert words in error.cause
    assert peak < 50e6


def test_a_file_that_is_included_again_counts_as_repeated(write, refusal, monkeypatch):
    monkeypatch.setattr(yaml_file, "MAX_REPEATED", 1000)
    write("x" * 600, "long.txt")
    assert len(yaml_file.read_yaml(write(f"[{'!include long.txt, ' * 2}]")).data) == 2
    assert "repeat more characters" in refusal(yaml_file.read_yaml, write(f"[{'!include long.txt, ' * 3}]")).cause


def test_a_wasp_turbine_may_have_a_doctype_and_a_namespace(samples, edited):
    start = '<!DOCTYPE WindTurbineGenerator>\n<WindTurbineGenerator xmlns="urn:wasp"'
    path = edited("wasp.wtg", "<WindTurbineGenerator", start)
    assert read_turbine(path).digest == read_turbine(samples / "wasp.wtg").digest
