"""Traffic assessment and priority determination (TAPD): who gives way, and who decides first."""
