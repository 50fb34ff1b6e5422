"""Made-up models, shaped like the species, that between them use every part of the contract."""

from dataclasses import replace

import numpy as np

from fishmodels.engine import AnnualModel, Crowding, Density, Fecundity, Links, Shock


def constant_eggs(z, *by_age):
    return np.array(by_age)[:, None] + 0 * z[0]


def lognormal_eggs(z, sigma, *by_age):
    return np.array(by_age)[:, None] * np.exp(sigma * z[0] - sigma**2 / 2)


def eggs_by_size(z, ages):
    """Five draws through a growth curve, at times below 0, as in Todd et al. (2024)."""
    age = np.arange(1, ages + 1)[:, None]
    length = (1200 + 35 * z[0]) * (1 - np.exp(-(0.0674 + 0.012 * z[1]) * (age + 1.535)))
    weight = np.exp(-13.52 + 0.1352 * z[2]) / 1000 * np.abs(length) ** 3.36
    return (age >= 5) * (-389 - 2723 * z[3] + (5344 + 53.44 * z[4]) * weight - 69.5 * weight**2)


def plain(years=1, populations=1, survival=(1.0, 1.0), eggs=None, early=(1.0,), **changes):
    """No environmental noise. Unless told otherwise nothing is born, and only the oldest die."""
    model = AnnualModel(
        years=years,
        populations=populations,
        adult_age=2,
        fecundity=Fecundity(constant_eggs, 1, eggs or (0.0,) * (len(survival) + 1)),
        survival=np.array(survival),
        survival_sd=np.zeros(len(survival)),
        early_survival=np.array(early, ndmin=3),
        early_sd=np.zeros(1),
    )
    return replace(model, **changes)


def long_lived(adults, years=20):
    """Fifty ages under ceilings, like Murray cod."""
    frequency = 1107.608 * np.arange(1, 51) ** -1.2668 - 7.6079
    survival = frequency[1:] / frequency[:-1]
    early = np.array([[[0.5, 0.012, 0.38, 0.31]]])
    ceiling = np.array([float(adults)])
    ranges = [(age, age) for age in range(2, 10)] + [(10, 14), (15, 24), (25, 50)]
    model = AnnualModel(
        years=years,
        populations=1,
        adult_age=5,
        fecundity=Fecundity(eggs_by_size, 5, (50,)),
        survival=survival,
        survival_sd=survival * np.repeat([0.2, 0.15, 0.1], [3, 3, 43]),
        early_survival=early,
        early_sd=0.2 * early,
        early_multiplier=np.random.default_rng(1).uniform(0.6, 1.4, (years, 1, 1, 4)),
        density=(
            Density("ceiling", (1, 1), (1, 50), 4 * ceiling),
            *(Density("ceiling", ages, (ages[0], 50), ceiling) for ages in ranges),
        ),
    )
    return model, np.ceil(frequency / frequency[4:].sum() * adults - 0.3).astype(int)[None]


def connected(adults, years=15):
    """Three linked reaches with exponential density and Ricker crowding, like golden perch."""
    rng = np.random.default_rng(2)
    size = adults * np.array([1.0, 0.3, 2.0])
    survival = np.linspace(0.4, 0.85, 7)
    early = np.array([[[0.5, 0.01, 0.02]]])
    model = AnnualModel(
        years=years,
        populations=3,
        adult_age=3,
        fecundity=Fecundity(lognormal_eggs, 1, (0.3, 0, 0, *np.linspace(5e4, 9e4, 6))),
        survival=survival,
        survival_sd=0.15 * survival,
        early_survival=early,
        early_sd=0.2 * early,
        spawning=rng.uniform(0.3, 1, (years, 3, 1)),
        survival_multiplier=rng.choice([0.8, 1.0, 1.3], (years, 3, 1)),
        density=(
            Density("exponential", (2, 7), (3, 8), size, 1 / size),
            Density("exponential", (1, 1), (1, 1), 0 * size, 0.02 / size),
        ),
        crowding=Crowding("ricker", 2, 0.02 / size),
        drift=Links(np.array([2, 1, 0]), np.array([1, 0, -1]), rng.uniform(0, 0.4, (years, 3))),
        movement=Links(
            np.array([1, 0, 2, 1]), np.array([0, 1, 1, 2]), rng.uniform(0, 0.1, (years, 4))
        ),
        correlation=0.5,
    )
    return model, np.outer(size, [3, 1.2, 0.4, 0.2, 0.15, 0.1, 0.1, 0.05]).round().astype(int)


def habitats(years=15):
    """Several habitats, Beverton-Holt crowding and stocking, like carp."""
    rng = np.random.default_rng(3)
    early = rng.uniform(0.05, 0.3, (2, 4, 4))
    model = plain(
        years,
        2,
        (0.5, 0.7, 0.8, 0.8),
        fecundity=Fecundity(lognormal_eggs, 1, (0.5, 0, 4e3, 6e3, 8e3, 8e3)),
        survival_sd=np.full(4, 0.08),
        early_survival=early,
        early_sd=0.1 * early,
        spawning=rng.dirichlet(np.ones(4), (years, 2)),
        crowding=Crowding("beverton-holt", 2, np.array([1e-11, 4e-11])),
        drift=Links(np.array([0]), np.array([1]), np.array([0.1])),
        stocked=rng.uniform(0, 1e5, (years, 2)),
    )
    return model, np.full((2, 5), 30_000)


def remnant(years=20):
    """A handful of short-lived fish, with shocks, removals and releases, like pygmy perch."""
    handled = np.zeros((years, 1, 4), int)
    handled[2:8, 0, 1] = 1
    model = plain(
        years,
        1,
        (0.4, 0.5, 0.3),
        adult_age=1,
        fecundity=Fecundity(lognormal_eggs, 1, (0.2, 60, 100, 140, 160)),
        survival_sd=np.array([0.08, 0.1, 0.06]),
        early_survival=np.array([[[0.02]]]),
        early_sd=np.array([[[0.005]]]),
        density=(Density("ceiling", (0, 1), (0, 4), np.array([60.0])),),
        shocks=(
            Shock(np.array([0.15]), np.array([0.0, 1, 1, 1])),
            Shock(np.array([0.1]), np.full(4, 0.5)),
        ),
        removals=2 * handled,
        releases=5 * handled[::-1],
        establishment=0.3,
    )
    return model, np.array([[12, 5, 2, 1]])
