"""The simulator: ships, links, scenarios, scoring, reports and benchmarks."""
