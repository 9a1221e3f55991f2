"""From a configuration to the parts of the chain."""
