"""Random trees drawn as a GIS has them, with all the usual flaws."""

import json
import random
from cmath import exp
from math import cos, pi, radians

WEST, SOUTH, METRES_PER_DEGREE, CELL = -80.0, 35.0, 111_195, 100


def degrees(place):
    return [
        WEST + place.real / METRES_PER_DEGREE / cos(radians(SOUTH)),
        SOUTH + place.imag / METRES_PER_DEGREE,
    ]


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def as_file(features):
    return {"map.geojson": json.dumps({"type": "FeatureCollection", "features": features})}


class Drawn:
    """A tree on a grid. Each feature runs through one cell or several, and others leave its middle."""

    def __init__(self, seed, lines=25, noise=1.0):
        self.chance, self.noise = random.Random(seed), noise
        self.feeds, self.runs, cells = {0j: None}, {}, [0j]
        while len(self.runs) < lines:
            run = [self.chance.choice(cells[-30:] if self.chance.random() < 0.8 else cells)]
            for _ in range(self.chance.randint(1, 3)):
                steps = [run[-1] + CELL * way for way in (1, -1, 1j, -1j)]
                if free := [step for step in steps if step not in self.feeds and step not in run]:
                    run.append(self.chance.choice(free))
            if len(run) > 1:
                name = f"L{len(self.runs)}"
                self.runs[name] = run
                self.feeds |= dict.fromkeys(run[1:], name)
                cells += run[1:]
        self.kw = {name: self.chance.randint(1, 99) for name in self.runs}

    def upstream(self, name):
        """The feature and all that it is fed through."""
        return {name} | self.upstream(self.feeds[self.runs[name][0]]) if name else set()

    def darkened_by(self, name):
        return sum(kw for other, kw in self.kw.items() if name in self.upstream(other))

    def _near(self, place, metres):
        return degrees(place + metres * self.chance.random() * exp(2j * pi * self.chance.random()))

    def features(self):
        chance, found = self.chance, [feature("Point", self._near(0j, 2), bus="sub", source=True)]
        for name, run in self.runs.items():
            points = [self._near(place, self.noise) for place in run]
            parts = (
                [points[:2], points[1:]] if len(points) > 2 and chance.random() < 0.3 else [points]
            )
            parts = [part[:: chance.choice([1, -1])] for part in chance.sample(parts, len(parts))]
            own = {"kw": self.kw[name]} if chance.random() < 0.5 else {}
            found.append(feature("MultiLineString", parts, line=name, **own))
            if not own:
                beside = (run[-1] + run[-2]) / 2 + (run[-1] - run[-2]) * 0.12j
                found.append(feature("Point", degrees(beside), kw=self.kw[name]))
            if len(parts) == 1 and chance.random() < 0.15:
                double = [self._near(place, self.noise) for place in reversed(run)]
                found.append(feature("LineString", double, line=f"{name} again"))
        return chance.sample(found, len(found))
