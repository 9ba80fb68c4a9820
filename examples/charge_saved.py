"""How much refrigerant a hybrid evaporator saves over a flooded one, and what each loses when a tenth has leaked."""

from pathlib import Path

import hxdesign as hx

spec = hx.load_spec(Path(__file__).with_name("no-pump-chiller.yaml"))

# Both are sized for the same approach, so they have the same kW/ton.
print("Evaporator  Charge, kg  kW/ton  With 90 % of it")
charges = {}
for name, flooded_rows in (("hybrid", "auto"), ("flooded", "all")):
    chiller = hx.size(spec.with_values({"evaporator.bundle.flooded_rows": flooded_rows}))
    leaked = hx.rate(chiller.spec.with_values({"charge": "90 %"}))
    charges[name] = chiller.charge_kg
    print(f"{name:10}  {chiller.charge_kg:10.0f}  {chiller.kw_per_ton:6.3f}  {leaked.kw_per_ton:15.3f}")

print(f"The hybrid needs {1 - charges['hybrid'] / charges['flooded']:.0%} less refrigerant.")
