"""Evidence, limits and warnings. Internal."""

__all__: list[str] = []
