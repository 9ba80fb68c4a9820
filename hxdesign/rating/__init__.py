"""From a spec to a result. Internal."""

__all__: list[str] = []
