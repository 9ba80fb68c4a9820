"""The product against published figures. Internal."""

__all__: list[str] = []
