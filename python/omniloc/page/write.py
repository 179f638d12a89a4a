"""Writes the page, for the command and for the button."""

from pathlib import Path
from typing import TYPE_CHECKING

from omniloc.page.document import document
from omniloc.solving.result import Result
from omniloc.workbook.saving import replacing

if TYPE_CHECKING:
    from omniloc.studies.study import Study


def write_page(path: Path, result: Result, why: "Study | None" = None) -> None:
    """`result` has a plan. `why` is the study Why this plan, of that same result."""
    if why is None:
        html = document(result)
    else:
        from omniloc.studies.why.sheets import WHY, why_contents

        html = document(result, WHY.pages, why_contents(why))
    with replacing(path) as draft:
        # A name may hold half of a character, from a file in the wrong encoding.
        draft.write_bytes(html.encode("utf-8", "replace"))
