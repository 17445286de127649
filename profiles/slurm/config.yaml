# eigenvariety run --profile slurm, or snakemake --profile profiles/slurm
# Needs the `slurm` extra. Each job asks for its stage's limits in the config, plus a margin.
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
# On a cluster without accounting:
# slurm-no-account: true
# slurm-status-command: squeue
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
