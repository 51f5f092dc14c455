# ALIAS
from amagat.report.html.page import Report as Report
from amagat.report.html.page import report_of as report_of
