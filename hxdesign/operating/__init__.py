"""Running a machine. Internal.

    Spec ──> Machine ──┐
                       ├──> operate ──> Performance
    OperatingPoints ───┘

1. `build` makes a machine of a spec. It chooses, at the design point, whatever the spec leaves open or has let go
   stale. `upgrade` first works out what a file of release 0.3 did not record.
2. `operate` runs a machine at its points. `operation` solves the vessels, and brings a chiller's into balance with its
   cycle.
3. `performance` is the table that comes of it, with a row for each point. `columns` and `findings` fill it.
4. `schedule` says what a part load means, and `year` runs a machine through the hours of a profile.
5. `rate` is all of this for the one point that a spec states, with a datasheet.
"""

__all__: list[str] = []
