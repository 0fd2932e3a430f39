"""Compares sections of the page with what the code gives now."""

import re
from decimal import Decimal
from itertools import zip_longest

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
ROUND_OFF = Decimal("5e-11")  # a figure below this is noise, which differs between machines


def split(text: str) -> dict[str, list[str]]:
    """The paragraphs and table rows under each heading, however their lines were broken."""
    parts = re.split(r"^## (.*)$", text, flags=re.MULTILINE)
    return {
        heading: [" ".join(each.split()) for each in re.split(r"\n\n+|\n(?=\|)", body.strip())]
        for heading, body in zip(parts[1::2], parts[2::2])
    }


def agree(printed: str, found: str) -> bool:
    """To within one in the last digit. A plain 0 is exact, so only noise agrees with it."""
    one, other = Decimal(printed), Decimal(found)
    if max(abs(one), abs(other)) < ROUND_OFF:
        return True
    last = min(int(each.as_tuple().exponent) for each in (one, other))
    return "0" not in (printed, found) and abs(one - other) <= Decimal(10) ** last


def difference(printed: str, found: str) -> str:
    """Of one paragraph or row. It is empty if they agree."""
    if NUMBER.sub("#", printed) != NUMBER.sub("#", found):
        return f"the page has {printed!r}, and the code gives {found!r}"
    pairs = zip(NUMBER.findall(printed), NUMBER.findall(found))
    changes = [f"{old} is now {new}" for old, new in pairs if not agree(old, new)]
    return f"{', '.join(changes)} in {printed!r}" if changes else ""


def differences(page: str, text: str) -> list[str]:
    """A line for each paragraph or row in which the sections of `text` depart from the page."""
    sections, lines = split(page), []
    for heading, blocks in split(text).items():
        if heading not in sections:
            lines.append(f"{heading}: the page has no such section")
            continue
        for printed, found in zip_longest(sections[heading], blocks, fillvalue=""):
            if line := difference(printed, found):
                lines.append(f"{heading}: {line}")
    return lines
