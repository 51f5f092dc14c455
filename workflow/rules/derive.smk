rule derive_properties:
    """Properties, curves and special points of the models."""
    input:
        inputs_of("derive"),
    output:
        multiext("data/derived/{study}/derived/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/derive-{name}.log",
    localrule: True
    threads: 1
    resources:
        interpreter=1,
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("derive"),
    run:
        PROJECT.run("derive", dict(wildcards), log[0])


rule compare_table:
    """Observed minus calculated, beside what the source printed."""
    input:
        inputs_of("compare"),
    output:
        multiext("data/derived/{study}/tables/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/compare-{name}.log",
    localrule: True
    threads: 1
    resources:
        interpreter=1,
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("compare"),
    run:
        PROJECT.run("compare", dict(wildcards), log[0])


rule compare_residuals:
    """Observed minus calculated for a fit's own data."""
    input:
        inputs_of("residuals"),
    output:
        multiext("data/derived/{study}/residuals/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/residuals-{name}.log",
    localrule: True
    threads: 1
    resources:
        interpreter=1,
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("residuals"),
    run:
        PROJECT.run("residuals", dict(wildcards), log[0])
