"""Which of a record's columns are used for what: as the user says, or else as their headings leave no doubt."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from wakecfd._errors import InputError, quoted, quoted_list, suggest
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.tables import columns
from wakecfd.formats.tables.doubts import Doubt
from wakecfd.formats.wind.columns import SPEED_COLUMN
from wakecfd.formats.wind.records.headings import DOWNWIND, PARTS, QUALITY, Heading
from wakecfd.formats.wind.records.units import unit_of
from wakecfd.formats.wind.schema import EAST, FLAG, NORTH, OF_A_RECORD, TIME, VALID, WindFile
from wakecfd.plausibility.climate import other_height
from wakecfd.site.records.record import DIRECTION, SPEED, STD, STREAMWISE, TOTAL

TIMES, FLAGS = (TIME, *PARTS), (FLAG, VALID, QUALITY)
_WIND, TURBULENCE = (SPEED, DIRECTION, DOWNWIND, EAST, NORTH), (STD, STREAMWISE, TOTAL)
_PLAIN_NAMES = {SPEED: SPEED_COLUMN, DIRECTION: columns.DIRECTION}


class Selection:
    """`used` has the headings by their columns' indices. `sample` gives some of a column's numbers, for a guess.

    `height` (m) is that of the speeds that the user chose. Errors have no path.
    """

    def __init__(self, headings: Sequence[Heading], given: WindFile, sample: Callable[[int], Array]) -> None:
        self._all, self._given, self._sample = headings, given, sample
        self.warnings: list[CodedWarning] = []
        self.height: float | None = None
        self._named = dict(self._named_by_user())
        ignored = {index for name in given.ignore for index in self._called(name, "ignore")}
        self.spare = {n: each for n, each in enumerate(headings) if n not in ignored and n not in self._named}
        self.used = dict(self._named)
        self._add_unnamed()
        self._settle_wind()
        for quantity in _WIND:
            self._one_for_each_height(quantity)
        self._add_other_heights()
        self._pair_turbulence()
        self._set_height()
        self.spare = {index: heading for index, heading in self.spare.items() if index not in self.used}

    def of(self, *quantities: str) -> dict[int, Heading]:
        return {index: heading for index, heading in self.used.items() if heading.quantity in quantities}

    def column(self, name: str, key: str) -> int:
        """The index of the one that the user means under this key."""
        return self._called(name, key)[0]

    def _called(self, name: str, key: str) -> list[int]:
        """A variable on several levels has a column for each. A column may also be named by its number."""
        texts = [heading.text for heading in self._all]
        found = [n for n, text in enumerate(texts) if text == name]
        found = found or [n for n, text in enumerate(texts) if columns.is_called(text, name)]
        if not found and not (name.isdecimal() and 0 < int(name) <= len(texts)):
            raise InputError(f"there is no column {quoted(name)}", key=key, remedy=suggest(name, texts[:40]))
        by_height = {self._all[index].height: index for index in reversed(found)}
        return sorted(by_height.values()) or [int(name) - 1]

    def _named_by_user(self) -> Iterator[tuple[int, Heading]]:
        taken = set()
        for quantity, names in self._given.columns.items():
            pairs = names.items() if isinstance(names, dict) else [(None, name) for name in np.ravel(names).tolist()]
            for place, (height, name) in enumerate(pairs):
                for index in self._called(name, f"columns.{quantity}"):
                    if index in taken:
                        raise InputError(f"{quoted(name)} is named twice", key="columns", remedy="Name it once.")
                    taken.add(index)
                    heading = self._all[index]
                    kind = PARTS[place] if quantity == TIME and len(pairs) > 2 else quantity
                    kind = DOWNWIND if (quantity, heading.quantity) == (DIRECTION, DOWNWIND) else kind
                    yield index, replace(heading, quantity=kind, height=height or heading.height)

    def _add_unnamed(self) -> None:
        settled = set(self._given.columns)
        settled |= set(TIMES) if TIME in settled else set()
        settled |= set(TURBULENCE) if settled.intersection(TURBULENCE) else set()
        settled |= {DOWNWIND} if DIRECTION in settled else set()
        settled |= {SPEED, DIRECTION, DOWNWIND} if {EAST, NORTH} <= settled else set()
        known = {*OF_A_RECORD, *TIMES, QUALITY, DOWNWIND} - settled
        self.used |= {
            index: heading
            for index, heading in self.spare.items()
            if heading.quantity in known and not self._is_voltage(index)
        }

    def _is_voltage(self, index: int) -> bool:
        """A bare V that is nearly steady is a logger's battery."""
        if self._all[index].text != "V" or self._all[index].unit:
            return False
        values = self._sample(index)
        return len(values) > 1 and bool(values.std() < 0.1 * values.mean())

    def _settle_wind(self) -> None:
        """Components come in pairs, and give only what no column states. A lone u or v may be the speed."""
        east, north = ({heading.height for heading in self.of(name).values()} for name in (EAST, NORTH))
        lone = {n: heading for n, heading in self.of(EAST, NORTH).items() if heading.height not in east & north}
        self._drop(lone)
        has_speed, has_direction = bool(self.of(SPEED)), bool(self.of(DIRECTION, DOWNWIND))
        if has_speed and has_direction:
            heights = {heading.height for heading in self.of(SPEED).values()}
            others = set() if None in heights or SPEED in self._given.columns else east - heights - {None}
            self._drop([index for index, heading in self.of(EAST, NORTH).items() if heading.height not in others])
        elif east & north:
            return
        elif has_direction and len({heading.quantity for heading in lone.values()}) == 1 and self._are_speeds(lone):
            self.used |= {index: replace(heading, quantity=SPEED) for index, heading in lone.items()}
            text = (
                f"{quoted(self._all[min(lone)].text)} is taken as the wind's speed, and not as a component or a voltage"
            )
            self.warnings.append(CodedWarning("series-speed-column", f"{text}; to be sure, name it under columns"))
        else:
            raise self._missing([name for name, has in ((DIRECTION, has_direction), (SPEED, has_speed)) if not has])

    def _are_speeds(self, lone: dict[int, Heading]) -> bool:
        """Not if they have a sign, or if another column may be the speed."""
        unknown = [heading for heading in self.spare.values() if not heading.quantity]
        has_rival = any(heading.hint == SPEED or unit_of(SPEED, heading.unit) for heading in unknown)
        values = np.concatenate([self._sample(index) for index in lone])
        has_sign = np.count_nonzero((values < 0) & (values > -75)) > 0.05 * len(values)
        return not (has_rival or has_sign) and self._named.keys().isdisjoint(lone)

    def _missing(self, quantities: list[str]) -> InputError:
        cause = f"no heading says for certain which column is the wind's {' and which its '.join(quantities)}"
        cause += f"; there are {quoted_list([heading.text for heading in self._all if heading.text], 20)}"
        free, guess = [index for index in self.spare if index not in self.used], dict[str, int]()
        for quantity in quantities:
            if scores := {
                n: _likeness(self._all[n], self._sample(n), quantity) for n in free if n not in guess.values()
            }:
                guess[quantity] = max(scores, key=scores.__getitem__)
        if len(guess) < len(quantities):
            return InputError(cause, key=quantities[0], remedy="A record needs a speed and a direction, or u and v.")
        doubt = Doubt(cause).guessing(columns=self._times() | {name: self._name(n) for name, n in guess.items()})
        if SPEED in guess and not self._all[guess[SPEED]].unit and SPEED not in self._given.units:
            heading = self._all[guess[SPEED]].text
            doubt.cause += f". {quoted(heading)} states no unit"
            doubt.guessing(**doubt.guess, units={SPEED: "knots" if "knt" in heading.casefold() else "m/s"})
        return doubt

    def _one_for_each_height(self, quantity: str) -> None:
        sensors, by_height = self.of(quantity), dict[float | None, list[int]]()
        for index, heading in sensors.items():
            by_height.setdefault(heading.height, []).append(index)
        if any(_rank(sensors[index]) < np.inf for index in by_height.get(None, [])):  # a plain name beats a sensor's
            by_height = {None: by_height[None]}
        elif len(by_height) > 1:
            by_height.pop(None, None)
        self._drop([index for index in sensors if sensors[index].height not in by_height])
        for alike in by_height.values():
            ranks = {index: _rank(sensors[index]) for index in alike}
            self._drop([index for index in alike if ranks[index] > min(ranks.values())])
            if len(best := [index for index in alike if index in self.used]) > 1:
                boom = sensors[best[0]].boom
                firsts = {z: min(each, key=lambda n: sensors[n].boom != boom) for z, each in by_height.items()}
                names = {int(z) if z and z % 1 == 0 else z: self._name(index) for z, index in firsts.items()}
                cause = f"{quoted_list([sensors[index].text for index in best])} are each a {quantity} at one height"
                name, others = quantity.replace(DOWNWIND, DIRECTION), self.of(DIRECTION)
                guess = self._times() | {name: names if len(names) > 1 else self._name(best[0])}
                guess |= {DIRECTION: self._name(*others)} if quantity == SPEED and len(others) == 1 else {}
                raise Doubt(cause).guessing(columns=guess)

    def _add_other_heights(self) -> None:
        """One anemometer that the user names is the one in use. Those above and below it still show the shear."""
        own = [heading for heading in self._named.values() if heading.quantity == SPEED]
        if len(own) != 1 or not own[0].height:
            return
        self.height = own[0].height
        others = {n: each for n, each in self.spare.items() if each.quantity == SPEED and each.height}
        for index in sorted(others, key=lambda n: others[n].boom != own[0].boom):
            if others[index].height not in {heading.height for heading in self.of(SPEED).values()}:
                self.used[index] = others[index]

    def _pair_turbulence(self) -> None:
        """Of two deviations at one height, that of the anemometer in use: on its boom, or else most like it in name."""
        speeds = {heading.height: heading for heading in self.of(SPEED).values()}

        def kinship(index: int) -> tuple[bool, float, int]:
            own = self.used[index]
            speed = speeds.get(own.height, own)
            return own.boom == speed.boom, SequenceMatcher(a=own.text, b=speed.text).ratio(), -index

        for sensors in map(self.of, TURBULENCE):
            best = {sensors[index].height: index for index in sorted(sensors, key=kinship)}
            self._drop([index for index in sensors if index not in best.values()])

    def _set_height(self) -> None:
        height, heights = self._given.height, {heading.height for heading in self.of(SPEED, EAST).values()}
        if height is None:
            return
        if height not in heights and not self.height and len(heights) > 1:
            listed = ", ".join(f"{each:g}" for each in sorted(heights, key=lambda each: each or 0))
            remedy = "Give one of them, or name the speed's column as well."
            raise InputError(f"the speeds are at {listed} m, and none at {height:g} m", key="height", remedy=remedy)
        if (stated := self.height or (height if height in heights else heights.pop())) != height:
            moved = {n: each for n, each in self.of(*_WIND, *TURBULENCE).items() if each.height == stated}
            self._drop([n for n, each in self.of(SPEED).items() if each.height == height])
            self.used |= {index: replace(heading, height=height) for index, heading in moved.items()}
            self.warnings += other_height(height, stated)
        self.height = height

    def _times(self) -> dict[str, str | list[str]]:
        names = [self._name(index) for index in self.of(TIME)]
        return {TIME: names[0] if len(names) == 1 else names} if 0 < len(names) < 3 and not self.of(*PARTS) else {}

    def _name(self, index: int) -> str:
        text = self._all[index].text
        return text if text and index in self._called(text, "") else str(index + 1)

    def _drop(self, indices: Sequence[int] | dict[int, Heading]) -> None:
        self.used = {index: heading for index, heading in self.used.items() if index not in indices}


def _likeness(heading: Heading, values: Array, quantity: str) -> tuple[bool, bool, bool, bool, float]:
    """Of a column to the speed or the direction: by its values first, then by its unit, and then by its heading."""
    unit = unit_of(quantity, heading.unit)
    values = values[(values >= 0) & (values < 999)] * (unit.factor if unit else 1)
    if not len(values) or (len(values) > 3 and np.all(np.diff(values) == 1)):
        fits = False  # empty, or a counter
    elif quantity == DIRECTION:
        fits = 60 < float(np.quantile(values, 0.95)) <= 360
    else:
        fits = bool(np.quantile(values, 0.95) < 120 and values.std() > 0.05 * values.mean())
    return not heading.quantity, fits, bool(unit), heading.hint == quantity, float(values.std()) if fits else 0.0


def _rank(heading: Heading) -> float:
    """A plain name, such as `speed`, comes before a short one, and that before one with a boom's letter."""
    column = None if heading.boom else _PLAIN_NAMES.get(heading.quantity)
    found = column and column.match(heading.text)
    return found[0] if found else np.inf
