"""A route as one vessel can sail it."""
