"""A campaign from end to end."""

from collections.abc import Callable, Sequence
from contextlib import closing

from vaarweg.simulation.campaign import workers
from vaarweg.simulation.campaign.figures import Report, planner_figures, ranked
from vaarweg.simulation.campaign.folder import Folder
from vaarweg.simulation.campaign.generator import Generator
from vaarweg.simulation.campaign.page import page
from vaarweg.simulation.campaign.set_up import SetUp
from vaarweg.simulation.campaign.workers import Job
from vaarweg.simulation.results.files import write_whole


def run_campaign(
    set_up: SetUp,
    folder: Folder,
    seeds: range,
    planners: Sequence[str],
    on_progress: Callable[[float], None],
    processes: int | None = None,
    scheduler: str | None = None,
    reports: bool = True,
) -> Report:
    """Sails the runs that the folder does not yet hold, and writes report.json and report.html."""
    Generator(set_up).document(seeds[0])  # so that a set-up that cannot be sailed is refused at once
    jobs = [(seed, planner) for seed in seeds for planner in planners]
    scores = {job: kept for job in jobs if (kept := folder.score(*job))}
    on_progress(len(scores) / len(jobs))
    if left := [Job(*job, reports) for job in jobs if job not in scores]:
        if scheduler:
            runs = workers.on_cluster(set_up, left, scheduler)
        else:
            runs = workers.locally(set_up, left, processes)
        with closing(runs):
            for scenario, score, its_report in runs:
                folder.keep(scenario, score, its_report)
                scores[score.seed, score.planner] = score
                on_progress(len(scores) / len(jobs))

    by_planner = {planner: [scores[seed, planner] for seed in seeds] for planner in planners}
    figures = ranked({planner: planner_figures(each, folder) for planner, each in by_planner.items()})
    report = Report(set_up=folder.identity, first_seed=seeds[0], runs=len(seeds), planners=figures)
    write_whole(folder.path / "report.json", report.model_dump_json(indent=2) + "\n")
    write_whole(
        folder.path / "report.html", page(report, {name: by_planner[name] for name in figures}, folder.report)
    )
    return report
