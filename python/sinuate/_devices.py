"""What evaluates and draws."""

import os
import sys
from typing import Literal, get_args

Device = Literal["reference", "cpu", "gpu", "auto"]


def quieten_driver() -> None:
    """Keep Mesa's device-selection layer from complaining where there is no desktop."""
    if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
        os.environ.setdefault("NODEVICE_SELECT", "1")


def prepared(device: Device) -> Device:
    """The device, once the environment is ready for it."""
    if device not in get_args(Device):
        raise ValueError(f"unknown device `{device}`; expected reference, cpu, gpu or auto")
    if device in ("gpu", "auto"):
        quieten_driver()
    return device
