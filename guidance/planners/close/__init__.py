"""Model predictive contouring control, shared by the planners that order thrust.

One round of a planner:

    start = seeds.continued(situation, STEPS, last_trajectory)   # or seeds.lawful, if seeds.worth_exploring
    course = Course(situation, start)                            # the line, banks and limits along it
    ships = traffic.near_ships(situation, start.times)               # their poses, and what the rules ask
    solved = problem.solve(course, parameters)                   # parameters[step, :] for the Addition
    plan = solved.trajectory.plan(situation)

`problem.Problem(steps, addition)` is one vessel's problem on Fatrop, to be built once. The `Addition` is the
planner's own part of each stage: variables, parameters, a cost and constraints on the `Pose` that ends the
step. `costs.shortfall` makes a soft constraint. `central.Central` joins several vessels' problems on IPOPT.

The packages `contouring` and `polytope` hold what each planner adds. Begin at its `round`.

Outside the solver everything is in metres, seconds and radians, in the ship's own plane. Arrays over the
horizon have `steps + 1` moments, of which the first is now. An Addition's have `steps`, without now.
"""
