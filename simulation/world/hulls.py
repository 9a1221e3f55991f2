"""Which hull a simulated ship has."""

from vaarweg.guidance.routing.passage import Passage
from vaarweg.simulation.scenarios.disturbances import HullModel
from vaarweg.simulation.scenarios.followers import start_of
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.scenarios.scenario_file import ShipSettings
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.mmg.ship import MmgShip
from vaarweg.simulation.world.thruster_boat import ThrusterBoat

HULLS = {HullModel.IDEAL: Ship, HullModel.MMG: MmgShip}


def launch(scenario: Scenario, ship: ShipSettings, passage: Passage) -> Ship:
    """A scripted ship has the ideal hull, so that it keeps to its script."""
    vessel, kind = passage.vessel, Ship
    start = start_of(ship, passage)
    if ship.control == "cooperative":
        kind = ThrusterBoat if scenario.planner_of(ship)[2].thrust else HULLS[scenario.settings.hull]
    return kind(ship.dynamics.true_of(vessel) if ship.dynamics else vessel, passage.waterway, start)
