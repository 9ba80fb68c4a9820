"""Sizing a whole machine. Internal.

`sizing` finds one vessel for a duty and a saturation temperature. Here, `chiller` finds what the cycle asks of each
vessel, has each sized, and rates the whole. `life_cycle` first chooses any approach that the spec leaves open, and
`same_length` gives both vessels one length of tube. `size` is the public way in, for a vessel or a chiller.
"""

__all__: list[str] = []
