from pathlib import Path

VENDOR = Path(__file__).with_name("vendor")
