"""OR-Tools' routing solver on the sum of arrival times. It runs apart, since it clashes with HiGHS."""

import json
import sys

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def route(sites: np.ndarray, seconds: float) -> list[int]:
    distance = np.rint(np.abs(sites[:, None] - sites)).astype(int)
    distance[:, 0] = 0  # The path is open.
    manager = pywrapcp.RoutingIndexManager(len(sites), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    drive = model.RegisterTransitMatrix(distance.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(drive)
    model.AddDimension(drive, 0, int(distance.sum()), True, "time")
    for site in range(1, len(sites)):
        model.GetDimensionOrDie("time").SetCumulVarSoftUpperBound(manager.NodeToIndex(site), 0, 1)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(round(1000 * seconds))
    found, visited, at = model.SolveWithParameters(search), [], model.Start(0)
    while not model.IsEnd(at := found.Value(model.NextVar(at))):
        visited.append(manager.IndexToNode(at))
    return visited


if __name__ == "__main__":
    x, y, limit = json.load(sys.stdin)
    print(json.dumps(route(np.array(x) + 1j * np.array(y), limit)))
