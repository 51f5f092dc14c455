rule fit_model:
    """Fit a model's constants, or store those that the study gives."""
    input:
        inputs_of("fit"),
    output:
        "data/derived/{study}/fits/{name}.json",
    log:
        "data/derived/{study}/logs/fit-{name}.log",
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("fit"),
    shell:
        "{SUBMIT:q} fit {wildcards.study:q} {wildcards.name} {log:q}"
