"""Has the application draw a report.

That happens in another process. The engine may not import the application, and the caller may
have modules of their own called `dashboard`, `layouts` or `callbacks`.
"""

import pickle
import subprocess
from collections.abc import Sequence

from gridmend.basics.errors import InputError
from gridmend.planning.results.plan import Plan
from gridmend.runtime.child_process import child_environment, module_command


def drawn_report(plan: Plan, analyses: Sequence[str]) -> bytes:
    child = subprocess.run(
        module_command("dashboard.report"),
        input=pickle.dumps((plan, list(analyses))),
        stdout=subprocess.PIPE,
        env=child_environment(),
        check=True,
    )
    answer = pickle.loads(child.stdout)
    if isinstance(answer, InputError):
        raise answer
    return answer
