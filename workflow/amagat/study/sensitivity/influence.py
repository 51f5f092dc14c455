from amagat.sensitivity.influence import InfluenceOptions, influence
from amagat.study.sensitivity import caller

calculate = caller(influence, InfluenceOptions, True)
