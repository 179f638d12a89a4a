#!/bin/bash
# Finder cannot drop a file on a script, so the drop is on the window that this opens.
python="$HOME/.omniloc/env/bin/python"
if ! "$python" -P -c "import omniloc.drop.actions" 2>/dev/null; then
    echo 'Double-click "Set up" in this folder first. That is needed again after a new download, or a change of Python.'
    exit 1
fi
exec "$python" -P -m omniloc.drop --orders "$@"
