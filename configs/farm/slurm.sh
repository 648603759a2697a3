#!/bin/sh
# Runs a flow as a Slurm job array, one shard in each task.
# Logs and reports land in the current folder, which the nodes must share.
#
#   slurm.sh flow.yaml 8 --mem=16G --cpus-per-task=4
#   slurm.sh flow.yaml 8 --array=3      runs shard 3 of 8 again
set -eu
usage="usage: slurm.sh FLOW.yaml SHARDS [SBATCH OPTIONS]"
flow=${1:?$usage} shards=${2:?$usage}
shift 2

if [ "${1-}" = --in-task ]; then
    exec padsnap run --shard "$SLURM_ARRAY_TASK_ID/$shards" \
        --report "padsnap-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.json" -- "$flow"
fi

# A fault in any job shows now, not after the wait in the queue.
case $shards in *[!0-9]* | 0*) echo "$usage" >&2; exit 2 ;; esac
padsnap run --dry-run --quiet -- "$flow"
exec sbatch --job-name=padsnap --array="1-$shards" --output=padsnap-%A-%a.log "$@" \
    "$0" "$flow" "$shards" --in-task
