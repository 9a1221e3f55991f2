"""The model predictive control that the planners share. Equation numbers are those of Tran et al."""
