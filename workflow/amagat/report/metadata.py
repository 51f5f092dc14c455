# ALIAS
from amagat.report.html.index import ReportMetadata as ReportMetadata
