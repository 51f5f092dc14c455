"""Moved to tables/text."""

from amagat.tables.text.names import *  # noqa: F403
