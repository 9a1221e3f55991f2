"""A fleet of real daemons, their simulated vessels and the shore station, in one process."""
