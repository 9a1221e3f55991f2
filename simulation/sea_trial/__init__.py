"""One real daemon among scripted ships, on a virtual clock: for the soak and for injected faults."""
