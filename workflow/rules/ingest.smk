rule refuse_study:
    """Fails with the fault of a study file, so that --keep-going can run the others."""
    output:
        "data/derived/{study}/refused",
    log:
        "data/derived/{study}/logs/study.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=1,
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
    localrule: True
    threads: 1
    resources:
        interpreter=1,
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("ingest"),
    run:
        PROJECT.run("ingest", dict(wildcards), log[0])


rule screen_data:
    """Look for slips in a table. Nothing is changed."""
    input:
        inputs_of("screen"),
    output:
        "data/derived/{study}/data/{name}.slips.json",
    log:
        "data/derived/{study}/logs/screen-{name}.log",
    localrule: True
    threads: 1
    resources:
        interpreter=1,
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("screen"),
    run:
        PROJECT.run("screen", dict(wildcards), log[0])
