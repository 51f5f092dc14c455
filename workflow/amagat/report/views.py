# ALIAS
from amagat.report.html.notebook import fit_view as fit_view
from amagat.report.html.notebook import model_view as model_view
from amagat.report.html.notebook import result_view as result_view
from amagat.report.html.notebook import table_view as table_view
