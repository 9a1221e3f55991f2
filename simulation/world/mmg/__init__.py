"""A hull by the MMG method, with its own autopilot. It shares nothing with any planner."""
