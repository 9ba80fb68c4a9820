"""What can be read off a solved batch. Internal."""

__all__: list[str] = []
