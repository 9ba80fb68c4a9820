"""`calibrate`, for a vessel or a whole chiller."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import overload

from hxdesign._arguments import listed, mapping, path_of
from hxdesign.errors import refuse
from hxdesign.fitting.calibration import Calibration, calibrate_vessel
from hxdesign.fitting.chiller_calibration import ChillerCalibration, calibrate_chiller
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.model import Spec

Names = str | Sequence[str] | None
Named = Mapping[str, str] | None
Check = str | Path | None


@overload
def calibrate(
    spec: Spec,
    data: str | Path,
    parameter: Names = ...,
    *,
    columns: Named = ...,
    steady: bool = ...,
    check: Check = ...,
) -> Calibration: ...
@overload
def calibrate(
    spec: ChillerSpec,
    data: str | Path,
    parameter: Names = ...,
    *,
    columns: Named = ...,
    steady: bool = ...,
    check: Check = ...,
) -> ChillerCalibration: ...
def calibrate(
    spec: Spec | ChillerSpec,
    data: str | Path,
    parameter: Names = None,
    *,
    columns: Named = None,
    steady: bool = False,
    check: Check = None,
) -> Calibration | ChillerCalibration:
    """Fit some constants so that a built vessel or chiller matches a log of its running.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        The machine that was logged. A vessel needs its whole geometry, and a chiller that lacks it is sized first.
    data : path
        The log, or a maker's table of capacity and power, as a CSV, xlsx or xls table with units in its headers.
    parameter : str or sequence of str, optional
        Any of "outside_factor", "water_side_factor", "fouling", "gas_pressure", "fed_share" and, for a chiller,
        "compressor". By default it is the compressor, and the outside factor of each vessel whose saturation
        temperature is logged.
    columns : mapping, optional
        A column's name to the log's own header for it, as in ``{"T_in": "TCI [F]"}``. A power, a capacity or a flow
        may be a sum, as in ``{"power": "A+B"}``.
    steady : bool, default False
        Whether to find the log's plateaus, and fit their averages.
    check : path, optional
        A second log, which is predicted but not fitted.

    Returns
    -------
    Calibration or ChillerCalibration
        The constants with their 95 % intervals, the errors before and after, and the ``spec`` with the fitted values.

    Raises
    ------
    InputError
        If the spec or the log is faulty, or the log cannot show a constant that is asked for.
    SolveError
        If the machine cannot reach the states that were logged.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-condenser.yaml")
    >>> found = hx.calibrate(spec, "examples/own-tube/log.csv", "outside_factor", steady=True)
    >>> found.after.rms_K < found.before.rms_K
    True
    """
    names = None if parameter is None else _names(parameter)
    named = {str(name): str(header) for name, header in mapping(columns, "columns", "{'T_in': 'TCI [F]'}").items()}
    first, second = path_of(data, "data"), None if check is None else path_of(check, "check")
    if isinstance(spec, ChillerSpec):
        return calibrate_chiller(spec, first, names, named, steady, second)
    keys = dict.fromkeys(name.rpartition(".")[2] for name in names or ["outside_factor"])
    return calibrate_vessel(spec, first, list(keys), named, steady, second)


def _names(parameter: str | Sequence[str]) -> list[str]:
    given = parameter.split(",") if isinstance(parameter, str) else listed(parameter, "parameter", 10)
    if not given:
        raise refuse("names nothing that can be fitted", "give 'outside_factor', or leave it out", "parameter")
    return list(dict.fromkeys(str(name).strip().lower().replace("-", "_") for name in given))
