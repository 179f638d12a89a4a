"""The map of a plan: where things go, and how a sheet draws them."""
