"""Prices a plan and tests every constraint, straight from the case.

It shares no code with the coefficients or the solver, and works one row at a time on purpose:
a slip in either then shows as a disagreement. Every reported figure comes from here.
"""
