"""Writes the record of a release's answers.

Run it with the release first on the path, and name the file after its commit:

    PYTHONPATH=RELEASE_FOLDER python -P tests/release/record.py tests/release/COMMIT.json
"""

import json
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).parent))

import answers
import cases


def record():
    answers.write_files(cases.FILES, ".")
    files = dict(cases.FILES)
    for name, (source, changes) in cases.MAPPINGS.items():
        answers.run(f"columns {source} --out {name}")
        mapping = json.loads(Path(name).read_text("utf-8"))
        mapping["tables"][0] |= changes
        files[name] = json.dumps(mapping)
        Path(name).write_text(files[name], "utf-8")
    for name, arguments in cases.SAVED.items():
        answers.run(f"save {arguments} {cases.QUICK} --out {name}.json")
        files[f"{name}.json"] = Path(f"{name}.json").read_text("utf-8")
    return {
        "files": files,
        "flags": answers.flags(),
        "functions": answers.functions(),
        "members": {
            expression: answers.kinds_of_members(expression, names.split())
            for expression, names in cases.MEMBERS.items()
        },
        "values": {expression: answers.value_of(expression) for expression in cases.VALUES},
        "exports": {command: answers.exported(command) for command in cases.EXPORTS},
        "commands": {
            command: {"holds": holds, "answer": answers.thinned(answers.printed(command))}
            for command, holds in (cases.COMMANDS | cases.ON_SAVED).items()
        },
    }


def as_lines(sections):
    """One case to a line, so that a reader can find it."""

    def section(entries):
        return ",\n".join(f"  {json.dumps(key)}: {json.dumps(entries[key])}" for key in entries)

    parts = (f'"{name}": {{\n{section(entries)}\n}}' for name, entries in sections.items())
    return "{\n" + ",\n".join(parts) + "\n}\n"


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with TemporaryDirectory() as folder, chdir(folder):
        target.write_text(as_lines(record()), "utf-8")
