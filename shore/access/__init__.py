"""Who may see the fleet, and who may command it."""
