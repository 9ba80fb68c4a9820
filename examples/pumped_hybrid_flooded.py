"""The same chiller with three kinds of evaporator, side by side."""

from pathlib import Path

import hxdesign as hx

hybrid = hx.load_spec(Path(__file__).with_name("no-pump-chiller.yaml"))
kinds = {
    "pumped": {
        "evaporator.bundle.shape": "rectangular",
        "evaporator.bundle.flooded_rows": 0,
        "evaporator.refrigerant.recirculation_ratio": None,
    },
    "hybrid": {},
    "flooded": {"evaporator.bundle.flooded_rows": "all"},
}

print("Evaporator  Area, m²  Shell, mm  Charge, kg  kW/ton  IPLV, kW/ton")
for name, changes in kinds.items():
    chiller = hx.size(hybrid.with_values(changes))
    area, vessel = chiller.evaporator.geometry.area_m2, chiller.evaporator.vessel
    shell, iplv = 1000 * vessel.shell_inner_diameter_m, hx.part_load(chiller.spec).iplv_kw_per_ton
    print(f"{name:10}  {area:8.1f}  {shell:9.0f}  {vessel.charge_kg:10.0f}  {chiller.kw_per_ton:6.3f}  {iplv:12.3f}")
