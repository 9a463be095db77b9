"""Writes recurrences.json from python-dateutil, which shares no code with ical.js.

On Debian: apt-get install python3-dateutil, then /usr/bin/python3 make-recurrences.py
For a larger sample, pass the number of random rules and another file to write.
"""
import json
import random
import re
import sys
from datetime import datetime, timedelta
from pathlib import Path

import dateutil
from dateutil.rrule import rrulestr

random.seed(5545)
WEEKDAYS = "MO TU WE TH FR SA SU".split()
# No BYDAY mixes MO with 2TU: dateutil wants both to match, and RFC 5545 either.
SHAPES = {
    "DAILY": ["", "BYDAY=MO,FR", "BYMONTH=2,12", "BYMONTHDAY=1,-1", "BYDAY=FR;BYMONTHDAY=13"],
    "WEEKLY": ["", "BYDAY=SU,TU", "BYDAY=SU,TU;WKST=SU", "BYDAY=MO,SA;WKST=TH", "BYMONTH=1,7"],
    "MONTHLY": [
        "", "BYMONTH=1,2,3,4", "BYMONTHDAY=31", "BYMONTHDAY=-1,15", "BYMONTHDAY=-31", "BYDAY=WE",
        "BYDAY=5FR", "BYDAY=-2MO,1TU", "BYDAY=FR;BYMONTHDAY=13", "BYMONTH=11,3;BYDAY=2SU",
        "BYMONTHDAY=28,29,30;BYSETPOS=-1", "BYDAY=MO,TU,WE,TH,FR;BYSETPOS=2,-1",
    ],
    "YEARLY": [
        "", "BYMONTH=6,2", "BYMONTHDAY=15", "BYMONTH=2;BYMONTHDAY=29", "BYMONTH=2,3;BYMONTHDAY=-1",
        "BYDAY=20MO", "BYDAY=-10FR", "BYDAY=53WE", "BYMONTH=11;BYDAY=4TH", "BYMONTH=5;BYDAY=-1MO",
        "BYMONTH=11;BYDAY=TU;BYMONTHDAY=2,3,4,5,6,7,8", "BYYEARDAY=256,-1", "BYYEARDAY=366",
        "BYYEARDAY=60;BYMONTH=3", "BYMONTH=3,9;BYDAY=MO;BYSETPOS=-1",
    ],
}


def some(values, most=3):
    return ",".join(str(value) for value in random.sample(list(values), random.randint(1, most)))


def random_rule():
    freq = random.choice(["DAILY", "WEEKLY", "MONTHLY", "MONTHLY", "YEARLY", "YEARLY"])
    parts = {"FREQ": freq}

    def maybe(chance, part, value):
        if random.random() < chance:
            parts[part] = value

    maybe(0.5, "INTERVAL", random.choice([2, 3, 5, 12]))
    maybe(0.4, "BYMONTH", some(range(1, 13), 4))
    maybe(0.3, "WKST", random.choice(WEEKDAYS))
    maybe(0.5, "BYDAY", some(WEEKDAYS, 5))
    if freq != "WEEKLY":
        maybe(0.35, "BYMONTHDAY", some([*range(1, 32), -1, -2, -7, -30], 6))
    if freq == "YEARLY":
        maybe(0.15, "BYYEARDAY", some([1, 59, 60, 61, 200, 365, 366, -1, -306, -366]))
    if freq == "MONTHLY" or (freq == "YEARLY" and "BYMONTH" in parts):
        maybe(0.3, "BYDAY", some(f"{n}{day}" for n in (1, 2, 4, 5, -1, -5) for day in WEEKDAYS))
        maybe(0.25, "BYSETPOS", some([1, 2, 3, -1, -2], 2))
    elif freq == "YEARLY":
        maybe(0.3, "BYDAY", some(f"{n}{day}" for n in (1, 9, 20, 52, -1, -15) for day in WEEKDAYS))
    return ";".join(f"{part}={value}" for part, value in parts.items())


def row(rule):
    """DTSTART is the rule's first date after a random day, since RFC 5545 wants the two to agree."""
    after = datetime(2019, 1, 1) + timedelta(random.randrange(2500))
    # dateutil looks for a rule's first date until the year 9999. The calendar repeats in 400 years.
    first = rrulestr(rule, dtstart=after.replace(year=after.year + 7600)).after(datetime.min)
    if first is None or first.year > 9700:
        return None
    start = first.replace(year=first.year - 7600)
    # dateutil repeats such a rule in every month. The reader keeps to the month of DTSTART.
    if "YEARLY" in rule and "BYMONTHDAY" in rule and not re.search("BY(MONTH|YEARDAY|DAY)=", rule):
        rule += f";BYMONTH={start.month}"
    dates = list(rrulestr(f"{rule};COUNT=6", dtstart=start))
    if random.random() < 0.5:
        rule += ";COUNT=6"
    else:
        rule += f";UNTIL={dates[-1] + timedelta(random.randint(-1, 1)):%Y%m%d}"
    days = " ".join(f"{day:%Y-%m-%d}" for day in rrulestr(rule, dtstart=start))
    return [rule, f"{start:%Y%m%d}", days]


rules = [
    ";".join(filter(None, [f"FREQ={freq}", interval, shape]))
    for freq, shapes in SHAPES.items()
    for shape in shapes
    for interval in ("", "INTERVAL=2", "INTERVAL=5")
]
rules += [random_rule() for _ in range(int(sys.argv[1]) if sys.argv[1:] else 60)]
rows = ",\n".join(json.dumps(each) for each in map(row, rules) if each)
path = Path(sys.argv[2]) if sys.argv[2:] else Path(__file__).with_name("recurrences.json")
path.write_text(f'{{"dateutil": "{dateutil.__version__}", "rules": [\n{rows}\n]}}\n')
