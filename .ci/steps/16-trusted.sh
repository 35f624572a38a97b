#!/usr/bin/env bash
# The sizes of the trusted parts in docs/proofs.md are within 5% of true. With --write, makes them exact.
set -euo pipefail
page=docs/proofs.md
row='^\| [^|]+ \| `([-a-z_/{},.*]+)` \| ([0-9,]+) \|'
status=0

mapfile -t lines <"$page"
for index in "${!lines[@]}"; do
    [[ ${lines[index]} =~ $row ]] || continue
    where=${BASH_REMATCH[1]} written=${BASH_REMATCH[2]}
    # Only `eval` expands braces, and the pattern admits nothing that it could run. A file's tests stand at its end.
    size=$(eval "find $where -type f ! -name tests.rs ! -path '*/tests/*' -print0" |
        xargs -0 sed --separate '/^#\[cfg(test)\]$/{N;/{$/!d;:rest;$d;N;brest}' | wc -l)
    error=$((${written//,/} - size))
    if [[ ${1:-} == --write ]]; then
        lines[index]=${lines[index]/"| $written |"/"| $(sed -E 's/(.)(...)$/\1,\2/' <<<"$size") |"}
    elif ((${error#-} * 20 > size)); then
        echo "$page says $written lines for $where, but there are $size. Run: bash $0 --write" >&2
        status=1
    fi
done
[[ ${1:-} != --write ]] || printf '%s\n' "${lines[@]}" >"$page"
exit $status
