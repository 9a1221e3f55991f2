"""Risk-bounded plans for a whole fleet, after RADMPC."""
