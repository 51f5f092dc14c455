from amagat.report.written import WrittenReport


report: "../report/workflow.rst"


rule write_report:
    """One study's results as a page."""
    input:
        inputs_of("report"),
    output:
        page=report(
            "data/derived/{study}/report.html",
            caption="../report/page.rst",
            category="{study}",
            subcategory="Report",
            labels={"page": "The whole report"},
        ),
        figures=report(
            directory("data/derived/{study}/figures"),
            patterns=["{figure}.svg"],
            caption="../report/figure.rst",
            category="{study}",
            subcategory="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        "data/derived/{study}/logs/report.log",
    priority: 1
    localrule: True
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        recipe=recipe_of("report"),
        python=sys.executable,
        study=lambda wildcards: str(PROJECT.studies[wildcards.study].path),
        folder="data/derived/{study}",
        page=lambda wildcards, output: WrittenReport(Path(output.page)),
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
    threads: 1
    resources:
        mem_mb=500,
        runtime=1,
    run:
        from amagat.report.index import write_index

        write_index(Path(output[0]), [Path(page) for page in input])
