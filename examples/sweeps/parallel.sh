#!/usr/bin/env bash
# Solves the shards of a sweep with GNU parallel, and joins them.
#   parallel.sh 8 widths.hdf strip.geo -m core=Si -m clad=SiO2 --sweep w=0.3:1:71
# For machines that share this folder, set PARALLEL='--sshlogin host1,host2 --workdir .'
set -euo pipefail
count=$1 whole=$2
shift 2

# parallel runs a shard on each core, so each needs one job. A shard that fails is named by the merge.
seq "$count" |
    parallel --quote wgmode "$@" --jobs 1 --shard "{}/$count" --resume -o "${whole%.hdf}.{}of$count.hdf" >/dev/null || true
wgmode merge "${whole%.hdf}".*of"$count".hdf -o "$whole" --csv
