"""Around the fleet planner: the file that it is given, and the routes and report that it gives."""
