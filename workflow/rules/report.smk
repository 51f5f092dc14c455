from amagat.report.html.index import ReportMetadata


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
    priority: largest_study_first
    localrule: True
    params:
        recipe=recipe_of("report"),
        page=lambda wildcards, output: ReportMetadata(Path(output.page)),
    shell:
        "{SUBMIT:q} report {wildcards.study:q} report {log:q}"


rule write_index:
    """The list of studies, each with its headline result."""
    input:
        expand("data/derived/{study}/report.html", study=PROJECT.studies),
    output:
        "data/derived/index.html",
    localrule: True
    run:
        from amagat.report.html.index import write_index

        write_index(Path(output[0]), [Path(page) for page in input])
