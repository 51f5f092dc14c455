rule derive_properties:
    """Properties, curves and special points of the models."""
    input:
        inputs_of("derive"),
    output:
        multiext("data/derived/{study}/derived/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/derive-{name}.log",
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("derive"),
    shell:
        "{SUBMIT:q} derive {wildcards.study:q} {wildcards.name} {log:q}"


rule compare_table:
    """Observed minus calculated, beside what the source printed."""
    input:
        inputs_of("compare"),
    output:
        multiext("data/derived/{study}/tables/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/compare-{name}.log",
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("compare"),
    shell:
        "{SUBMIT:q} compare {wildcards.study:q} {wildcards.name} {log:q}"


rule compare_residuals:
    """Observed minus calculated for a fit's own data."""
    input:
        inputs_of("residuals"),
    output:
        multiext("data/derived/{study}/residuals/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/residuals-{name}.log",
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("residuals"),
    shell:
        "{SUBMIT:q} residuals {wildcards.study:q} {wildcards.name} {log:q}"
