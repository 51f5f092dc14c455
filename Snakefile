from amagat.pipeline.project import RULES


configfile: "config/config.yaml"


include: RULES


rule all:
    default_target: True
    input:
        final_results,
