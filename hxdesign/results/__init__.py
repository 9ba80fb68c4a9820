"""The frozen records that are returned. Internal."""

__all__: list[str] = []
