"""The display in the wheelhouse. It only reads the core, so a voyage replays the same without it."""
