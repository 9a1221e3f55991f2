"""Decides which plan may steer. It shares no geometry and no ship model with any planner."""
