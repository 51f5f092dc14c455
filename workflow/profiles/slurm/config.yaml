# amagat run --profile workflow/profiles/slurm; see docs/cluster.md.
executor: slurm
jobs: 100
# For the light rules and the reports, which stay on the machine that submits.
local-cores: 2
# A shared file system can be slow to show what a node has written.
latency-wait: 60

# Where the cluster's defaults do not suit:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
