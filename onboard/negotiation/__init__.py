"""Taking turns with other ships, and telling them the plan."""
