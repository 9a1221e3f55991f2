"""Intentions in AIS message 8, for ships that share no broker."""

from interfaces.ais_intentions.decoder import IntentionDecoder
from interfaces.ais_intentions.sentences import as_heard, encode

__all__ = ["IntentionDecoder", "as_heard", "encode"]
