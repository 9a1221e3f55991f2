"""What the duties, the task and the waterway ask of a plan. No planner and no guard reads a duty."""
