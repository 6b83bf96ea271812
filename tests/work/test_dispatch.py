"""The rules of the work, in each way that they are run, against a naive statement of them."""

import random
from math import dist

import numpy as np
import pytest
from pytest import approx

from gridmend.network.zones import Zones
from gridmend.scheduling.window import window_of
from gridmend.uncertainty.policies import Policy
from gridmend.work.evaluator import evaluate, evaluation
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import NEXT, STARTED, Commitment, Committed, Jobs
from gridmend.work.problem import Problem
from gridmend.work.roster import Crew
from gridmend.work.travel import Travel

SEEDS = range(60)


def random_work(seed):
    """Whole hours make crews tie. Some drive, come late, leave early, or have jobs that are settled."""
    chance = random.Random(seed)
    zones, jobs, crews = chance.randint(1, 7), chance.randint(3, 14), chance.randint(1, 6)
    reach, now = chance.choice([0, 2]), chance.choice([0, 3])

    def column(count, choose):
        return np.array([choose(at) for at in range(count)])

    sites = 1 + jobs // 2
    points = column(sites, lambda _: complex(chance.uniform(0, reach), chance.uniform(0, reach)))
    one_way = np.random.default_rng(seed).uniform(0, 2, (sites, sites)) * (1 - np.eye(sites))

    stays = [(0, None)] + [
        (chance.choice([0, 0, 4]), chance.choice([None, 6, 9])) for _ in range(crews - 1)
    ]
    running = min(crews, 2) if now else 0
    committed = [Commitment(at, at, STARTED, 0, 1, 1) for at in range(running)]
    committed += [Commitment(2, 0, NEXT)] * (bool(now) and jobs > 3)
    problem = Problem(
        Zones(
            column(zones, lambda zone: chance.randrange(-1, zone)),
            column(zones, lambda _: chance.random()),
            column(zones, lambda _: chance.choice([0.0, 0.0, 5.0])),
        ),
        Jobs.in_one_place(
            column(jobs, lambda _: float(chance.randint(1, 5))),
            column(jobs, lambda _: chance.randrange(zones)),
        )._replace(
            site=column(jobs, lambda _: chance.randrange(sites)),
            not_before=column(jobs, lambda _: chance.choice([0.0, 0.0, 7.0])),
            pinned=column(jobs, lambda _: chance.choice([-1, -1, -1, 0])),
        ),
        Fleet.of([Crew(crew="A", from_hour=comes, until_hour=goes) for comes, goes in stays], now),
        now,
        Committed.of(committed),
        travel=Travel.in_straight_lines(points) if seed % 3 else Travel.by_table(one_way),
    )
    order = np.array(chance.sample(range(jobs), jobs))
    assigned = column(jobs, lambda _: chance.randrange(-1, crews)) if seed % 2 else None
    return problem, order, assigned


def naively(problem, order, assigned):
    """Each job's crew and finish, and each zone's hour."""
    jobs, zones, fleet = problem.jobs, problem.zones, problem.fleet
    free, place, done = list(fleet.free), [0] * problem.crews, {}
    site, (x, y, table) = jobs.site, problem.travel

    def driving(one, other):
        return table[one, other] if len(table) else dist((x[one], y[one]), (x[other], y[other]))

    wanted = [-1] * len(site) if assigned is None else list(assigned)
    wanted = [own if pin < 0 else pin for own, pin in zip(wanted, jobs.pinned, strict=True)]
    for job, crew, kind, _, _, start, *_ in zip(*problem.committed, strict=True):
        if kind == NEXT:
            order, wanted[job] = [job, *order], crew
        else:
            done[job] = (crew, start + jobs.hours[job])
            free[crew] = max(free[crew], done[job][1])
    for job in (job for job in order if job not in done):
        at_work = [crew for crew in range(problem.crews) if free[crew] < fleet.released[crew]]
        crew = wanted[job] if wanted[job] in at_work else min(at_work, key=free.__getitem__)
        arrival = free[crew] + driving(place[crew], site[job])
        free[crew] = max(arrival, jobs.not_before[job]) + jobs.hours[job]
        done[job], place[crew] = (crew, free[crew]), site[job]

    def hour_of(zone):
        if zone < 0:
            return 0
        own = [done[job][1] for job in done if jobs.zone[job] == zone]
        return max(zones.earliest[zone], hour_of(zones.parent[zone]), *own)

    crews, finishes = zip(*(done[job] for job in sorted(done)), strict=True)
    return list(crews), finishes, [hour_of(zone) for zone in range(len(zones.parent))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_evaluator_follows_the_rules_compiled_or_not(seed, monkeypatch):
    work = random_work(seed)
    crews, finishes, energized = naively(*work)
    assert evaluation.is_loaded
    compiled = evaluate(*work)
    monkeypatch.setattr(evaluation, "_compiled", None)
    plain = evaluate(*work)
    assert (plain.crew.tolist(), plain.finish) == (crews, approx(finishes))
    assert plain.harm == approx(work[0].zones.weight @ energized)
    assert all(np.array_equal(value, vars(compiled)[name]) for name, value in vars(plain).items())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_sampler_follows_them(seed):
    problem, order, assigned = random_work(seed)
    varied = np.arange(1, len(problem))
    hours = np.random.default_rng(seed).uniform(0.1, 9, (len(varied), 3))
    runs = Policy(problem, order, assigned).energized(varied, hours)
    for run, energized in enumerate(runs):
        drawn = problem.with_hours(np.append(problem.jobs.hours[0], hours[:, run]))
        assert energized == approx(naively(drawn, order, assigned)[2])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_searchs_window_sees_the_change_in_harm_that_the_whole_does(seed):
    problem, order, _ = random_work(seed)
    order = order[problem.is_open[order]]
    first = seed % len(order)
    window = window_of(problem, evaluate(problem, order), order[:first], order[first:])
    places = np.arange(len(order) - first)
    seen = evaluate(window, places[::-1].copy()).harm - evaluate(window, places).harm
    before, after = (
        problem.zones.weight @ naively(problem, tried, None)[2]
        for tried in (order, [*order[:first], *order[first:][::-1]])
    )
    assert seen == approx(after - before, abs=1e-9)
