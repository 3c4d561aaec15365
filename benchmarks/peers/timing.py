"""Timing rivals side by side."""

from dpteach.numerics.clock import timed


def in_turns(*jobs, rounds=7):
    """The least time of each job. They take turns, so that a slow minute slows them all, and each
    runs twice in its turn, so that it does not pay for what the other did to the caches."""
    times = [[timed(job, 2)[1] for job in jobs] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]
