"""The questions that follow the first solve."""
