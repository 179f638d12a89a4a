"""What the user is told: problems, progress, and figures in words. It imports nothing else of ours."""
