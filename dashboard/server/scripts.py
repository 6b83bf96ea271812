"""Serves the page's modules from a folder that is named after their content.

An import cannot carry a version of its own, but it stays in its importer's folder. So a browser
may keep modules for ever, and still never runs those of two releases together.
"""

import hashlib
import json
from html import escape

from dash import Dash
from flask import Response, abort

from layouts.modules import module_sources

ENTRY = "main.js"
JAVASCRIPT = "text/javascript"
KEEP_FOR_A_YEAR = "public, max-age=31536000, immutable"


def serve_scripts(app: Dash) -> str:
    """Adds the modules' route, and gives the HTML that runs them and then starts Dash."""
    sources = module_sources(ENTRY)
    version = hashlib.sha256(json.dumps(sources).encode()).hexdigest()[:16]

    def script(module: str) -> Response:
        if module not in sources:
            abort(404)
        headers = {"Cache-Control": KEEP_FOR_A_YEAR}
        return Response(sources[module], mimetype=JAVASCRIPT, headers=headers)

    route = f"{app.config.routes_pathname_prefix}scripts/{version}/<path:module>"
    app.server.add_url_rule(route, view_func=script)

    folder = escape(f"{app.config.requests_pathname_prefix}scripts/{version}")
    # Naming every module here lets the browser fetch them all at once.
    tags = [f'<link rel="modulepreload" href="{folder}/{module}">' for module in sources]
    tags.append(f'<script type="module" src="{folder}/{ENTRY}"></script>')
    # Module scripts run in order, so Dash's first callback finds the page's functions in place.
    tags.append(f'<script id="_dash-renderer" type="module">{app.renderer}</script>')
    return "\n".join(tags)
