#!/bin/bash
# Gives a new node the job's Python packages, in an environment that the platform's own installs leave alone.
set -euo pipefail

target=${1:-/opt/recloom}

for python in python3.11 python3.12 python3.13 /opt/conda/default/bin/python3 python3 ''; do
  if [ -z "$python" ]; then
    echo 'ERROR: This node has no Python from 3.11 to 3.13 with ensurepip. Choose a newer release or image.' >&2
    exit 1
  fi
  # Debian's own Python can make no environment without the package that holds ensurepip.
  "$python" -c 'import ensurepip, sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' 2>/dev/null && break
done

# EMR runs this as hadoop, Dataproc as root.
mkdir -p "$target" 2>/dev/null || sudo install -d -o "$(id -u)" "$target"
umask 022
"$python" -m venv "$target"
cat > "$target/requirements.txt" <<'END'
{{requirements}}
END
"$target/bin/python" -m pip install --quiet --no-input --no-deps -r "$target/requirements.txt"
