#!/usr/bin/env bash
# Submits a sweep as a Slurm job array, and a job that joins the shards afterwards. The nodes must share this folder.
#   slurm.sh 16 widths.hdf strip.geo -m core=Si -m clad=SiO2 --sweep w=0.3:1:701
# Add your partition, time and --cpus-per-task to the first sbatch. A task that is requeued goes on where it stopped.
set -euo pipefail
count=$1 whole=$2
shift 2

array=$(
    sbatch --parsable --job-name wgmode --array "1-$count" /dev/stdin "$count" "$whole" "$@" <<'TASK'
#!/bin/sh
k=$SLURM_ARRAY_TASK_ID count=$1 whole=$2
shift 2
# Status 3 means that some points are marked as incomplete. The shard is still good to merge.
wgmode "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}" --shard "$k/$count" --resume -o "${whole%.hdf}.${k}of$count.hdf" ||
    [ $? -eq 3 ]
TASK
)

# If a task fails, this job is dropped. Run the script again to finish what is left.
sbatch --job-name wgmode-merge --dependency "afterok:${array%%;*}" --kill-on-invalid-dep yes \
    /dev/stdin "$count" "$whole" <<'MERGE'
#!/bin/sh
exec wgmode merge "${2%.hdf}".*of"$1".hdf -o "$2" --csv >"${2%.hdf}.csv"
MERGE
