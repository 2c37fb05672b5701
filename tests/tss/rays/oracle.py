"""Minimal solutions by trying every support, and random systems to try them on."""

import random
from itertools import combinations
from math import gcd

from flint import fmpz_mat


def brute_force(rows, width):
    return elementary_modes(rows, ["forward"] * width)


def small_system(seed, largest=3):
    """Dense or sparse, often with proportional columns and dependent rows."""
    dice = random.Random(seed)
    height, width, density = dice.randint(0, 5), dice.randint(1, 8), dice.choice([0.25, 0.4, 0.7, 1])

    def entry():
        return dice.choice([-1, 1]) * dice.choice([1, dice.randint(1, largest)]) * (dice.random() < density)

    columns = [[entry() for _ in range(height)] for _ in range(width)]
    for _ in range(dice.randint(0, 2)):
        factor = dice.choice([1, 1, 2, -1, largest])
        columns.insert(dice.randint(0, width), [factor * value for value in dice.choice(columns)])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if rows and dice.random() < 0.3:
        rows.append([2 * a - b for a, b in zip(dice.choice(rows), dice.choice(rows), strict=True)])
    return rows, len(columns)


def net_like_system(seed, height, width):
    """Most columns move a token between two rows; some fork, join or have a weight."""
    dice = random.Random(seed)
    rows = [[0] * width for _ in range(height)]
    for column in range(width):
        source = column % height
        rows[source][column] -= dice.choice([1] * 9 + [2])
        for _ in range(dice.choice([1] * 7 + [2])):
            rows[(source + dice.choice([-2, -1, 1, 1, 2])) % height][column] += 1
    return rows, width


def elementary_modes(rows, directions):
    """Every support whose columns have a kernel of dimension one, in each direction that is allowed."""
    allowed = {"forward": [1], "backward": [-1], "both": [1, -1], "blocked": []}
    found = set()
    rank = fmpz_mat(rows).rank() if rows else 0
    for size in range(1, min(len(directions), rank + 1) + 1):
        for support in combinations(range(len(directions)), size):
            kernel, dimension = fmpz_mat([[row[j] for j in support] for row in rows] or [[0]]).nullspace()
            vector = [int(kernel[i, 0]) for i in range(size)]
            for sign in (1, -1) if dimension == 1 and all(vector) else ():
                mode = tuple((j, sign * x // gcd(*vector)) for j, x in zip(support, vector, strict=True))
                if all(x // abs(x) in allowed[directions[j]] for j, x in mode):
                    found.add(mode)
    return found


def random_directions(seed, width):
    dice = random.Random(seed)
    return dice.choices(
        ["forward", "both", "backward", "blocked"], [8, dice.choice([2, 8, 40]), 2, 1], k=width
    )
