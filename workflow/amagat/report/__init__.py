"""Results as figures (plots/), pages (html/) and LaTeX (latex/). Nothing is computed here.

The modules beside those folders are shared by them: the content of a report, its blocks and tables,
its sentences, and its typesetting.
"""
