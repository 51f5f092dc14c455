# ALIAS
from amagat.report.sentences import origin_of_errors as origin_of_errors
