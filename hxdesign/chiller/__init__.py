"""The whole chiller: the cycle, both vessels, and what they cost to buy and to run."""

__all__: list[str] = []
