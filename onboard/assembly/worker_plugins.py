"""The plugins of a worker, by name. Its process needs no more, and so stays small and starts quickly."""

from typing import NamedTuple

from vaarweg.config import plugins
from vaarweg.onboard.assembly.time_limit import TimeLimitedRules
from vaarweg.onboard.worker import Worker


class WorkerPlugins(NamedTuple):
    planner: str
    rules: str  # outside every region
    all_rules: frozenset[str]

    def load(self) -> Worker:
        rule_sets = {}
        for name in self.all_rules:
            with plugins.loading(plugins.RULE_SETS, name, "rules"):
                rule_sets[name] = TimeLimitedRules(plugins.create(plugins.RULE_SETS, name, "rules"))
        with plugins.loading(plugins.PLANNERS, self.planner, "planner"):
            planner = plugins.create(plugins.PLANNERS, self.planner, "planner")
            return Worker(rule_sets[self.rules], planner, rule_sets)
