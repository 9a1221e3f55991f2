"""Who is logged in. Sessions live in memory only, so a restart ends them."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field

from vaarweg.shore.access.accounts import Account

PER_ACCOUNT = 20
# An old session ends at its first pause, and so never while someone is watching.
OLD_AFTER_S = 24 * 3600.0
PAUSE_S = 300.0


@dataclass
class Session:
    account: Account
    opened_s: float
    used_s: float
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)
    csrf_token: str = field(default_factory=secrets.token_urlsafe, repr=False)


class Sessions:
    def __init__(self, idle_s: float, clock: Callable[[], float]) -> None:
        self._idle_s, self._clock = idle_s, clock
        self._by_token: dict[str, Session] = {}

    def open(self, account: Account) -> Session:
        self._by_token = {token: each for token, each in self._by_token.items() if not self._expired(each)}
        own = [each for each in self._by_token.values() if each.account.name == account.name]
        if len(own) >= PER_ACCOUNT:
            self.close(min(own, key=lambda each: each.used_s).token)
        session = Session(account, opened_s=self._clock(), used_s=self._clock())
        self._by_token[session.token] = session
        return session

    def use(self, token: str) -> Session | None:
        session = self._by_token.get(token)
        if session is None or self._expired(session):
            return None
        session.used_s = self._clock()
        return session

    def close(self, token: str) -> None:
        self._by_token.pop(token, None)

    def _expired(self, session: Session) -> bool:
        now_s = self._clock()
        old = now_s - session.opened_s > OLD_AFTER_S
        return now_s - session.used_s > (min(PAUSE_S, self._idle_s) if old else self._idle_s)
