"""Two kinds of large case: a utility of 40 feeders, and published routing problems as feeders."""

import csv
import random
from pathlib import Path

import numpy as np

from gridmend import Study
from gridmend.examples import FOLDER
from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder

COLUMNS, ROWS, DEGREES = 8, 5, (0.2, 0.14)
KEPT, RATINGS = ("length_km", "switch", "normally_open", "underground"), ("amps", "kv", "phases")
DRIVING = {"enabled": True, "speed_kmh": 40}


def write_utility(
    folder: Path, copies: range = range(COLUMNS * ROWS), is_rated: bool = False
) -> Path:
    """Copies of ieee9500 on a grid. Each overhead line over 10 m is down with chance 5%, for 1 to 8 hours."""
    lines, buses = (_rows(FOLDER / f"ieee9500-{table}.csv") for table in ("lines", "buses"))
    all_lines, all_buses = [], []
    for copy in copies:
        chance, (row, column) = random.Random(copy), divmod(copy, COLUMNS)
        for line in lines:
            is_down = (
                not line["underground"]
                and float(line["length_km"]) > 0.01
                and chance.random() < 0.05
            )
            named = {key: f"f{copy}_{line[key]}" for key in ("line", "from", "to")}
            kept = {key: line[key] for key in KEPT + RATINGS * is_rated}
            all_lines.append(
                named | kept | {"repair_hours": chance.randint(1, 8) if is_down else ""}
            )
        all_buses += [
            {
                "bus": f"f{copy}_{bus['bus']}",
                **{key: bus[key] for key in ("source", "kw")},
                "longitude": bus["longitude"]
                and round(float(bus["longitude"]) + column * DEGREES[0], 7),
                "latitude": bus["latitude"] and round(float(bus["latitude"]) + row * DEGREES[1], 7),
                "area": f"Division {1 + column // 2}",
            }
            for bus in buses
        ]
    folder.mkdir(exist_ok=True)
    for name, rows in (("lines", all_lines), ("buses", all_buses)):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
    return folder


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def sites_in(path: Path) -> np.ndarray:
    """From a TSPLIB file, as complex numbers."""
    rows = (
        line.split() for line in path.read_text().partition("NODE_COORD_SECTION")[2].splitlines()
    )
    return np.array([complex(float(row[1]), float(row[2])) for row in rows if len(row) == 3])


def star_of(sites: np.ndarray) -> Study:
    """One crew at the first site. Each leaf is at twice its offset, as crews drive to a line's middle."""
    offsets = 2 * (sites - sites[0])
    buses = {
        str(at): BusFacts(weight=float(at > 0), x=z.real, y=z.imag) for at, z in enumerate(offsets)
    }
    lines = [LineFacts(name, "0", name) for name in [*buses][1:]]
    driving = {"enabled": True, "speed_kmh": 1, "detour": 1}
    return Study(assemble_feeder(lines, buses, ["0"])[0]).edit(
        damage={line.name: 1e-6 for line in lines}, basis="weight", km_per_unit=1, driving=driving
    )


def distances(sites: np.ndarray) -> np.ndarray:
    """Return those between all the sites, cut down to whole numbers as the published figures have them."""
    return np.floor(np.abs(sites[:, None] - sites))


def write_drives(path: Path, sites: np.ndarray) -> Path:
    names = [*map(str, range(len(sites)))]
    with path.open("w", newline="") as file:
        rows = ([name, *row] for name, row in zip(names, distances(sites).tolist(), strict=True))
        csv.writer(file).writerows([["from", *names], *rows])
    return path


def latency(sites: np.ndarray, route: list[int]) -> float:
    """Return the sum of the arrival times of a route from the first site."""
    stops = [0, *route]
    return float(np.cumsum(distances(sites)[stops[:-1], stops[1:]]).sum())
