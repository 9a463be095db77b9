"""Writes oracle.json from QuantLib and numpy, which share no code with this package.

On Debian: apt-get install quantlib-python python3-numpy, then /usr/bin/python3 make-oracle.py
"""
import json
import random
from pathlib import Path

import numpy as np
import QuantLib as ql

random.seed(20240229)
CALENDARS = {"usFederalReserve": ql.UnitedStates(ql.UnitedStates.FederalReserve), "target": ql.TARGET()}
CONVENTIONS = {
    "following": ql.Following,
    "modified-following": ql.ModifiedFollowing,
    "half-month-modified-following": ql.HalfMonthModifiedFollowing,
    "preceding": ql.Preceding,
    "modified-preceding": ql.ModifiedPreceding,
    "nearest": ql.Nearest,
    "unadjusted": ql.Unadjusted,
}
FIRST, LAST = ql.Date(1, 1, 2002), ql.Date(30, 12, 2199)

# QuantLib 1.29 closes the Friday before a Saturday Juneteenth. The Reserve Banks stay open.
for year in range(2022, 2200):
    if ql.Date(18, 6, year).weekday() == ql.Friday:
        CALENDARS["usFederalReserve"].removeHoliday(ql.Date(18, 6, year))


def quantlib_row(name, calendar):
    """A closed day near the middle or an end of its month, where conventions differ."""
    while True:
        date = ql.Date(1, 1, 2010) + random.randrange(60000)
        if not calendar.isBusinessDay(date) and date.dayOfMonth() in (1, 2, 14, 15, 29, 30, 31):
            break
    n, other = random.randint(-1500, 1500), date + random.randrange(3000)
    return {
        "calendar": name,
        "date": date.ISO(),
        "n": n,
        "added": calendar.advance(date, n, ql.Days).ISO(),
        "other": other.ISO(),
        "count": calendar.businessDaysBetween(date, other),
        "lastOfMonth": calendar.endOfMonth(date).ISO(),
        "adjusted": [calendar.adjust(date, rule).ISO() for rule in CONVENTIONS.values()],
    }


def holiday_checksum(name, calendar):
    """The number of closed weekdays in the whole range, and the sum of their epoch days."""
    days = [day - ql.Date(1, 1, 1970) for day in calendar.holidayList(FIRST, LAST)]
    return {"calendar": name, "count": len(days), "sum": sum(days)}


def numpy_row():
    names = "monday tuesday wednesday thursday friday saturday sunday".split()
    weekend = random.sample(names, random.randint(0, 4))
    date = np.datetime64("2024-01-01") + random.randrange(366)
    holidays = [date + random.randint(-9, 9) for _ in range(3)]
    rules = {"weekmask": [name not in weekend for name in names], "holidays": holidays}
    n, other = random.randint(-12, 12), date + random.randint(-30, 30)
    start, end = sorted([date, other])
    return {
        "weekend": weekend,
        "holidays": [str(day) for day in holidays],
        "date": str(date),
        "n": n,
        "added": str(np.busday_offset(date, n, "backward" if n > 0 else "forward", **rules)),
        "other": str(other),
        # Versions of numpy differ on reversed ranges, so only forward ones are asked.
        "count": int(np.busday_count(start, end, **rules)) * (1 if other >= date else -1),
    }


table = {
    "versions": {"QuantLib": ql.__version__, "numpy": np.__version__},
    "conventions": list(CONVENTIONS),
    "holidays": [holiday_checksum(*entry) for entry in CALENDARS.items()],
    "quantLib": [quantlib_row(*entry) for entry in CALENDARS.items() for _ in range(25)],
    "numpy": [numpy_row() for _ in range(40)],
}
text = json.dumps(table).replace('{"calendar"', '\n{"calendar"').replace('{"weekend"', '\n{"weekend"')
Path(__file__).with_name("oracle.json").write_text(text + "\n")
