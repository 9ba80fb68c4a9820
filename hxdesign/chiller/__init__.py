"""What only a chiller has: its cycle, AHRI's schedule, the hours that it runs, and its money. Internal.

`cycle` gives the states and the power between two saturation temperatures. `balance` finds those temperatures from a
prediction of each vessel. Nothing here solves a vessel: `operating` does that, and asks `balance` again until the two
agree.
"""

__all__: list[str] = []
