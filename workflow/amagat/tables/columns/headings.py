"""Moved to tables/text."""

from amagat.tables.text.headings import *  # noqa: F403
