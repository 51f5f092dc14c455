"""Moved to tables/text."""

from amagat.tables.text.spelling import *  # noqa: F403
