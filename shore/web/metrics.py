"""The figures for Prometheus, read from the watch at each scrape."""

from collections import Counter
from collections.abc import Iterator, Mapping

from aiohttp import web
from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from vaarweg.shore.alarms import LEVELS
from vaarweg.shore.watch import Watch

PREFIX = "vaarweg_shore_"
CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


class Metrics(Collector):
    def __init__(self, watch: Watch, refused_requests: Counter[str]) -> None:
        self._watch, self._refused_requests = watch, refused_requests
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)

    async def serve(self, request: web.Request) -> web.Response:
        return web.Response(body=generate_latest(self._registry), headers={"Content-Type": CONTENT_TYPE})

    def collect(self) -> Iterator[Metric]:
        watch, now_s = self._watch, self._watch.clock()
        stale = [watch.fleet.is_stale(each, now_s) for each in watch.fleet.ships.values()]
        for name, meaning, value in (
            ("ships", "Ships on the list", len(stale)),
            ("stale_ships", "Those not heard lately", sum(stale)),
            ("broker_connected", "1 with a link to the broker", watch.link.connected),
            ("history_writable", "1 while the history can be written", watch.history.fault is None),
            ("history_bytes", "What counts towards the quota", watch.history.used_bytes),
            ("clients", "Open WebSockets", len(watch.feed.clients)),
        ):
            yield GaugeMetricFamily(PREFIX + name, meaning, value)
        for name, meaning, value in (
            ("reports", "Reports accepted", watch.reports),
            ("history_lost", "Records that could not be written", watch.history.lost),
            ("dropped_clients", "WebSockets dropped for falling behind", watch.feed.dropped),
        ):
            yield CounterMetricFamily(PREFIX + name, meaning, value)
        alarms = GaugeMetricFamily(PREFIX + "open_alarms", "Open alarms", labels=["level"])
        for level in LEVELS:
            alarms.add_metric([level], sum(each.level == level for each in watch.alarms))
        yield alarms
        yield _by_reason("refused_messages", "MQTT messages refused", watch.refused)
        yield _by_reason("refused_requests", "HTTP requests refused", self._refused_requests)


def _by_reason(name: str, meaning: str, counts: Mapping[str, int]) -> Metric:
    family = CounterMetricFamily(PREFIX + name, meaning, labels=["reason"])
    for reason, count in counts.items():
        family.add_metric([reason], count)
    return family
