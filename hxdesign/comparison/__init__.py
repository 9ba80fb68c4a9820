"""Comparing tubes, in a lone vessel or in a chiller. Internal.

1. `entrants` lists the tubes to try, with their prices.
2. `contest` puts each in the spec's vessel, and rates it there or sizes it again.
3. In a chiller, `savings` finds what each changes in the power, the IPLV and the money.
4. `ranking` puts them in order, and `notes` says how to read that.
5. `compare` does all of this, and returns the records of `options`.
"""

__all__: list[str] = []
