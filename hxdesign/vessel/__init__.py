"""The vessel round a bundle: shell, supports, nozzles, mass and charge. It is preliminary, and no code calculation."""

__all__: list[str] = []
