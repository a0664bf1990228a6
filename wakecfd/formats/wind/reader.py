"""A wind climate from any file that we know."""

from dataclasses import replace
from pathlib import Path

from wakecfd._errors import InputError
from wakecfd.formats.files.text import read_long_text, reading_once
from wakecfd.formats.files.yaml_file import is_named_yaml, netcdf_document
from wakecfd.formats.recognise import Content, Format, naming_formats, recognise, sheet_with
from wakecfd.formats.tables.doubts import Spelling, beyond_doubt
from wakecfd.formats.wind.rose_table import read_rose_table
from wakecfd.formats.wind.schema import OF_A_TABLE, WindFile, described, in_a_case
from wakecfd.formats.wind.wasp import parse_tab
from wakecfd.plausibility.climate import judged_rose, other_height
from wakecfd.site.records.record import WindRecord
from wakecfd.site.rose import WindRose


@reading_once()
def read_wind_rose(
    path: Path | str,
    given: WindFile | None = None,
    hub: float | None = None,
    near: float | None = None,
    spell: Spelling = in_a_case,
) -> WindRose:
    """From a table of sectors or bins, a record, WAsP, windIO or FLORIS, for hubs at this height (m).

    `given` is what the user says of the file, and `spell` writes the keys that a refusal suggests. Of speeds at several
    heights, those `near` a height (m) are used, or else those nearest to the hubs.
    """
    given, path = given or described(path), sheet_with(Path(path), Content.WIND)
    climate = beyond_doubt(lambda keys: _read_naming_file(path, keys, near or hub), given, spell)
    if isinstance(climate, WindRecord):
        climate = replace(climate, height=climate.height or near)
    elif given.height:
        warnings = (*climate.warnings, *other_height(given.height, climate.height))
        climate = replace(climate, height=given.height, warnings=warnings)
    return judged_rose(climate, path, hub)


def _read_naming_file(path: Path, given: WindFile, hub: float | None) -> WindRose | WindRecord:
    try:
        with naming_formats(path, Content.WIND):
            return _read(path, given, hub)
    except InputError as error:
        error.path = error.path or path
        raise


def _read(path: Path, given: WindFile, hub: float | None) -> WindRose | WindRecord:
    found = recognise(path, Content.WIND)
    if found is Format.FLORIS:
        from wakecfd.formats.wind.floris import floris_climate

        given.refuse((*OF_A_TABLE, "height"), found.title)
        return floris_climate(path)
    if found is Format.WASP_TAB:
        given.refuse(OF_A_TABLE, found.title)
        return parse_tab(read_long_text(path), path)
    if found in (Format.NETCDF, Format.WINDIO_PLANT, Format.WINDIO_RESOURCE) or is_named_yaml(path):
        from wakecfd.formats.wind.windio import read_resource_file, windio_climate

        document = netcdf_document(path, "wind_resource") if found is Format.NETCDF else read_resource_file(path)
        if (climate := windio_climate(document, given, given.height or hub)) is None:
            raise InputError(
                "there is no wind_resource in this file", path, remedy="Give an energy resource or a site."
            )
        return climate
    if found is None and path.suffix.lower() == ".tab":
        remedy = "Under the title, give the position and height; the sectors, factor and offset; and the frequencies."
        raise InputError("this does not start as a WAsP .tab file does", path, remedy=remedy)
    if found is Format.ROSE:
        return read_rose_table(path, given)
    from wakecfd.formats.wind.frequency_table import read_frequency_table
    from wakecfd.formats.wind.records.head import is_record
    from wakecfd.formats.wind.records.table import read_record_table

    if found is Format.FREQUENCIES:
        return read_frequency_table(path, given)
    return read_record_table(path, given) if is_record(path, given) else read_rose_table(path, given)
