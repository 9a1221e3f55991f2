"""The error for a request that the station will not carry out."""


class RefusedError(Exception):
    def __init__(self, status: int, reason: str, sentence: str) -> None:
        """`reason` labels a metric, so it never holds anything that the client sent."""
        super().__init__(sentence)
        self.status, self.reason = status, reason
