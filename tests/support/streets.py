"""Random grids of streets, and their drives as networkx finds them."""

import json
import random
from itertools import pairwise, product

import networkx as nx


def feature(points, **properties):
    geometry = {"type": "LineString", "coordinates": [[*point] for point in points]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def write_roads(path, features, **more):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features, **more}))
    return path


def street_grid(side, seed=0, one_way=0.2, missing=0.1, place=lambda x, y: (x, y)):
    """Return a feature for each block of a square grid, with mixed speeds and directions."""
    chance, features = random.Random(seed), []
    for x, y, (across, up) in product(range(side), range(side), ((1, 0), (0, 1))):
        if max(x + across, y + up) < side and chance.random() >= missing:
            is_main = (y if across else x) % 10 == 0
            speed = 80 if is_main else chance.choice((20, 30, 40, 50))
            way = chance.choice(("yes", "-1")) if chance.random() < one_way else "no"
            ends = [place(x, y), place(x + across, y + up)]
            features.append(feature(ends, maxspeed=speed, oneway=way))
    return features


def graph_of(features, pieces=4):
    """Return the streets, in km, with each cut into pieces so that sites can be nodes."""
    graph = nx.DiGraph()
    for street in features:
        start, end = (complex(*point) for point in street["geometry"]["coordinates"])
        speed, way = street["properties"]["maxspeed"], street["properties"]["oneway"]
        points = [start + (end - start) * at / pieces for at in range(pieces + 1)]
        for one, other in pairwise(points):
            if way != "-1":
                graph.add_edge(one, other, weight=abs(one - other) / speed)
            if way != "yes":
                graph.add_edge(other, one, weight=abs(one - other) / speed)
    return graph
