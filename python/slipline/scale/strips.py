"""The work and the messages of a Poisson solve by strips, as src/numerics/poisson/ plans it."""

import math
from dataclasses import dataclass

from .blocks import Blocks, Traffic

MOST_BLOCKS_JOINED = 8
# What one tridiagonal solve costs for a cell, in the products of a transform, by a profile.
LINE_SOLVE = 19


@dataclass(frozen=True)
class Level:
    width: int
    """The cells across a strip."""
    ports: int
    """The cells or the strips that one strip joins."""
    blocks: int = 1
    """That share a strip."""


def plan(blocks: Blocks) -> list[Level]:
    """As StripPlan, with strips along x."""
    block, count = blocks.size(0), blocks.ranks[0]
    if block <= 40:
        widths = [block]
    elif block <= 3000:
        widths = [8 * int(math.sqrt(block) / 8 + 0.5), block]
    else:
        widths = [24, 24 * int(math.sqrt(block / 24) + 0.5), block]
    levels = [Level(w, math.ceil(w / below)) for below, w in zip([1, *widths], widths)]
    shared = next(k for k in range(count + 1) if MOST_BLOCKS_JOINED ** k >= count)
    radix = next(k for k in range(1, count + 1) if k ** shared >= count)
    while (below := levels[-1].blocks) < count:
        joined = min(below * radix, count)
        levels.append(Level(block * joined, math.ceil(joined / below), joined))
    return levels


def products(blocks: Blocks) -> float:
    """The work for a cell. Every level but the last solves twice, and has two ends."""
    levels = plan(blocks)
    return sum(2 * level.ports + 2 * LINE_SOLVE + 8 for level in levels) - LINE_SOLVE - 8


def traffic(blocks: Blocks, feedback: bool = False) -> Traffic:
    """With `feedback`, as bodies need, all that follows the first line solve comes twice."""
    levels, times = plan(blocks), 2 if feedback else 1
    total = Traffic()
    for level in levels:
        is_last = level is levels[-1]
        waves = level.width * blocks.longest_wave(1)
        far = math.ceil(waves) if is_last else math.floor(waves)
        strips = blocks.size(0) // min(level.width, blocks.size(0))
        own = min(strips * math.ceil(far / level.blocks), blocks.size(0))
        total += blocks.line_solve(1, blocks.size(0), own) * (1 if is_last else 2)
    columns = faces_sent(levels, blocks.rings[0])
    return (total + Traffic.along(0, columns, columns * blocks.size(1))) * times


def faces_sent(levels: list[Level], is_a_ring: bool) -> int:
    """The most faces that a rank sends along its row, each in a message of its own."""
    count = levels[-1].blocks

    def sent_by(rank: int) -> int:
        total = (count > 1) * ((is_a_ring or rank + 1 < count) + (is_a_ring or rank > 0))
        for below, level in zip(levels, levels[1:]):
            first = rank - rank % level.blocks
            last = min(first + level.blocks, count)
            is_last = level is levels[-1]
            ports = list(range(first, last, below.blocks))[0 if is_last and is_a_ring else 1 :]
            if below.blocks > 1:  # relayed by each group of the level below
                total += (rank in ports) * (level.ports - 1) + below.blocks - 1 + len(ports)
            elif level.blocks > 1:
                total += (rank in ports) * (last - first - 2) + len(ports)
            if level.blocks > 1 and not is_last:
                ends = [end % count for end in (first, last) if is_a_ring or 0 < end < count]
                total += len(ends) + (rank in ends) * (2 * level.blocks - 2)
        return total

    return max(map(sent_by, range(count)))
