"""How a request is turned away."""

import math

from aiohttp import web


class RefusalError(Exception):
    def __init__(self, status: int, reason: str, sentence: str, retry_after_s: float | None = None) -> None:
        """The reason labels a counter, so it never holds a client's words."""
        super().__init__(sentence)
        self.status, self.reason, self._retry_after_s = status, reason, retry_after_s

    def response(self) -> web.Response:
        headers = {"Retry-After": str(math.ceil(self._retry_after_s))} if self._retry_after_s else {}
        return web.json_response({"error": str(self)}, status=self.status, headers=headers)
