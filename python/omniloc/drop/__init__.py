"""What the drop scripts do. Released scripts run `python -m omniloc.drop FILE`, so that stays."""
