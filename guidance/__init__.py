"""From constraints to a safe plan."""
