"""Which tube does the condenser's duty for the least money? The prices are made up."""

from pathlib import Path

import hxdesign as hx

spec = hx.load_spec(Path(__file__).with_name("condenser.yaml"))
prices = {"smooth": "7 USD/m", "low-fin": "10 USD/m", "turbo-c": "12 USD/m"}
comparison = hx.compare(spec, tubes=list(prices), prices=prices, rank_by="cost")
columns = ["tube", "tube_count", "length_m", "area_m2", "cost", "chance_best", "evidence"]
print(comparison.to_frame()[columns].round(2).to_string(index=False))
print(comparison.verdict, *comparison.notes, sep="\n")
