"""The studies of a machine. Internal.

Each makes operating points, has `operating` run the machine at them, and reduces the table that comes back.

- `sweep` and `sensitivity` take a user's dotted keys, which `rows` turns into machines and points.
- `part_load` takes its points from `loads`, and `performance_map` fits the `curves` of an energy model to its own.
- `uncertainty` takes its points from `sampling`.
- `holding` says what stays as it is while a study moves the rest.
"""

__all__: list[str] = []
