from amagat.study.sensitivity import caller
from amagat.uncertainty.profile import ProfileOptions, profile

calculate = caller(profile, ProfileOptions, True)
