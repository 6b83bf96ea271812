"""The HTML that a visit starts with. It shows something at once, and loads only what the map needs."""

import re
from typing import Any

from dash import Dash

from dashboard.server.scripts import serve_scripts

SCRIPT = re.compile(r'<script src="([^"]+)"></script>\n?')
LATE_LIBRARIES = ("/dash_ag_grid/", "/dash/dcc/")
"""assets/workspace/late_parts.js loads these once the first plan shows. The charts bring Plotly."""
UNUSED_LIBRARIES = ("/dash/dash_table/",)
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{metas}<title>{title}</title><link rel="icon" href="assets/logo.svg">{css}
</head>
<body>
<div class="splash" role="status">
<img src="assets/logo.svg" alt="" width="56" height="56"><strong>Gridmend</strong>
<span>Planning the repairs…</span><noscript>It needs JavaScript.</noscript>
</div>
{app_entry}{config}{scripts}{modules}{late}
</body>
</html>"""


class GridmendDash(Dash):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._modules = serve_scripts(self)

    def interpolate_index(self, **parts: str) -> str:  # type: ignore[override]
        def has(names: tuple[str, ...], address: str) -> bool:
            return any(name in address for name in names)

        addresses = [
            one for one in SCRIPT.findall(parts["scripts"]) if not has(UNUSED_LIBRARIES, one)
        ]
        # Deferred scripts run in order with the modules, and let the page be painted meanwhile.
        early = [
            f'<script defer src="{one}"></script>'
            for one in addresses
            if not has(LATE_LIBRARIES, one)
        ]
        late = [
            f'<data class="late-library" value="{one}"></data>'
            for one in addresses
            if has(LATE_LIBRARIES, one)
        ]
        return INDEX.format_map(
            {
                **parts,
                "scripts": SCRIPT.sub("", parts["scripts"]) + "\n".join(early),
                "modules": self._modules,
                "late": "".join(late),
            }
        )
