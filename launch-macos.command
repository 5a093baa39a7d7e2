#!/bin/sh
# Double-click this to open texsynth on a Mac. Close its window to stop.
cd "$(dirname "$0")" || exit 1
# 3.13 first, since it has every wheel. The python3 that comes with macOS is too old, and launch.py says so.
for python in python3.13 python3.12 python3.11 python3.14 python3.15 python3; do
    if "$python" -c "" 2>/dev/null; then
        exec "$python" launch.py "$@"
    fi
done
echo "texsynth needs Python. Install Python 3.13 from python.org, and double-click this again."
exit 1
