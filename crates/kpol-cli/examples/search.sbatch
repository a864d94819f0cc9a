#!/bin/bash
# One search as a Slurm job array. With kpol on the PATH, in a directory that the nodes share:
#
#     sbatch --wait search.sbatch
#     kpol merge shards
#
# A task that runs out of time loses about a second. To carry on, submit the array again, or just
# that task with `sbatch --array=3`. --mem leaves room beside the --memory that kpol plans for.
#SBATCH --job-name=kpol
#SBATCH --array=0-3
#SBATCH --cpus-per-task=1
#SBATCH --mem=512M
#SBATCH --time=01:00:00
#SBATCH --requeue

exec kpol solve 'a^3 + b^3 + c^3 = d^3' --set a,b,c,d=1..3000 --where 'a <= b <= c' --primitive \
  --threads "${SLURM_CPUS_PER_TASK:-1}" --memory 256M --checkpoint shards --shard auto
