"""The words that people use in tables, as data. Case, blanks and punctuation do not count."""

import re
import unicodedata
from typing import Final

# For each of our columns, its usual other names and then the vaguer ones, which yield to those.
_SYNONYMS: Final = {
    "order": (
        "job, work order, production order, shop order, customer order",
        "part, product, item, workpiece, lot, batch",
    ),
    "unit": ("factory, plant, manufacturing unit, production unit, mu", "site, facility, shop"),
    "operation": (
        "op, oper, task, step, routing step, process step",
        "activity, process, stage, sequence, seq, operation sequence, op seq",
    ),
    "machine": (
        "mach, mch, mc, work center, work centre, workstation, eligible machine, assigned machine,"
        "machine option, candidate machine, available machine, allowed machine, selected machine",
        "resource, station, equipment, alternative machine",
    ),
    "time": (
        "processing time, process time, proc time, duration, dur, pt, ptime, operation time,"
        "op time, machining time, production time, task time, processing duration",
        "run time, cycle time, processing",
    ),
    "cost": ("production cost, processing cost, operation cost, manufacturing cost", ""),
    "transport_time": ("transportation time, shipping time", ""),
    "transport_cost": ("transportation cost, shipping cost", ""),
    "pollution": ("pollution level, pollution score", ""),
    "quality": ("quality level, quality score", ""),
    "release": ("release time, release date, ready time", ""),
    "due": (
        "due date, due by, due at, order due date, job due date, delivery due date, promised date",
        "due time",
    ),
    "deadline": ("hard deadline, deadline date, order deadline, job deadline", "deadline time"),
    "weight": (
        "order weight, job weight, tardiness weight, priority weight, tardiness penalty",
        "importance",
    ),
    "family": (
        "setup family, setup group, setup class, changeover family, changeover group,"
        "order family, job family",
        "product family, part family, item family",
    ),
    "option_family": ("operation family", ""),
    "previous": ("prev, previous family, from family, family from, predecessor", ""),
    "next": ("next family, to family, family to, successor", ""),
    "setup": ("setup time, setup duration, changeover, changeover time", ""),
    "start": (
        "start time, starting time, begin, begin time, st, t start, time start, started, start at,"
        "scheduled start, planned start",
        "s, from, starting, beginning",
    ),
    "end": (
        "end time, ending time, finish, finish time, finishing time, completion, completion time,"
        "et, ft, ct, t end, time end, finished, end at, scheduled end, planned end, stop time",
        "e, f, c, to, stop, until, ending, complete",
    ),
}
# After the name of a column of names: `job_id` is as good as `job`, and `job_name` second best.
_TAILS: Final = {"id": 0, "ids": 0, "no": 0, "nr": 0, "num": 0, "number": 0, "index": 0, "idx": 0}
_SECOND_TAILS: Final = {"name": 1, "code": 1, "list": 1}
VAGUE: Final = 3
NAME_COLUMNS: Final = ("order", "unit", "machine")
KEY_COLUMNS: Final = (*NAME_COLUMNS, "operation")
# Names too, but they may be empty, and are never split or filled down.
LABEL_COLUMNS: Final = ("family", "option_family", "previous", "next")
TIME_COLUMNS: Final = ("time", "transport_time", "release", "due", "deadline", "start", "end")
MONEY_COLUMNS: Final = ("cost", "transport_cost")

REMARK: Final = re.compile(r"note|comment|remark|description|^unnamed\d+$|^index$")
# Headings of numbers that are neither a machine's times nor a schedule's.
ATTRIBUTE: Final = re.compile(
    r"due|deadline|release|weight|priorit|rank|position|seq|quantity|qty|amount|size|batch|family"
    r"|setup|cost|price|transport|pollution|quality|energy|customer|colou?r$|total|makespan|fitness"
    r"|objective|seed|instance|iteration|generation|episode|level|index|^(id|no|nr|row|run|lot|sum|key)$"
)
_RULES: Final = {
    "setups": re.compile(r"(?<!as)setup|changeover|sdst|r(ü|ue)stzeit"),
    "downtime": re.compile(
        r"downtime|maintenance|unavailab|outage|shutdown|machinebreakdown"
        r"|^(machine)?down(from|to|until|start|end)?$"
    ),
}
_NO_RULE: Final = re.compile(r"cost|(setup|changeover)(famil|group|class)(?!.*(time|matrix))")
TOTAL: Final = re.compile(r"\b((sub|grand ?)?totals?|sum)\b", re.IGNORECASE)
# An empty cell, and the marks for "as above".
DITTO: Final = ("", '"', "''", "\u201d", "\u3003", "ditto")
# In a machine's own column: it cannot do the operation.
CANNOT: Final = frozenset(
    {"0", "-1", "-", "--", "\u2013", "\u2014", "x", "\u00d7", "/", "*", "n/a", "na", "nan", "none"}
    | {"inf", "infinity", "\u221e"}
)
# Under `due` or `deadline`: the order has none.
NO_DATE: Final = CANNOT - {"0", "-1"}

_MEASURES: Final = {
    "ms": "ms, msec",
    "s": "s, sec, secs, second, seconds",
    "min": "m, min, mins, minute, minutes",
    "h": "h, hr, hrs, hour, hours, std",
    "d": "d, day, days",
    "week": "wk, week, weeks",
    "shift": "shift, shifts",
    "clock": "h:mm, hh:mm, h:mm:ss, hh:mm:ss",
    "EUR": "eur, euro, euros, \u20ac",
    "USD": "usd, dollar, dollars, $",
    "GBP": "gbp, \u00a3",
    "kEUR": "keur, k\u20ac",
    "kUSD": "kusd, k$",
    "piece": "pc, pcs, piece, pieces, ea",
    "kg": "kg",
    "km": "km",
}
MEASURES: Final = {word: name for name, words in _MEASURES.items() for word in words.split(", ")}
TIME_MEASURES: Final = ("ms", "s", "min", "h", "d", "week", "shift", "clock")


def key(text: str) -> str:
    """The text without what does not count."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def rule_named(title: object) -> str | None:
    """The rule, `setups` or `downtime`, whose times a column, sheet or field seems to hold."""
    word = key(str(title)[:100])
    if REMARK.search(word) or _NO_RULE.search(word):
        return None
    return next((rule for rule, pattern in _RULES.items() if pattern.search(word)), None)


def _headings() -> dict[str, tuple[str, int]]:
    found: dict[str, tuple[str, int]] = {}
    for name, (usual, vague) in _SYNONYMS.items():
        is_name = name in (*KEY_COLUMNS, *LABEL_COLUMNS)
        tails = {"": 0, "s": 1} | (_TAILS | _SECOND_TAILS if is_name else {})
        for rank, words in ((VAGUE, vague), (1, f"{usual},{name}")):
            for word in filter(None, map(key, words.split(","))):
                found |= {word + tail: (name, rank + worse) for tail, worse in tails.items()}
        found[key(name)] = name, 0
    # These count pieces more often than they name anything.
    return {k: v for k, v in found.items() if k not in ("units", "parts", "items", "lots")}


# By a heading's key: our column, and how sure that is, from 0 for our own name.
HEADINGS: Final = _headings()
