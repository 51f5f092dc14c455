"""A study as jobs: what each needs and makes, and running them under Snakemake or without it."""
