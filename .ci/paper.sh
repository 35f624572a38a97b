# The paper's listings are not in this repository. Source this from the repository root.
# shellcheck shell=bash

# has_paper WHAT: exports LIFFIG_PAPER; or says that WHAT is left out, notes it for the end of .ci/run, and is false.
# A folder that was named and is not there is an error.
has_paper() {
    local folder=${LIFFIG_PAPER:-../shared/paper}
    if [[ -d $folder/listings ]]; then
        LIFFIG_PAPER=$(realpath "$folder")
        export LIFFIG_PAPER
        return
    fi
    if [[ -n ${LIFFIG_PAPER:-} ]]; then
        echo "LIFFIG_PAPER is $LIFFIG_PAPER, which has no folder 'listings'." >&2
        exit 1
    fi
    echo "!!!! LEFT OUT: $1. Set LIFFIG_PAPER to the folder with the paper's listings." |
        tee -a "${LIFFIG_LEFT_OUT:-/dev/null}"
    return 1
}
