"""Faults and likely mistakes that only show when the sheets are read together."""

from omniloc.model.review.finding import Finding
from omniloc.model.review.mistakes import cautions
from omniloc.model.review.refusals import faults, lane_faults, row_faults

__all__ = ["Finding", "cautions", "faults", "lane_faults", "row_faults"]
