"""Compresses what is served. Scripts and styles never change, so each is compressed only once."""

import gzip
from threading import Lock

from flask import Flask, Response, request

COMPRESSIBLE = ("text/", "application/json", "application/javascript", "image/svg+xml")
LEAST_BYTES = 1000
ONCE_LEVEL, EACH_TIME_LEVEL = 6, 1
MOST_KEPT_BYTES = 20_000_000


def compress_responses(server: Flask) -> None:
    kept: dict[tuple[int, int], bytes] = {}
    compressing = Lock()

    def compressed_once(content: bytes) -> bytes:
        # By content, since any number of addresses can lead to one file.
        key = (len(content), hash(content))
        if key not in kept:
            with compressing:
                if sum(map(len, kept.values())) > MOST_KEPT_BYTES:
                    kept.clear()
                if key not in kept:
                    kept[key] = gzip.compress(content, ONCE_LEVEL, mtime=0)
        return kept.get(key) or gzip.compress(content, EACH_TIME_LEVEL)

    @server.after_request
    def compress(response: Response) -> Response:
        if response.status_code != 200 or not (response.mimetype or "").startswith(COMPRESSIBLE):
            return response
        response.vary.add("Accept-Encoding")
        if not request.accept_encodings["gzip"] or response.content_encoding:
            return response
        response.direct_passthrough = False
        if len(content := response.get_data()) < LEAST_BYTES:
            return response
        is_static = response.mimetype not in ("application/json", "text/html")
        response.set_data(
            compressed_once(content) if is_static else gzip.compress(content, EACH_TIME_LEVEL)
        )
        response.content_encoding = "gzip"
        return response
