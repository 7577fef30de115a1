#!/usr/bin/env bash
# One search over as many jobs as it takes:  sbatch optimize.sbatch study.toml result.h5 [OPTION]...
# It stops and saves before the job's time is up, and then queues the job again.
#SBATCH --job-name=derfolio
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

study=${1:?name the study file}
result=${2:?name the result file}
margin_seconds=${MARGIN_SECONDS:-300} # For reading the study, and for writing the result.
most_jobs=${MOST_JOBS:-10}

end=$(env -u SLURM_TIME_FORMAT squeue --noheader --jobs "$SLURM_JOB_ID" --format %e | head -n 1)
seconds=$(($(date --date "$end" +%s) - $(date +%s) - margin_seconds))
if ((seconds <= 0)); then
  echo "The job has less than $margin_seconds s left. Raise --time, or lower MARGIN_SECONDS." >&2
  exit 2
fi

# Bound to a core, a rank would run a single thread.
mpirun --bind-to none derfolio optimize "$study" -o "$result" --resume \
  --time-limit "$seconds" --json "${@:3}" >"${result%.h5}.json"

grep -q '"stop_reason": "time_limit"' "${result%.h5}.json" || exit 0
if ((${SLURM_RESTART_COUNT:-0} + 1 >= most_jobs)); then
  echo "The search is not done after $most_jobs jobs. Submit this again to go on." >&2
  exit 1
fi
scontrol requeue "$SLURM_JOB_ID"
