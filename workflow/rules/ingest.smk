rule refuse_study:
    """Fails with the fault of a study file, so that --keep-going can run the others."""
    output:
        "data/derived/{study}/refused",
    log:
        "data/derived/{study}/logs/study.log",
    localrule: True
    run:
        with logged(Path(log[0])):
            raise InputError(PROJECT.errors[wildcards.study])


rule ingest_data:
    """Read a table, apply its errata, and write it in SI."""
    input:
        inputs_of("ingest"),
    output:
        multiext("data/derived/{study}/data/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/ingest-{name}.log",
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("ingest"),
    shell:
        "{SUBMIT:q} ingest {wildcards.study:q} {wildcards.name} {log:q}"


rule screen_data:
    """Look for slips in a table. Nothing is changed."""
    input:
        inputs_of("screen"),
    output:
        "data/derived/{study}/data/{name}.slips.json",
    log:
        "data/derived/{study}/logs/screen-{name}.log",
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("screen"),
    shell:
        "{SUBMIT:q} screen {wildcards.study:q} {wildcards.name} {log:q}"
