"""The error for a request that the station will not carry out."""

import math

from aiohttp import web


class RefusedError(Exception):
    def __init__(self, status: int, reason: str, sentence: str, retry_after_s: float | None = None) -> None:
        """`reason` labels a metric, so it never holds anything that the client sent."""
        super().__init__(sentence)
        self.status, self.reason, self._retry_after_s = status, reason, retry_after_s

    def response(self) -> web.Response:
        headers = {"Retry-After": str(math.ceil(self._retry_after_s))} if self._retry_after_s else {}
        return web.json_response({"error": str(self)}, status=self.status, headers=headers)
