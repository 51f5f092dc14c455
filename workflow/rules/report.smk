rule write_report:
    """One study's results as a page."""
    input:
        inputs_of("report"),
    output:
        "data/derived/{study}/report.html",
    log:
        "data/derived/{study}/logs/report.log",
    localrule: True
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("report"),
        python=sys.executable,
        study=lambda wildcards: str(PROJECT.studies[wildcards.study].path),
        folder="data/derived/{study}",
    shell:
        "{params.python:q} -m amagat.pipeline.run report {params.study:q} report "
        "{params.folder:q} {log:q}"


rule write_index:
    """The list of studies, each with its headline result."""
    input:
        expand("data/derived/{study}/report.html", study=PROJECT.studies),
    output:
        "data/derived/index.html",
    localrule: True
    run:
        Path(output[0]).write_text("")
