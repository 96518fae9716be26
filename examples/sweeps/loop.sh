#!/usr/bin/env bash
# Solves a sweep shard by shard, and joins them. Put ssh or your own launcher before the first wgmode to spread them.
#   loop.sh 4 widths.hdf strip.geo -m core=Si -m clad=SiO2 --sweep w=0.3:1:71
# Run it again after a stop: finished points are not solved twice.
set -euo pipefail
count=$1 whole=$2
shift 2

shards=()
for ((k = 1; k <= count; k++)); do
    shards+=("${whole%.hdf}.${k}of$count.hdf")
    # Status 3 means that some points are marked as incomplete. The shard is still good to merge.
    wgmode "$@" --shard "$k/$count" --resume -o "${shards[-1]}" >/dev/null || (($? == 3))
done
wgmode merge "${shards[@]}" -o "$whole" --csv
