"""The bridge to a running Excel. Only this folder imports xlwings, and only once a button is clicked."""

import os


def run(action: str) -> None:
    """What every button calls. Saved workbooks name this function and its actions, so neither may change."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import xlwings

    from omniloc.excel.buttons import click

    click(xlwings.Book.caller(), action)
