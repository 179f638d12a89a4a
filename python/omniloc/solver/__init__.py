"""Finds the best plan for a set of coefficients, and proves how good it is. Only this folder imports PuLP."""
