"""The compiled annual step, on one block of WIDTH replicates at a time.

`reference.py` says the same in NumPy. Letters for axes are those of `model.py`.
"""

from typing import NamedTuple

import numpy as np

from fishmodels._arrays import Floats, Ints
from fishmodels.engine.compiling import device, kernel
from fishmodels.engine.generator import normal, stream, uniform
from fishmodels.engine.lanes import (
    WIDTH,
    Lanes,
    any_lane,
    convert,
    lane_numbers,
    maximum,
    minimum,
    total,
    where,
)
from fishmodels.engine.memory import claim, gather, load, store
from fishmodels.engine.model import MOST_FISH
from fishmodels.engine.packing import Early, Handling, Limits, Packed, Routes, Spawning, Survival
from fishmodels.engine.samplers import binomial, binomial_given_z, poisson
from fishmodels.engine.special import exp, normal_cdf, normal_quantile

# What a random number is for. Renumbering these changes every seed's results.
SHARED_WEATHER, WEATHER, FECUNDITY, SHOCK, SURVIVAL, MOVEMENT, RELEASE = np.arange(7)


class Record(NamedTuple):
    """What a run writes. Sums are kept by block, B, so that threads never add to one place."""

    adults: Floats  # (T + 1, P, R)
    recruits: Floats  # (T + 1, P, R)
    final: Ints  # (P, A, R)
    young: Floats  # (B, T, P, H, S + 1)
    drifted: Floats  # (B, T, L)
    moved: Floats  # (B, T, L)


class Space(NamedTuple):
    """One thread's working rows, each of WIDTH replicates."""

    fish: Ints  # (P, A) int32
    arriving: Ints  # (P + 1, A) int32
    young: Floats  # (P, H) float32
    drifting: Floats  # (P + 1, H) float32
    z: Floats  # (P,) float32
    factor: Floats  # (A,) float32
    luck: Floats  # (A, 2) float32: a uniform number and its normal quantile
    adults: Floats  # (P,) float64
    older: Floats  # (A + 2,) float64: fish of each age and up
    traffic: Floats  # (L,) float64


class Now(NamedTuple):
    """A block in one year."""

    seed: np.uint64
    year: int  # addresses luck
    t: int  # indexes arrays
    block: int
    replicates: int  # in the whole run


@kernel
def run_blocks(
    model: Packed,
    start: Ints,
    seed: np.uint64,
    first_year: int,
    record: Record,
    space: Space,
    next_block: Ints,
) -> None:
    """Run blocks until none is left. Threads share all but their `space`."""
    fish = space.fish
    P, A, R = record.final.shape
    blocks, T = record.young.shape[:2]
    while True:
        block = claim(next_block)
        if block >= blocks:
            return
        first = block * WIDTH
        for p in range(P):
            for a in range(A):
                if start.shape[2] == 1:
                    store(fish, (p, a), start[p, a, 0])
                else:
                    store(fish, (p, a), convert(load(start, (p, a, first)), np.int32))
        for t in range(T + 1):
            for p in range(P):
                adults = convert(0, np.float64)
                for a in range(model.adult_age - 1, A):
                    adults += convert(load(fish, (p, a)), np.float64)
                store(space.adults, p, adults)
                store(record.adults, (t, p, first), adults)
                store(record.recruits, (t, p, first), convert(load(fish, (p, 0)), np.float64))
            if t == T:
                break
            now = Now(seed, first_year + t, t, block, R)
            _weather(now, model.correlation, space.z)
            _spawn(now, model.spawning, fish, space.young, record.young)
            for stage in range(model.early.survival.shape[2]):
                _rear(now, stage, model.early, space.z, space.young)
                if stage == 0 and len(model.drift.link):
                    _drift(now, model.drift, space.young, space.drifting, record.drifted)
                if stage == model.early.crowded_stage:
                    _crowd(model.early, space.adults, space.young)
                _count_young(now, stage + 1, space.young, record.young)
            for p in range(P):
                recruits = _all_habitats(space.young, p)
                _limit(now, p, model.limits, recruits, fish, space.older, space.factor)
                _survive(now, p, model.survival, recruits, space)
            if len(model.movement.link):
                _move(now, model.movement, fish, space.arriving, space.traffic, record.moved)
            _handle(now, model.handling, fish)
        for p in range(P):
            for a in range(A):
                store(record.final, (p, a, first), convert(load(fish, (p, a)), np.int64))


@device
def _replicates(now: Now) -> Lanes:
    return now.block * WIDTH + lane_numbers()


@device
def _sum(now: Now, x: Lanes) -> float:
    """The sum over replicates, without the lanes that pad the last block."""
    return total(where(_replicates(now) < now.replicates, convert(x, np.float64), 0))


@device
def _rate(a: float, b: float, mean: float, z: Lanes) -> Lanes:
    return normal_cdf(a + b * z) if b else convert(mean, np.float32)


@device
def _all_habitats(young: Floats, p: int) -> Lanes:
    together = load(young, (p, 0))
    for h in range(1, young.shape[1]):
        together += load(young, (p, h))
    return together


@device
def _weather(now: Now, correlation: float, z: Floats) -> None:
    """Draw the z that drives each population's survival."""
    shared = normal(stream(now.seed, now.year, 0, SHARED_WEATHER), 0, _replicates(now))
    for p in range(len(z)):
        own = normal(stream(now.seed, now.year, p, WEATHER), 0, _replicates(now))
        store(z, p, np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own)


@device
def _spawn(now: Now, spawning: Spawning, fish: Ints, young: Floats, sums: Floats) -> None:
    choices, A = spawning.schedules.shape
    for p in range(len(fish)):
        u = uniform(stream(now.seed, now.year, p, FECUNDITY), 0, _replicates(now))
        schedule = convert(u * choices, np.int32) * A
        eggs = convert(0, np.float32)
        for a in range(spawning.first_age, A):
            females = convert(load(fish, (p, a)), np.float32)
            eggs += females * gather(spawning.schedules, schedule + a)
        for h in range(young.shape[1]):
            store(young, (p, h), 0.5 * eggs * spawning.share[now.t, p, h])
    _count_young(now, np.int64(0), young, sums)


@device
def _count_young(now: Now, column: int, young: Floats, sums: Floats) -> None:
    for p in range(young.shape[0]):
        for h in range(young.shape[1]):
            sums[now.block, now.t, p, h, column] = _sum(now, load(young, (p, h)))


@device
def _rear(now: Now, stage: int, early: Early, z: Floats, young: Floats) -> None:
    """Take the young through one early stage."""
    P, H, S, _ = early.survival.shape
    for p in range(P):
        if stage == S - 1:
            store(young, (p, 0), load(young, (p, 0)) + early.stocked[now.t, p])
        for h in range(H):
            a, b, mean = early.survival[p, h, stage]
            rate = _rate(a, b, mean, load(z, p)) * early.multiplier[now.t, p, h, stage]
            store(young, (p, h), load(young, (p, h)) * minimum(rate, 1))


@device
def _crowd(early: Early, adults: Floats, young: Floats) -> None:
    for p in range(len(young)):
        crowd = minimum(early.crowding[p] * _all_habitats(young, p), 1e30)
        if early.ricker:
            factor = exp(0 - crowd)
        else:
            factor = 1 / (1 + crowd * convert(load(adults, p), np.float32))
        for h in range(young.shape[1]):
            store(young, (p, h), load(young, (p, h)) * factor)


@device
def _drift(now: Now, routes: Routes, young: Floats, drifting: Floats, sums: Floats) -> None:
    P, H, _ = young.shape
    drifting[:] = 0
    for p in range(P):
        for h in range(H):
            before, gone = load(young, (p, h)), convert(0, np.float32)
            for i in range(routes.first[p], routes.first[p + 1]):
                running = minimum(before * routes.running_share[now.t, i], before)
                leaving, gone = running - gone, running
                target = routes.target[i], h
                store(drifting, target, load(drifting, target) + leaving)
                sums[now.block, now.t, routes.link[i]] += _sum(now, leaving)
            store(young, (p, h), before - gone)
    for p in range(P):
        for h in range(H):
            store(young, (p, h), load(young, (p, h)) + load(drifting, (p, h)))


@device
def _limit(
    now: Now, p: int, limits: Limits, recruits: Lanes, fish: Ints, older: Floats, factor: Floats
) -> None:
    """Set the factor that density and shocks put on the recruits (0) and each age's survival."""
    A = len(factor)
    running = convert(0, np.float64)
    store(older, A + 1, running)
    for age in range(A, 0, -1):
        running += convert(load(fish, (p, age - 1)), np.float64)
        store(older, age, running)
        store(factor, age - 1, 1)
    store(older, 0, running + convert(recruits, np.float64))

    for d in range(len(limits.rules)):
        ceiling, first, last, youngest, oldest = limits.rules[d]
        crowd = convert(load(older, youngest) - load(older, oldest + 1), np.float32)
        threshold = limits.threshold[d, p]
        if ceiling:
            effect = where(crowd > threshold, threshold / crowd, 1)
        else:
            effect = exp(limits.strength[d, p] * minimum(threshold - crowd, 0))
        for age in range(first, last + 1):
            store(factor, age, load(factor, age) * effect)

    key = stream(now.seed, now.year, p, SHOCK)
    for k in range(len(limits.shock_probability)):
        struck = uniform(key, k, _replicates(now)) < limits.shock_probability[k, now.t, p]
        if any_lane(struck):
            for age in range(A):
                usual = load(factor, age)
                store(factor, age, where(struck, usual * limits.shock_multiplier[k, age], usual))


@device
def _survive(now: Now, p: int, survival: Survival, recruits: Lanes, space: Space) -> None:
    fish, factor, luck = space.fish, space.factor, space.luck
    A = len(factor)
    key, replicates = stream(now.seed, now.year, p, SURVIVAL), _replicates(now)
    # The CPU overlaps the turns of a short loop, but stalls in one long chain of operations.
    for age in range(1, A):
        a, b, mean = survival.rates[age - 1]
        rate = _rate(a, b, mean, load(space.z, p)) * survival.multiplier[now.t, p, age - 1]
        store(factor, age, minimum(rate * load(factor, age), 1))
    for age in range(A):
        store(luck, (age, 0), uniform(key, age, replicates))
    for age in range(1, A):
        store(luck, (age, 1), normal_quantile(load(luck, (age, 0))))
    for age in range(A - 1, 0, -1):
        n, u, z = load(fish, (p, age - 1)), load(luck, (age, 0)), load(luck, (age, 1))
        store(fish, (p, age), binomial_given_z(n, load(factor, age), u, z))
    store(fish, (p, 0), poisson(recruits * load(factor, 0), load(luck, (0, 0))))


@device
def _move(
    now: Now, routes: Routes, fish: Ints, arriving: Ints, traffic: Floats, sums: Floats
) -> None:
    """Round each source's running total at random, so that no more leave than are there."""
    P, A, _ = fish.shape
    arriving[:] = 0
    traffic[:] = 0
    for p in range(P):
        key = stream(now.seed, now.year, p, MOVEMENT)
        for a in range(A):
            before, gone = load(fish, (p, a)), convert(0, np.int32)
            rounding = convert(uniform(key, a, _replicates(now)), np.float64)
            for i in range(routes.first[p], routes.first[p + 1]):
                share = convert(before, np.float64) * routes.running_share[now.t, i]
                running = minimum(convert(share + rounding, np.int32), before)
                leaving, gone = running - gone, running
                target = routes.target[i], a
                store(arriving, target, minimum(load(arriving, target) + leaving, MOST_FISH))
                store(traffic, i, load(traffic, i) + convert(leaving, np.float64))
            store(fish, (p, a), before - gone)
    for p in range(P):
        for a in range(A):
            store(fish, (p, a), minimum(load(fish, (p, a)) + load(arriving, (p, a)), MOST_FISH))
    for i in range(len(routes.link)):
        sums[now.block, now.t, routes.link[i]] = _sum(now, load(traffic, i))


@device
def _handle(now: Now, handling: Handling, fish: Ints) -> None:
    """Removals, then releases."""
    P, A, _ = fish.shape
    if len(handling.removals):
        for p in range(P):
            for a in range(A):
                store(fish, (p, a), maximum(load(fish, (p, a)) - handling.removals[now.t, p, a], 0))
    if len(handling.releases):
        chance = convert(handling.establishment, np.float32)
        for p in range(P):
            key = stream(now.seed, now.year, p, RELEASE)
            for a in range(A):
                released = handling.releases[now.t, p, a]
                if released > 0:
                    u = uniform(key, a, _replicates(now))
                    settled = binomial(convert(released, np.int32), chance, u)
                    store(fish, (p, a), minimum(load(fish, (p, a)) + settled, MOST_FISH))
