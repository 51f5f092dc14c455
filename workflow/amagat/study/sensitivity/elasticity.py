from amagat.sensitivity.elasticity import ElasticityOptions, elasticity
from amagat.study.sensitivity import caller

calculate = caller(elasticity, ElasticityOptions, False)
