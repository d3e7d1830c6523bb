"""The paper's model as it is written: one visitor, one bin at a time. Slow, and easy to check by eye."""

import math


def plain_visit(model, room, last_bin, chance):
    """The bins spent in each room. `chance` gives uniform random numbers."""
    rows = [
        [(here, stay), *((there, move) for there, move in zip(targets, moves, strict=True) if move)]
        for here, (stay, targets, moves) in enumerate(
            zip(model.stay.tolist(), model.targets.tolist(), model.moves.tolist(), strict=True)
        )
    ]
    longest, is_exit, step = model.longest.tolist(), model.is_exit.tolist(), model.bin_seconds
    k, scale = model.visit.k, model.visit.lambda_seconds / step
    spent = [0] * len(rows)

    def survival(there):
        seconds, weibull = spent[there] * step, model.permanence[there]
        return math.exp(-((seconds / weibull.lambda_seconds) ** weibull.k)) if seconds < longest[there] else 0

    for t in range(1, last_bin + 1):
        spent[room] += 1
        if is_exit[room] and chance() < k / scale**k * t ** (k - 1):
            break
        weights = [(there, move * survival(there)) for there, move in rows[room]]
        if not any(weight for _, weight in weights):
            weights = rows[room]
        left = chance() * sum(weight for _, weight in weights)
        for there, weight in weights:
            left -= weight
            if left < 0:
                room = there
                break
    return spent
