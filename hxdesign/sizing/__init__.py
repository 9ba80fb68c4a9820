"""The search for a design. Internal.

1. `bundles` lists the candidates: every bundle whose water would run near the velocity limits.
2. `candidates` gives what needs no solving: their velocities, pressure drops, shells and subcoolers.
3. `table` solves a candidate for the least length that does the duty, first on the coarse grain and then in full.
   Where the pool is left to be chosen, it floods the fewest rows that keep the film wet.
4. In `estimates`, a candidate that is not solved borrows from its nearest solved neighbour, with a doubt that grows
   with the distance between them.
5. `search` solves those that could still be better within their doubt, until none could gain 0.3 %. The exhaustive
   search trusts no neighbour, and so solves every candidate that its water side alone does not rule out.
6. Of the designs within 0.5 % of the least objective, it takes the smallest shell, and then the lowest pressure drop.
7. `choice` rates that one as the spec that would be built. If a given feed leaves none, it searches exhaustively.
8. Where there is no design, `ways_out` changes one key at a time, and sizes again to prove each change.
9. `stock` does all of this for each of a maker's standard bundles, and takes the best.
"""

__all__: list[str] = []
