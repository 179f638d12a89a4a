"""The parts of the NPV that the result sheets show."""

from omniloc.checker import statement

COMPONENTS = {k: v for k, v in statement.COMPONENTS.items() if k not in ("handling", "inbound", "closing")}
