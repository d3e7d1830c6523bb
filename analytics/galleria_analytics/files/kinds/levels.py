"""Signal strengths as dBm, from logs that drop their sign or fill silence with a constant."""

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.files.account import Account
from galleria_analytics.files.sheet import NOT_HEARD, Sheet

# Bluetooth reports nothing stronger, so a level above this has lost its sign.
_STRONGEST = 20
_SURELY_A_FLOOR, _PERHAPS_A_FLOOR = -99, -90
_NEAR_DB, _TIMES_AS_COMMON, _LEAST_SHARE = 5, 5, 0.02
_LEVELS_OF_A_REAL_LOG = 10


def true_levels(sheet: Sheet, account: Account) -> Floats:
    """NaN where the file's floor stands for not heard. May overwrite the sheet's own, to save memory."""
    levels = sheet.numbers["rssi"].astype(np.float32, copy=False)
    if sheet.is_exact:
        return levels
    if (as_byte := levels > 127).any():
        levels[as_byte] -= 256
        account.say(f"{sheet.name}: levels over 127 were read as one negative byte, so that 196 is -60 dBm.")
    if (unsigned := levels > (_STRONGEST if (levels < 0).any() else 0)).any():
        example = float(levels[np.argmax(unsigned)])
        levels[unsigned] *= -1
        account.say(
            f"{sheet.name}: levels with no sign were read as negative: {example:g} is -{example:g} dBm."
        )
    for floor in _floors(levels, sheet):
        silent = levels == floor
        levels[silent] = np.nan
        account.leave_out(int(silent.sum()), NOT_HEARD)
        account.say(f"{sheet.name}: the constant {floor:g} was read as not heard.")
    return levels


def _floors(levels: Floats, sheet: Sheet) -> list[float]:
    """Weak levels that are far more common than those near them. Real readings thin out gradually."""
    values, uses = np.unique(levels, return_counts=True)
    floors = []
    for at in np.flatnonzero((values <= _PERHAPS_A_FLOOR) & (uses >= max(2, _LEAST_SHARE * len(levels)))):
        near = (np.abs(values - values[at]) <= _NEAR_DB) & (values != values[at])
        if uses[at] >= _TIMES_AS_COMMON * uses[near].max(initial=0) and uses[:at].sum() < uses[at]:
            floors.append(float(values[at]))
    is_real_log = len(values) >= _LEVELS_OF_A_REAL_LOG
    return [
        floor
        for floor in floors
        if floor <= _SURELY_A_FLOOR or is_real_log or _fills_moments(levels == floor, sheet)
    ]


def _fills_moments(is_level: Bools, sheet: Sheet) -> bool:
    """Whether, at some moments, several receivers all report just this level for a beacon."""
    moments = np.column_stack([sheet.numbers["time"], sheet.texts["beacon"][0]])
    moment = np.unique(moments, axis=0, return_inverse=True)[1].ravel()
    rows = np.bincount(moment)
    return bool(((rows > 1) & (np.bincount(moment, is_level) == rows)).mean() >= _LEAST_SHARE)
