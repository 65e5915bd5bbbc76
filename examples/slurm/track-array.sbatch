#!/usr/bin/env bash
#SBATCH --job-name=mmsm-track
#SBATCH --array=0-15
#SBATCH --cpus-per-task=4
#SBATCH --time=02:00:00
# Tracks a manifest's runs across a job array. Submit it again after a time-out: finished runs are
# skipped. Usage: sbatch track-array.sbatch runs.csv rules.txt
set -euo pipefail
mmsm track "$1" --rules "$2" -o histories --shard auto
