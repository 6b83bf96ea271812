"""Road times for the utility's storm, on a grid of 100,000 streets."""

import os
import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np

import gridmend
from benchmarks.measuring import at_most, in_fresh_process, observed, seconds
from benchmarks.utility import write_utility
from gridmend import Study
from gridmend.formats.inputs import open_travel
from gridmend.roads.routing import load_road_kernel
from gridmend.study.driving import sites_of
from layouts.map_roads import road_scene
from tests.support.streets import street_grid, write_roads

JOBS, SEGMENTS, STORMS = 4400, 100_000, 500


def measure() -> Iterator[str]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        utility = gridmend.load(write_utility(folder / "utility"))
        roads = _write_streets(folder / "roads.geojson", utility, SEGMENTS)
        # The second process finds what the first has left in the cache folder.
        (first, _), (second, _) = (in_fresh_process(_times, folder, roads, own) for own in (1, 0))
        yield observed(f"Reading {SEGMENTS:,} road segments from GeoJSON", f"{first['read']:.1f} s")
        yield at_most(f"Road times for {JOBS:,} jobs on them", first["times"], 15, "s")
        yield observed("... the processor time of all cores", f"{first['work']:.1f} s")
        yield observed("... in another process", f"{second['times']:.1f} s")
        yield observed("... with one more ticket", f"{first['ticket']:.1f} s")
        yield observed("... with a road closed", f"{first['closed']:.1f} s")
        yield observed("The routes of a plan's drives, for playback", f"{first['routes']:.1f} s")

        town = gridmend.load("ieee9500").edit(driving={"enabled": True})
        roads = _write_streets(folder / "town.geojson", town, SEGMENTS // 10)
        gridmend.risk(town, storms=10)
        straight = seconds(lambda: gridmend.risk(town, storms=STORMS))
        by_road = seconds(lambda: gridmend.risk(town, storms=STORMS, roads=roads))
        what = f"{STORMS} storms on ieee9500, in straight lines and on {SEGMENTS // 10:,} segments"
        yield observed(what, f"{straight:.1f} s and {by_road:.1f} s")


def _write_streets(path: Path, study: Study, segments: int) -> Path:
    """Write a grid that covers the feeder. It has no bends, so every point of it is a junction."""
    side, buses = int((segments / 1.8) ** 0.5) + 2, study.feeder.buses
    x, y = (
        np.linspace(np.nanmin(own), np.nanmax(own), side).tolist() for own in (buses.x, buses.y)
    )
    streets = street_grid(side, place=lambda column, row: (x[column], y[row]))
    return write_roads(path, random.Random(0).sample(streets, segments))


def _times(folder: Path, roads: Path, is_first: bool) -> dict[str, float]:
    load_road_kernel()
    os.environ["GRIDMEND_CACHE"] = str(folder / "cache")
    study, found, opened = gridmend.load(folder / "utility"), {}, []
    lines = random.Random(0).sample(study.feeder.lines.names, JOBS + 1)
    study = study.edit(damage=dict.fromkeys(lines[:JOBS], 4), crews=200)
    found["read"] = seconds(lambda: opened.append(open_travel(study, roads=roads)))
    [study] = opened
    began = process_time()
    found["times"] = seconds(lambda: sites_of(study))
    found["work"] = process_time() - began
    if is_first:
        more, closed = study.edit(damage=dict.fromkeys(lines, 4)), study.edit(closed_roads=[1])
        found["ticket"] = seconds(lambda: sites_of(more))
        plan = gridmend.plan(more, method="conversion")
        found["routes"] = seconds(lambda: road_scene(plan, 0, 1))
        found["closed"] = seconds(lambda: sites_of(closed))
    return found
