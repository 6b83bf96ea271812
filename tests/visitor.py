"""Speaks to a served dashboard as its page does, with no browser."""

import json
import re
import secrets
import time

import requests


class Visitor:
    def __init__(self, address, base="ieee13", **settings):
        self.address, self.web = address, requests.Session()
        self.web.trust_env = False
        self.state, self.shown, self.drawn = {"base": base, "settings": None}, None, None
        config = re.search(r'id="_dash-config"[^>]*>(.*?)</script>', self.get("").text)[1]
        self._page_token = json.loads(config)["end_id"]
        self._callbacks = {
            callback["inputs"][0]["id"]: callback["output"]
            for callback in self.get("_dash-dependencies").json()
            if not callback["clientside_function"]
        }
        self.edit({"kind": "merge", "settings": settings})

    def get(self, route, **options):
        return self.web.get(self.address + route, timeout=30, **options)

    def post(self, route, **options):
        return self.web.post(self.address + route, timeout=30, **options)

    def _call(self, store, data, handles=None):
        output = self._callbacks[store]
        outputs = [
            dict(zip(("id", "property"), name.split("."), strict=True))
            for name in output.strip(".").split("...")
        ]
        body = {
            "output": output,
            "outputs": outputs if output.startswith("..") else outputs[0],
            "inputs": [{"id": store, "property": "data", "value": data}],
            "changedPropIds": [f"{store}.data"],
        }
        query = {"endId": self._page_token, **(handles or {})}
        response = self.post("_dash-update-component", json=body, params=query)
        response.raise_for_status()
        return response.json() if response.content else {}

    def edit(self, edit):
        asked = {"serial": 1, "state": self.state, "edit": edit, "drawn": self.drawn}
        reply = self._call("request", asked)["response"]["reply"]["data"]
        if "problems" not in reply:
            self.state, self.shown, self.drawn = reply["state"], reply["shown"], reply["drawn"]
        return reply

    def set(self, field, value):
        return self.edit({"kind": "set", "field": field, "value": value})

    def start_job(self, view):
        """Gives a function that asks how the job is doing, as the page does now and then."""
        asked = {"token": secrets.token_hex(), "view": view, "shown": self.shown}
        started = self._call("job-request", asked)
        handles = {name: started[name] for name in ("cacheKey", "job")}

        def status():
            answer = self._call("job-request", asked, handles)
            ended = answer.get("response", {}).get("job-result", {}).get("data")
            return ended or (answer.get("progress") or {}).get("job-progress.data") or {}

        return status

    def view(self, view):
        asked = {"serial": 1, "view": view, "why": "opening", "shown": self.shown}
        return self._call("view-request", asked)["response"]

    def upload(self, name, content):
        form = {"asked": json.dumps({"shown": self.shown, "paths": [name]})}
        return self.post(
            "upload", data=form, files={"file": content}, headers={"X-Gridmend": "upload"}
        ).json()

    def share(self):
        return self.post("share", json={"state": self.state, "place": {}}).json()


def job_until(status, *keys, seconds=30):
    """The first status that has one of these keys."""
    latest = time.monotonic() + seconds
    while not any(key in (now := status()) for key in keys):
        assert time.monotonic() < latest, f"The job never got to {keys}"
        time.sleep(0.1)
    return now
