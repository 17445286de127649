# eigenvariety run --profile slurm, or snakemake --profile profiles/slurm
# Needs the `slurm` extra. Each job asks for its stage's limits in the config, plus a margin.
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
