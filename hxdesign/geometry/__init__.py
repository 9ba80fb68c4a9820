"""Where the tubes are: the lattice, the passes and round packing. Internal."""

__all__: list[str] = []
