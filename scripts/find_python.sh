#!/usr/bin/env bash
# Usage: find_python.sh VERSION FOLDER
# Prints the path of a real CPython VERSION. If the machine has none, installs one into FOLDER.
set -euo pipefail
version=$1
folder=$2
[[ $folder = /* ]] || folder=$PWD/$folder

# Running a candidate rules out dead pyenv shims, free-threaded builds and those that cannot make a venv.
probe='
import ensurepip, os, sys
assert sys.implementation.cache_tag == "cpython-" + sys.argv[1].replace(".", "") and not sys.abiflags
print(os.path.realpath(sys.executable))'

exit_if_found() {
  local on_path=() candidate
  while read -r candidate; do on_path+=("$candidate"); done < <(type -ap "python$version")
  for candidate in ${on_path[@]+"${on_path[@]}"} \
    "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/*/bin/"python$version" "$folder"/*/bin/"python$version"; do
    if "$candidate" -I -c "$probe" "$version" 2>/dev/null; then exit 0; fi
  done
}

from_conda_forge() {
  "$1" create --yes --quiet --prefix "$folder/$1" --override-channels --channel conda-forge "python=$version"
}

from_uv() {
  local uv=uv
  if ! command -v uv >/dev/null; then
    uv=$folder/uv/bin/uv
    "${PYTHON:-python3}" -m venv "$folder/uv" && "$folder/uv/bin/python" -m pip install --quiet uv || return
  fi
  "$uv" python install --no-bin --install-dir "$folder" "$version"
}

exit_if_found
echo "No Python $version found; installing one into $folder" >&2
for installer in micromamba mamba conda; do
  if command -v "$installer" >/dev/null && from_conda_forge "$installer" >&2; then exit_if_found; fi
done
if from_uv >&2; then exit_if_found; fi
echo "error: could not get Python $version. Install it with its venv module, and put python$version on the PATH." >&2
exit 1
