"""Sailing in convoy, after Gerdpratoom and Yamamoto. Equation numbers are theirs."""
