# The settings of `amagat run`. By hand: snakemake --workflow-profile workflow/profiles/default

# What a killed run left half written is made again.
rerun-incomplete: true
# The jobs take less time than the default scheduler needs to choose among them.
scheduler: greedy
# A `run` block is not worth a new Snakemake process.
force-use-threads: true
