"""Speaks to a served dashboard as its page does, with no browser."""

import json
import secrets
import time

import requests


class Visitor:
    def __init__(self, address, base="ieee13", **settings):
        self.address, self.web = address, requests.Session()
        self.web.trust_env = False
        self.state, self.shown, self.drawn = {"base": base, "settings": None}, None, None
        self.reply = self.edit({"kind": "merge", "settings": settings} if settings else None)

    def get(self, route, **options):
        return self.web.get(self.address + route, timeout=30, **options)

    def post(self, route, **options):
        return self.web.post(self.address + route, timeout=30, **options)

    def until_answered(self, route, request):
        request = {**request, "mark": secrets.token_hex()}
        while (response := self.post(route, json=request)).status_code == 202:
            time.sleep(0.25)
        response.raise_for_status()
        return response.json()

    def edit(self, edit):
        outcome = self.shown and self.shown["outcome"]
        asked = {"state": self.state, "edit": edit, "drawn": self.drawn, "outcome": outcome}
        reply = self.until_answered("ask/edit", asked)
        if "problems" not in reply:
            self.state, self.shown, self.drawn = reply["state"], reply["shown"], reply["drawn"]
        return reply

    def set(self, field, value):
        return self.edit({"kind": "set", "field": field, "value": value})

    def start_job(self, view):
        return Job(self, view)

    def view(self, view, why="opening"):
        asked = {"view": view, "why": why, "tab": "first", "shown": self.shown}
        return self.until_answered("ask/view", asked)

    def upload(self, name, content):
        form = {"asked": json.dumps({"shown": self.shown, "paths": [name]})}
        return self.post(
            "upload", data=form, files={"file": content}, headers={"X-Gridmend": "upload"}
        ).json()

    def share(self):
        return self.post("share", json={"state": self.state, "place": {}}).json()


class Job:
    def __init__(self, visitor, view):
        self._visitor, self._route = visitor, f"jobs/{secrets.token_hex()}"
        self.status = visitor.until_answered(self._route, {"view": view, "shown": visitor.shown})

    @property
    def is_over(self):
        return "ended" in self.status or "problems" in self.status

    def poll(self):
        if not self.is_over:
            response = self._visitor.get(self._route)
            response.raise_for_status()
            self.status = response.json()
        return self.status

    def until(self, condition=lambda _: False, seconds=60):
        """The first status that meets the condition, or else the last."""
        latest = time.monotonic() + seconds
        while not (condition(self.poll()) or self.is_over):
            assert time.monotonic() < latest, f"The job got no further than {self.status}"
            time.sleep(0.1)
        return self.status

    def running(self):
        assert self.until(lambda status: status.get("share"))["share"], self.status
        return self

    def cancel(self):
        self._visitor.web.delete(self._visitor.address + self._route, timeout=30).raise_for_status()
