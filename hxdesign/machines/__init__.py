"""What is built, and what it is asked. Internal.

A `Machine` is hardware with its design point: one vessel, or two vessels and a compressor. `OperatingPoints` are the
loads, waters and multipliers that it is asked to run at. Neither solves anything: `operating` does that.
"""

__all__: list[str] = []
