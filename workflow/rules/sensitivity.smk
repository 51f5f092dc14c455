rule study_sensitivity:
    """One uncertainty or sensitivity study."""
    input:
        inputs_of("sensitivity"),
    output:
        multiext("data/derived/{study}/sensitivity/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/sensitivity-{name}.log",
    threads: 1
    resources:
        interpreter=1,
        mem_mb=2000,
        runtime=60,
    params:
        recipe=recipe_of("sensitivity"),
    run:
        PROJECT.run("sensitivity", dict(wildcards), log[0])
