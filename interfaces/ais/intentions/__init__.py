"""Intentions in AIS message 8, for ships that share no broker."""

from vaarweg.interfaces.ais.intentions.decoder import IntentionDecoder
from vaarweg.interfaces.ais.intentions.sentences import as_heard, encode

__all__ = ["IntentionDecoder", "as_heard", "encode"]
