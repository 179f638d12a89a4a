#!/bin/bash
# Finds a recent Python. The steps themselves are in omniloc/environment.py.
PATH="$PATH:/usr/local/bin:/opt/homebrew/bin:/Library/Frameworks/Python.framework/Versions/Current/bin"
for python in python3.13 python3.12 python3.11 python3.14 python3; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        exec "$python" "$(dirname "$0")/run.py" setup
    fi
done
echo "omniloc needs Python 3.11 or newer. Install it from python.org, then double-click this script again."
exit 1
