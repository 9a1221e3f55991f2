"""Sailing in company, after Gerdpratoom and Yamamoto. Equation numbers are theirs."""
