"""Regions: where each rule set holds, and with which options."""
