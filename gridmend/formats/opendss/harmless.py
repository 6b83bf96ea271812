"""What a script may say that cannot change the voltages or currents of a snapshot power flow.

Whatever is neither here nor passed to the engine is named in a warning. So a name that is missing
from these lists costs a needless warning, and never a wrong figure.
"""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


CLASSES = _words(
    "tshape priceshape xycurve growthshape tcc_curve spectrum dynamicexp monitor energymeter sensor"
)
PROPERTIES = _words(
    # Reliability, ratings and labels.
    "faultrate pctperm repair relweight seasons ratings normamps emergamps vminnorm vminemerg "
    "thermal n m flrise hsrise linetype class bank sub subname "
    # Time series, harmonics and geomagnetic currents. Options that would bring them in do warn.
    "yearly daily duty growth status cvrcurve %mean %stddev spectrum scantype %seriesrl puxharm "
    "xrharm xrconst rdcohms core "
    # Logs and results.
    "debugtrace eventlog wdgcurrents reset"
)
"""No class gives one of these names another meaning."""
COMMANDS = _words(
    "show plot export save dump help quit ? about panel get fileedit formedit visualize summary "
    "calcvoltagebases setkvbase buildy init makebuslist reprocessbuses voltages currents powers "
    "seqvoltages seqcurrents seqpowers puvoltages losses phaselosses cktlosses totals totalpowers "
    "classes userclasses zsc zsc10 zsc012 zscrefresh ysc varvalues varnames variable interpolate "
    "alignfile top rotate vdiff nodediff nodelist di_plot comparecases yearlycurves closedi doscmd "
    "addbusmarker clearbusmarkers uuids giscoords cvrtloadshapes pstcalc relcalc cleanup wait "
    "calcincmatrix calcincmatrix_o refine_buslevels calclaplacian exportoverloads "
    "exportvviolations allpceatbus allpdeatbus comhelp _initsnap _solvenocontrol _showcontrolqueue"
)
OPTIONS = _words(
    "element object bus terminal datapath editor voltagebases tolerance maxiterations "
    "miniterations maxcontroliter algorithm neglectloady hour sec time stepsize h number random "
    "%mean %stddev ldcurve %growth defaultdaily defaultyearly loadshapeclass harmonics genmult "
    "pricesignal pricecurve normvminpu normvmaxpu emergvminpu emergvmaxpu %normal seasonrating "
    "seasonsignal genkw genpf capkvar addtype autobuslist zonelock ueweight lossweight ueregs "
    "lossregs trapezoidal keeplist reduceoption keepload zmag numallociterations tracecontrol "
    "demandinterval diverbose casename log querylog recorder overloadreport voltexceptionreport "
    "showexport showreports eventlogdefault sampleenergymeters registryupdate nodewidth daisysize "
    "linetypes dssvisualizationtool totaltime concatenatereports cpu"
)
DEFAULT_OPTIONS = {
    "mode": "s(n.*)?",
    "loadmodel": "p.*",
    "cktmodel": "m.*",
    "controlmode": "[so].*",  # Off is kept.
    "longlinecorrection": "[nf].*",
    "allowduplicates": "[nf].*",
    "parallel": "[nf].*",
    "year": "0",
}
"""For options that matter, a pattern of the values at which they do not."""


def is_harmless_command(word: str) -> bool:
    """Return whether a command, which may be cut short, only reports or draws."""
    return any(name.startswith(word) for name in COMMANDS)


def is_harmless_option(name: str, value: str) -> bool:
    """Return whether this value of an option of Set leaves a snapshot as it is."""
    if name in DEFAULT_OPTIONS:
        return bool(re.fullmatch(DEFAULT_OPTIONS[name], value))
    return name in OPTIONS or "mark" in name
