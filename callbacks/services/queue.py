"""The line in which jobs wait for a worker.

A job is one page's list of steps, and a step is known by the key of its result. Jobs take turns,
a step at a time, in order of arrival. A step that several jobs want is run once for them all.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from typing import Self, TypeVar

from callbacks.services.board import Board
from gridmend import InputError
from layouts.parts import Json
from layouts.site import Caps

Result = TypeVar("Result")
MOST_JOBS = 500
ASLEEP_SECONDS, GONE_SECONDS = 10, 90
"""A page that has not asked for this long keeps its place but starts nothing, and then loses it.
A browser lets a hidden tab ask only once a minute."""
SILENCE_SECONDS = 10
STOPPED = "The calculation stopped."
NO_WORKER = "No worker is running on the server, so only quick plans work for now."


@dataclass
class _Job:
    steps: list[list[str]]
    """The key and title of each that is not done."""
    total: int
    address: str
    """Empty for the site's own jobs, which nobody waits for."""
    since: float
    """When it joined the back of the line."""
    asked: float
    seconds: float = 0
    problems: list[str] = field(default_factory=list)

    @property
    def next_key(self) -> str:
        return self.steps[0][0] if self.steps else ""

    def wants(self, key: str) -> bool:
        return any(own == key for own, _ in self.steps)

    def fail(self, problems: list[str]) -> None:
        self.steps, self.problems = [], problems


@dataclass
class _Run:
    reported: float
    share: float = 0


@dataclass
class _Line:
    jobs: dict[str, _Job]
    runs: dict[str, _Run]
    served: dict[str, float]
    """When a step last started for each address."""
    runner_seen: float
    now: float

    @classmethod
    def read(cls, state: Json, now: float) -> Self:
        return cls(
            {token: _Job(**job) for token, job in state.get("jobs", {}).items()},
            {key: _Run(**run) for key, run in state.get("runs", {}).items()},
            state.get("served", {}),
            state.get("runner_seen", 0.0),
            now,
        )

    def write(self, state: Json) -> None:
        state["jobs"] = {token: vars(job) for token, job in self.jobs.items()}
        state["runs"] = {key: asdict(run) for key, run in self.runs.items()}
        state["served"], state["runner_seen"] = self.served, self.runner_seen

    def waiting(self) -> list[str]:
        """In turn. Addresses take turns too, so that one with many jobs cannot crowd others out."""
        ranks, seen = {}, Counter[str]()
        for token, job in sorted(self.jobs.items(), key=lambda pair: pair[1].since):
            if job.steps and job.next_key not in self.runs:
                seen[job.address] += 1
                waits_from = max(job.since, self.served.get(job.address, 0))
                # Visitors come before the site itself, and every first job before any second.
                ranks[token] = (not job.address, seen[job.address], waits_from)
        return sorted(ranks, key=ranks.__getitem__)

    def is_asleep(self, job: _Job) -> bool:
        return bool(job.address) and self.now - job.asked > ASLEEP_SECONDS

    def drop_unwanted(self, running: Iterable[str]) -> list[str]:
        """Those of a runner's steps that no job wants, or that have been given up for lost."""
        wanted = {key for job in self.jobs.values() for key, _ in job.steps}
        unwanted = [key for key in running if key not in wanted or key not in self.runs]
        for key in unwanted:
            self.runs.pop(key, None)
        return unwanted

    def end(self, key: str, problems: list[str]) -> None:
        self.runs.pop(key, None)
        for job in (job for job in self.jobs.values() if job.wants(key)):
            if job.next_key == key:
                job.since = self.now
            job.steps = [step for step in job.steps if step[0] != key]
            if problems:
                job.fail(problems)


@dataclass(frozen=True)
class Orders:
    start: list[tuple[str, str]]
    """A step's key, and the token of a job whose request leads to it."""
    stop: list[str]
    more_wait: bool
    """Whether another worker could be put to use."""


class JobQueue:
    def __init__(self, board: Board, caps: Caps) -> None:
        self._board, self._caps = board, caps

    def submit(self, token: str, request: Json, steps: list[list[str]], address: str) -> None:
        """Submitting a token again changes nothing, even if it has been cancelled."""

        def add(line: _Line) -> None:
            if token not in line.jobs:
                if sum(bool(job.steps) for job in line.jobs.values()) >= MOST_JOBS:
                    raise InputError(f"{MOST_JOBS} calculations are waiting. Try again soon.")
                line.jobs[token] = _Job(steps, len(steps), address, line.now, line.now)

        self._board.put(token, request)
        try:
            self._change(add)
        except InputError:
            self._board.drop([token])
            raise

    def request_of(self, token: str) -> Json | None:
        return self._board.get(token)

    def cancel(self, token: str) -> None:
        def mark(line: _Line) -> None:
            job = line.jobs.setdefault(token, _Job([], 0, "cancelled", line.now, line.now))
            job.fail(["Cancelled."])
            # It is remembered for a short while, in case its start is still on its way.
            job.asked = line.now - GONE_SECONDS + ASLEEP_SECONDS

        self._change(mark)
        self._board.drop([token])

    def status(self, token: str) -> Json | None:
        """None for a job that this site does not know. Asking keeps a job alive."""

        def read(line: _Line) -> Json | None:
            if not (job := line.jobs.get(token)):
                return None
            job.asked = line.now
            if job.steps and line.now - max(line.runner_seen, job.since) > SILENCE_SECONDS:
                job.fail([NO_WORKER])
            return _status(line, token)

        return self._change(read)

    def take_orders(self, shares: dict[str, float], idle: int) -> Orders:
        """For a runner, which says how far its steps have come and how many more it could run."""

        def decide(line: _Line) -> Orders:
            line.runner_seen = line.now
            for key in shares.keys() & line.runs.keys():
                self._charge(line, key, shares[key])
            stop = line.drop_unwanted(shares)
            start, more_wait = self._start_in_turn(line, idle)
            return Orders(start, stop, more_wait)

        return self._change(decide)

    def finish(self, key: str, problems: list[str]) -> None:
        self._change(lambda line: line.end(key, problems))

    def give_back(self, key: str) -> None:
        """For a step that was not run after all."""
        self._change(lambda line: line.runs.pop(key, None))

    def _start_in_turn(self, line: _Line, idle: int) -> tuple[list[tuple[str, str]], bool]:
        """The steps for the idle workers, and whether another could have started."""
        start: list[tuple[str, str]] = []
        for token in line.waiting():
            job = line.jobs[token]
            # The site's own jobs start only while nothing else runs.
            is_held = line.is_asleep(job) or (not job.address and line.runs)
            if is_held or job.next_key in line.runs or len(line.runs) >= self._caps.jobs:
                continue
            if len(start) == idle:
                return start, True
            line.runs[job.next_key] = _Run(line.now)
            line.served[job.address] = line.now
            start.append((job.next_key, token))
        return start, False

    def _charge(self, line: _Line, key: str, share: float) -> None:
        """Only the time for which its own steps run counts against a job's cap."""
        spent, most = line.now - line.runs[key].reported, self._caps.job_seconds
        line.runs[key] = _Run(line.now, share)
        for job in (job for job in line.jobs.values() if job.next_key == key):
            job.seconds += spent
            if job.seconds > most:
                job.fail([f"This site stops a calculation after {most:g} s."])

    def _change(self, change: Callable[[_Line], Result]) -> Result:
        def on_state(state: Json, now: float) -> tuple[Result, list[str]]:
            line = _Line.read(state, now)
            gone = _tidy(line)
            result = change(line)
            line.write(state)
            return result, gone

        result, gone = self._board.update(on_state)
        self._board.drop(gone)
        return result


def _tidy(line: _Line) -> list[str]:
    """Ends the steps of runners that have died. Gives the tokens of the jobs that it forgets."""
    for key, run in list(line.runs.items()):
        if line.now - run.reported > SILENCE_SECONDS:
            line.end(key, [STOPPED])
    gone = [
        token
        for token, job in line.jobs.items()
        if line.now - job.asked > GONE_SECONDS and (job.address or not job.steps)
    ]
    for token in gone:
        del line.jobs[token]
    for address in line.served.keys() - {job.address for job in line.jobs.values()}:
        del line.served[address]
    return gone


def _status(line: _Line, token: str) -> Json:
    job = line.jobs[token]
    done = job.total - len(job.steps)
    status = {"title": "", "share": 0.0, "done": done}
    if job.problems:
        return {**status, "problems": job.problems}
    if not job.steps:
        return {**status, "ended": True}
    _, title = job.steps[0]
    if job.total > 1:
        title += f" ({done + 1} of {job.total})"
    if run := line.runs.get(job.next_key):
        return {**status, "title": title, "share": run.share}
    awake = (line.jobs[other] for other in line.waiting() if not line.is_asleep(line.jobs[other]))
    steps_in_turn = [*dict.fromkeys(other.next_key for other in awake)]
    place = steps_in_turn.index(job.next_key) + 1
    # First in line with nothing running, it only waits for a worker to load.
    return {**status, "title": title, "place": place if line.runs or place > 1 else 0}
