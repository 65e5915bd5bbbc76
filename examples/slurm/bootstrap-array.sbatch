#!/usr/bin/env bash
#SBATCH --job-name=mmsm-bootstrap
#SBATCH --array=0-15
#SBATCH --cpus-per-task=4
#SBATCH --time=02:00:00
# Spreads a bootstrap across a job array:   sbatch bootstrap-array.sbatch model.mmm
# Afterwards, outside the array, to merge:  ./bootstrap-array.sbatch model.mmm > yields.csv
set -euo pipefail
mmsm propagate "$1" --steps 1e8 --log --bootstrap 1000 --work replicates \
  ${SLURM_ARRAY_TASK_ID:+--shard auto}
