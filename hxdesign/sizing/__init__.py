"""The search for a design. Internal."""

__all__: list[str] = []
