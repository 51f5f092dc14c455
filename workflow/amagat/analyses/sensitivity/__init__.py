"""What depends on the constants, the settings and the data. One file is one method, whole.

What several methods need is in shared/.
"""
