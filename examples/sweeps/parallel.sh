#!/usr/bin/env bash
# Solves the shards of a sweep with GNU parallel, and joins them.
#   parallel.sh 8 widths.hdf strip.geo -m core=Si -m clad=SiO2 --sweep w=0.3:1:71
# For machines that share this folder, set PARALLEL='--sshlogin host1,host2 --workdir .'
set -euo pipefail
count=$1 whole=$2
shift 2

# Status 3 means that some points are marked as incomplete. The shard is still good to merge.
solve() { wgmode "$@" >/dev/null || (($? == 3)); }
export -f solve

# parallel runs a shard on each core, so each needs one job.
seq "$count" | PARALLEL_SHELL=bash parallel --env solve --quote \
    solve "$@" --jobs 1 --shard "{}/$count" --resume -o "${whole%.hdf}.{}of$count.hdf"
wgmode merge "${whole%.hdf}".*of"$count".hdf -o "$whole" --csv
