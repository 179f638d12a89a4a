#!/bin/bash
# Finder cannot drop a file on a script, so the drop is on the window that this opens.
python="$HOME/.omniloc/env/bin/python"
if [ ! -x "$python" ]; then
    echo 'Double-click "Set up" in this folder first.'
    exit 1
fi
workbook="$1"
if [ -z "$workbook" ]; then
    echo "Drop your saved workbook on this window, then press Return."
    read workbook # without -r, to undo the backslashes that Terminal adds
fi
exec "$python" -P -m omniloc.install.drop "$workbook"
