"""The child process of a power flow. For each line of commands that it reads, it solves and answers."""

import json
import os
import sys
from base64 import b64encode
from typing import Any

import numpy as np

from gridmend.runtime.confinement import confined_engine


def solved(dss: Any, commands: list[str], with_names: bool) -> dict[str, Any]:
    from dss import DSSException

    try:
        dss.Text.Commands("\n".join(commands))
    except DSSException as error:
        return {"problem": " ".join(error.args[1].split())[:200]}
    # The solver's options for reusing its matrix would be faster, but can miss a change of tap.
    circuit = dss.ActiveCircuit
    try:
        circuit.Solution.Solve()
        volts, is_at_rest = _volts(circuit), circuit.Solution.Converged
    except DSSException:
        # The controls hunt, and have just moved. Each node gets the lower of its last two voltages.
        before, is_at_rest = _volts(circuit), False
        circuit.Solution.SolveNoControl()
        volts = np.where(abs(before) < abs(after := _volts(circuit)), before, after)
    arrays = {"volts": volts, "amps": circuit.PDElements.AllMaxCurrents()}
    answer = {
        name: b64encode(np.asarray(values).tobytes()).decode() for name, values in arrays.items()
    }
    return {
        "converged": circuit.Solution.Converged,
        "directions": _directions(circuit) if is_at_rest else None,
        **answer,
        **(_names(circuit) if with_names else {}),
    }


def _volts(circuit: Any) -> Any:
    return np.array(circuit.AllBusVolts).view(complex)


def _directions(circuit: Any) -> dict[str, int]:
    """Return the mode that the flow gives each working regulator which has a reverse mode.

    It is 1 for forwards and -1 for backwards. At 0, the flow is too weak to change the mode.
    """
    element, found = circuit.ActiveCktElement, {}
    for control in circuit.RegControls:
        has_modes = control.IsReversible or element.Properties("cogen").Val == "Yes"
        if has_modes and control.MaxTapChange:
            name, winding = control.Name, control.Winding
            threshold = float(element.Properties("revthreshold").Val)
            _select_transformer(circuit, control.Transformer)
            kw = -np.reshape(element.Powers[::2], (element.NumTerminals, -1))[winding - 1].sum()
            found[name] = int(np.sign(kw)) if abs(kw) > threshold else 0
    return found


def _select_transformer(circuit: Any, name: str) -> None:
    if circuit.SetActiveElement(f"transformer.{name}") < 0:
        circuit.SetActiveElement(f"autotrans.{name}")


def _names(circuit: Any) -> dict[str, Any]:
    """What the arrays are of, and where the taps and capacitors have come to rest."""
    element = circuit.ActiveCktElement
    settled: dict[str, dict[str, Any]] = {"taps": {}, "steps": {}, "open": {}}
    for capacitor in circuit.Capacitors:
        settled["steps"][capacitor.Name] = capacitor.States.tolist()
        phases = range(1, element.NumPhases + 1)
        settled["open"][capacitor.Name] = [element.IsOpen(1, phase) for phase in phases]
    for control in circuit.RegControls:
        name = control.Transformer
        _select_transformer(circuit, name)
        taps = element.Properties("taps").Val.strip("[] ").replace(",", " ").split()
        settled["taps"][name] = [float(tap) for tap in taps]
    return {
        "nodes": circuit.AllNodeNames,
        "elements": circuit.PDElements.AllNames,
        "settled": settled,
    }


def main() -> None:
    # The engine may print, so the answers get a stream of their own.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    dss = confined_engine()
    for turn, line in enumerate(sys.stdin):
        print(json.dumps(solved(dss, json.loads(line), not turn)), file=answers, flush=True)


if __name__ == "__main__":
    main()
