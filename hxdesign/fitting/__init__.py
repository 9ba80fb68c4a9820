"""Test data and logs turned into constants: a tube file from a rig, and a calibrated spec from a log. Internal."""

__all__: list[str] = []
