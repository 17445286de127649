# Snakemake applies these to every run of this workflow.

# The Snakefile takes a lock that cannot go stale, and receipts say which jobs are complete.
nolock: true
ignore-incomplete: true
# Solving an integer program for each choice of jobs takes longer than many of the jobs.
scheduler: greedy
