executor: slurm
jobs: 50
