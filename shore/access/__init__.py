"""Who may see the fleet, and who may command it."""

from vaarweg.shore.access.guard import is_still_allowed, operator_of, protect
from vaarweg.shore.access.transport import tls_context

__all__ = ["is_still_allowed", "operator_of", "protect", "tls_context"]
