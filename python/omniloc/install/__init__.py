"""What the set-up and drop scripts do, and where the bundled files are."""
