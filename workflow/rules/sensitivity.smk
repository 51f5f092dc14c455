rule run_shard:
    """A share of the steps of a large sensitivity study, in a process of its own."""
    input:
        inputs_of("shard"),
    output:
        temp("data/derived/{study}/shards/{name}.json"),
    log:
        "data/derived/{study}/logs/shard-{name}.log",
    priority: largest_study_first
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        recipe=recipe_of("shard"),
    shell:
        "{WORKER:q} shard {wildcards.study:q} {wildcards.name} {log:q}"


rule study_sensitivity:
    """One uncertainty or sensitivity study, or the merger of its shards."""
    input:
        inputs_of("sensitivity"),
    output:
        multiext("data/derived/{study}/sensitivity/{name}", ".csv", ".json"),
    log:
        "data/derived/{study}/logs/sensitivity-{name}.log",
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("sensitivity"),
    shell:
        "{SUBMIT:q} sensitivity {wildcards.study:q} {wildcards.name} {log:q}"
