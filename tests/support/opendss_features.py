"""Things that an OpenDSS script can say, each of which moves the voltage of a lateral.

A lateral is `Line.l#` from the trunk to bus `a#`, `Transformer.t#` on to `m#`, and `Line.k#` on to
`b#`, which has `Load.p#`. Each '#' stands for the lateral's number.
"""

START = """New Circuit.v bus1=s basekv=12.47 pu=1.02 mvasc3=9000 mvasc1=8000
New LineCode.c r1=.3 x1=.6 r0=.6 x0=1.5 c1=10 c0=5 units=km
New WireData.w diam=.7 gmrac=.02 rac=.3 runits=mi radunits=in gmrunits=ft
New LineGeometry.g nconds=4 nphases=3 reduce=y cond=1 wire=w x=0 h=30 units=ft
~ cond=2 wire=w x=2 h=30 cond=3 wire=w x=7 h=30 cond=4 wire=w x=4 h=25
New LoadShape.day npts=2 interval=12 mult=[.3 .6]
New GrowthShape.grow npts=1 year=[1] mult=[1.5]
New XYCurve.xy npts=2 xarray=[1 2] yarray=[2 3]
"""
LATERAL = """New Line.l# {trunk} a# c {km}
New Transformer.t# buses=[a# m#] kvs=[12.47 12.47] kvas=[5000 5000] xhl=1
New Line.k# m# b# c 5
New Load.p# bus1=b# kv=12.47 kw={kw} pf=.9
New Load.u# bus1=b#.2 phases=1 kv=7.2 kw=150
"""
BANK = "New Capacitor.c# bus1=b# kv=12.47 kvar=900"
STEPS = "New Capacitor.c# bus1=b# kv=12.47 numsteps=3 kvar=[200 300 400]"
SWITCHED = "New CapControl.q# capacitor=c# element=line.k# terminal=2"
REGULATOR = "New RegControl.r# transformer=t# winding=2 ptratio=60 ctprim=100 vreg=124 band=2"
REACTOR = "New Reactor.x# bus1=b#"

KEPT = [
    f"{BANK}\nOpen Capacitor.c# 1",
    f"{BANK}\nOpen Capacitor.c# 2",
    f"{BANK}\nOpen Capacitor.c# 1 2",
    f"{BANK} conn=delta\nOpen Capacitor.c# 1 2",
    f"{BANK}\nOpen Capacitor.c# 1\nClose Capacitor.c# 1",
    f"{BANK}\nDisable Capacitor.c#",
    f"{BANK}\nBatchEdit Capacitor.^c#$ states=[0]",
    f"{BANK}\nNew SwtControl.s# Capacitor.c# 1 action=open",
    f"{BANK}\nNew SwtControl.s# Capacitor.c# 1 state=open",
    f"{BANK} bus2=b#.4.4.4",
    f"{BANK} r=20 xl=30",
    f"{BANK} harm=3",
    "New Capacitor.c# bus1=b# kv=12.47 cuf=12",
    "New Capacitor.c# bus1=b# kv=12.47 numsteps=2 cuf=[3 9]",
    "New Capacitor.c# bus1=b# kv=12.47 cuf=4 conn=delta",
    "New Capacitor.c# bus1=b#.2 phases=1 kv=7.2 kvar=200",
    "New Capacitor.c# bus1=b#.1.2 phases=1 kv=12.47 kvar=200 conn=delta",
    f"{BANK} numsteps=3 states=[1 0 0]",
    f"{STEPS} states=[1 1 0]",
    f"{STEPS} r=[9 9 30] xl=[40 30 20]",
    f"{STEPS}\n{SWITCHED} type=voltage on=126 off=130\nOpen Capacitor.c# 1",
    f"{BANK}\n{SWITCHED} type=voltage on=90 off=100",
    f"{BANK} states=[0]\n{SWITCHED} type=current ctratio=1 on=10 off=5 ctphase=max",
    f"{BANK} states=[0]\n{SWITCHED} type=kvar terminal=1 on=100 off=-900",
    f"{BANK} states=[0]\n{SWITCHED} type=pf terminal=1 on=.97 off=-.6",
    f"{BANK} states=[0]\n{SWITCHED} type=pf terminal=1 on=.97 off=-.6 pctminkvar=900",
    f"{BANK}\n{SWITCHED} type=voltage on=90 off=100 element=capacitor.c# terminal=1",
    f"{BANK}\n{SWITCHED} type=voltage on=90 off=100 element=load.p# terminal=1",
    f"{BANK}\n{SWITCHED} type=voltage on=90 off=100 enabled=no",
    f"{REACTOR} kv=12.47 kvar=500",
    f"{REACTOR} kv=12.47 kvar=500 conn=delta",
    f"{REACTOR} kv=12.47 kvar=500 rp=400",
    f"{REACTOR} kv=12.47 kvar=500\nOpen Reactor.x# 1",
    f"{REACTOR} z=[100 300]",
    f"{REACTOR} r=50 lmh=900",
    f"{REACTOR} z1=[100 300] z0=[20 40]",
    f"{REACTOR} rmatrix=[300|0 300|0 0 300] xmatrix=[400|90 300|90 90 400] parallel=yes",
    "Line.k#.bus1=n#\nNew Reactor.x# m# n# r=1 x=3",
    "Line.k#.bus1=n#\nNew Capacitor.c# m# n# cuf=900",
    REGULATOR,
    f"{REGULATOR} vreg=121 band=8",
    f"{REGULATOR} bus=b#",
    f"{REGULATOR} bus=b#.2",
    f"{REGULATOR} r=2 x=5 ptphase=min",
    f"{REGULATOR} ldc_z=6",
    f"{REGULATOR} r=9 x=9 vlimit=126 vreg=119",
    f"{REGULATOR} inversetime=yes cogen=yes rev_z=2",
    f"{REGULATOR} tapnum=5 maxtapchange=0",
    f"{REGULATOR}\nDisable RegControl.r#",
    f"{REGULATOR}\nEdit Transformer.t# wdg=2 maxtap=1.02 mintap=.98 numtaps=8",
    "Edit Transformer.t# taps=[.98 1.01] %loadloss=4 %imag=5 %noloadloss=2",
    "Edit Transformer.t# kvas=[2000 5000] xhl=6",
    "Edit Transformer.t# conns=[delta wye] leadlag=lead",
    "Edit Transformer.t# conns=[delta wye] wdg=2 bus=m#.1.2.3.4 rneut=5 xneut=3",
    "Disable Transformer.t#\nNew AutoTrans.t#x phases=3 buses=[a# m#] kvs=[12.47 12] "
    "kvas=[5000 5000] xhx=1\nNew RegControl.r# transformer=t#x winding=2 ptratio=60 vreg=122",
    "Disable Load.p#",
    "Open Load.p# 1 2",
    "New Load.v# bus1=b# kv=12.47 kw=0 kvar=400",
    "Edit Load.p# conn=delta model=2",
    "Edit Load.p# model=4 cvrwatts=3 cvrvars=6 kv=13.2 vminpu=.7",
    "Edit Load.p# model=8 zipv=[.7 .2 .1 .5 .4 .1 .5] kv=13.2 vminpu=.7",
    "Edit Load.p# kv=15 vminpu=.9 vlowpu=.85",
    "Edit Load.p# kva=900 pf=-.8",
    "Edit Load.p# xfkva=2000 allocationfactor=.6",
    "Edit Load.u# bus1=b#.2.4 rneut=90 xneut=40",
    "Edit Line.k# geometry=g length=5 units=km rho=900 earthmodel=carson",
    "Edit Line.k# r1=.5 x1=.3 r0=1 x0=1 b1=200 b0=90 length=4 units=mi",
    "Edit Line.k# length=9000 units=ft",
    "Edit Line.k# switch=y length=3 units=km",
    "Edit Line.k# basefreq=50",
    "New LineCode.f# r1=.3 x1=.6 r0=.6 x0=1.5 c1=90 c0=50 basefreq=50\nLine.k#.linecode=f#",
    "New Line.z# m# b# c 9",
    "New Vsource.v# bus1=y# basekv=12.47 pu=.98 z1=[1 3] z0=[2 5] z2=[4 9] sequence=negative\n"
    "New Line.y# y# z# c 3\nNew Load.z# bus1=z#.1 phases=1 kv=7.2 kw=500",
    "New Vsource.v# bus1=y# basekv=12.47 z1=[1 3] z0=[2 5] model=ideal puzideal=[.1 .9]\n"
    "New Line.y# y# z# c 3\nNew Load.z# bus1=z# kv=12.47 kw=900",
    "New Vsource.v# bus1=y# basekv=12.47 basemva=10 puz1=[.1 .2] puz0=[.1 .4] puz2=[.3 .3]\n"
    "New Line.y# y# z# c 3\nNew Load.z# bus1=z#.1 phases=1 kv=7.2 kw=500",
]
"""The power flow must follow these, with no warning."""

HARMLESS = [
    "Edit Load.p# daily=day yearly=day duty=day cvrcurve=day growth=grow status=fixed class=2",
    "Edit Load.p# vminnorm=.99 vminemerg=.98 %mean=9 %stddev=9 relweight=3 basefreq=60",
    "Edit Load.p# spectrum=defaultgen %seriesrl=9 puxharm=.3 xrharm=2",
    "Edit Line.k# faultrate=3 pctperm=9 repair=9 seasons=2 ratings=[1 2] linetype=oh",
    "Edit Transformer.t# thermal=3 n=1 m=1 flrise=9 hsrise=9 sub=y subname=x bank=y xrconst=y",
    "Edit Transformer.t# core=5-leg rdcohms=9 normamps=3",
    f"{REGULATOR} eventlog=no reset=yes",
    "New Monitor.m# line.k#\nNew EnergyMeter.e# line.l#\nReset Monitors",
    "New Generator.g# bus1=b# kv=12.47 kw=900\nDisable Generator.g#",
    "New Fault.f# bus1=b# r=90 enabled=no",
    "Set voltagebases=[12.47] normvminpu=.96 markswitches=y maxiter=50 mode=snap loadmult=1\nCalcV",
]

NAMED = {
    "New Generator.g# bus1=b# kv=12.47 kw=900": ["generator.g#"],
    "New PVSystem.g# bus1=b# kv=12.47 pmpp=900 kva=900": ["pvsystem.g#"],
    "New Isource.i# bus1=b# amps=30": ["isource.i#"],
    "New Fault.f# bus1=b# r=90": ["fault.f#"],
    "New Fuse.f# Line.k# 1 ratedcurrent=2": ["fuse.f#", "never trips"],
    "New Capacitor.c# bus1=b# cmatrix=[9|0 9|0 0 9]": ["capacitor.c#", "cmatrix"],
    f"{BANK} basefreq=50": ["capacitor.c#", "basefreq"],
    f"{BANK}\n{SWITCHED} type=time on=8 off=20": ["capcontrol.q#", "time"],
    f"{BANK}\nMakeBusList\n{SWITCHED} voltoverride=y vbus=s": ["capcontrol.q#", "vbus"],
    f"{REACTOR} r=90 x=300 rcurve=xy": ["reactor.x#", "rcurve"],
    f"{REGULATOR} bus=nowhere": ["regcontrol.r#"],
    f"{REGULATOR}\nSolve\nDisable RegControl.r#": ["regcontrol.r#", "Solve"],
    "Edit Transformer.t# basefreq=30": ["transformer.t#", "basefreq"],
    "Open Line.k# 1 2": ["line.k#", "some phases"],
    "New Line.z# b# s c 1 c1=900 length=20\nOpen Line.z# 2": ["line.z#", "opened"],
    "New Line.z# b# s c 9": ["loops"],
    "New Load.v# bus1=b# kv=12.47 kw=-400": ["load.v#", "negative"],
    "New SwtControl.s# Line.k# 1 lock=yes state=open": ["swtcontrol.s#", "lock"],
    "Edit Vsource.source bus2=s.0.0.4": ["vsource.source", "bus2"],
    "New SwtControl.s# Load.p# 1 action=open": ["load.p#", "Opened"],
    "Open Load.p# 1": ["load.p#", "Opened"],
    f"{REACTOR} z1=[100 300] z2=[9 9]": ["reactor.x#", "z2"],
    "Set loadmult=.5": ["loadmult"],
    "Set loadmo=admittance": ["loadmodel=admittance"],
    "Set year=9": ["year=9"],
    "Set cktmodel=positive": ["cktmodel=positive"],
    "Set longlinecorrection=yes": ["longlinecorrection=yes"],
    "Load.p#.daily=day\nSolve mode=daily number=1": ["mode=daily"],
    "Load.p#.kv=14\nSet voltagebases=[12.47]\nCalcV\nSetLoadAndGenKV": ["setloadandgenkv"],
}
"""The power flow may depart from these, if one warning holds all the words beside them."""


def on_laterals(features, random, more=""):
    """Return a script with a random trunk, and one lateral for each feature, numbered from 0."""
    rows = [START]
    trunk = ["s"]
    for number in range(4):
        rows.append(f"New Line.trunk{number} {random.choice(trunk)} trunk{number} c .05")
        trunk.append(f"trunk{number}")
    for number, feature in enumerate(features):
        km, kw = random.randint(1, 4), random.randint(500, 900)
        lateral = LATERAL.format(trunk=random.choice(trunk), km=km, kw=kw)
        rows.append((lateral + feature).replace("#", str(number)))
    return "\n".join([*rows, more])
