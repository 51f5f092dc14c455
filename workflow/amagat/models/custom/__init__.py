"""An equation that the user types. The text is parsed into a tree, and is never run as code."""

from amagat.models.custom.equation import Custom

__all__ = ["Custom"]
