# ALIAS
from amagat.report.html.index import write_index as write_index
