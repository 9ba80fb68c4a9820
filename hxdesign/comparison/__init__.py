"""Comparing tubes, in a lone vessel or in a chiller. Internal.

1. `entrants` lists the tubes to try, with their prices, and `contest` rates or sizes the spec's vessel with each.
2. `sources` says what each tube's figures rest on, and draws cases of what is true.
3. `response` finds a design's resistance in each case. `contender` turns that into the figure that is ranked, and
   `savings` does the same for a chiller's power and money.
4. `race` puts the tubes of one vessel in order, and counts the cases that each wins.
5. `break_even` finds the coefficient at which a tube would tie with the spec's own.
6. `verdict` and `notes` put the outcome in words, and `compare` returns it as the records of `options`.

`curves` has the single tubes' curves that a report draws, and `plan` has the test that would settle the doubt.
"""

__all__: list[str] = []
