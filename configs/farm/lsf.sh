#!/bin/sh
# Runs a flow as an LSF job array, one shard in each element.
# Logs and reports land in the current folder, which the hosts must share.
#
#   lsf.sh flow.yaml 8 -q normal -n 4 -R 'span[hosts=1]'
set -eu
usage="usage: lsf.sh FLOW.yaml SHARDS [BSUB OPTIONS]"
# The environment carries these to the hosts as they are; bsub's command line would need quoting.
export PADSNAP_FLOW="${1:?$usage}" PADSNAP_SHARDS="${2:?$usage}"
shift 2

# A fault in any job shows now, not after the wait in the queue.
case $PADSNAP_SHARDS in *[!0-9]* | 0*) echo "$usage" >&2; exit 2 ;; esac
padsnap run --dry-run --quiet -- "$PADSNAP_FLOW"
exec bsub -J "padsnap[1-$PADSNAP_SHARDS]" -o padsnap-%J-%I.log "$@" <<'END'
#!/bin/sh
exec padsnap run --shard "$LSB_JOBINDEX/$PADSNAP_SHARDS" --jobs "${LSB_DJOB_NUMPROC:-1}" \
    --report "padsnap-$LSB_JOBID-$LSB_JOBINDEX.json" -- "$PADSNAP_FLOW"
END
