"""The case, the changes that make a scenario of it, and the coefficients that follow from it."""
