"""Moved to tables/text."""

from amagat.tables.text.numbers import *  # noqa: F403
