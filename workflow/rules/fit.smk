rule fit_model:
    """Fit a model's constants, or store those that the study gives."""
    input:
        inputs_of("fit"),
    output:
        "data/derived/{study}/fits/{name}.json",
    log:
        "data/derived/{study}/logs/fit-{name}.log",
    localrule: True
    threads: 1
    resources:
        interpreter=1,
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("fit"),
    run:
        PROJECT.run("fit", dict(wildcards), log[0])
