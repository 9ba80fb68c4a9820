"""The search for a design. Internal. It starts in `size`.

1. `bundles` lists the candidates: every bundle whose water would run near the velocity limits.
2. `candidates` gives what needs no solving: their layouts and vessels, and from `water_side` their velocities and
   pressure drops. Tubes are placed only for those that are solved. Until then the geometry is that of a circle, a
   rectangle, or in `segments` one on top of the other.
3. `table` gives every candidate's length, and its measures at that length. Where a subcooler is left to be chosen,
   `subcooler` takes the one that makes the tubes shortest.
4. `solving` solves a candidate for the least length that does the duty, first on the coarse grain and then in full.
   Where the pool is left to be chosen, `pool` floods the fewest rows that keep the film wet.
5. In `estimates`, a candidate that is not solved borrows from its nearest solved neighbour, with a doubt that grows
   with the distance between them.
6. `search` solves those that could still gain 0.3 %, or fit a smaller shell, within their doubt. The exhaustive
   search trusts no neighbour, and so solves every candidate that its water side alone does not rule out. Where a
   given feed fails at the least length, it also tries `longer` tubes.
7. With a vessel, it takes the smallest shell of the designs within 2 % of the least area. With none, or with another
   objective, that share is 0.5 %. Of those in that shell that are within 0.5 % of their least, it takes the lowest
   pressure drop.
8. `choice` rates that one as the spec that would be built, and `tradeoffs` finds its binding limits and its
   alternatives. If a given feed leaves no design, `size` searches again, exhaustively.
9. Where there is none, `no_design` says why. `ways_out` changes one key at a time, and sizes again to prove each.
10. `stock` seeks a design for each of a maker's standard bundles, and takes the best by the same rule of shells.
"""

__all__: list[str] = []
