"""From test data to a tube file. Internal."""

__all__: list[str] = []
