"""A Xovis line is never half read."""

import json

import pytest

from galleria_collector.features.devices.makes import xovis
from galleria_collector.features.devices.makes.report import Unreadable
from tests.collector.devices import samples
from tests.support.collector import NOON


def test_a_way_with_another_name_is_read_or_refused():
    push = samples.xovis(NOON, 9, 1)
    assert xovis.read(json.loads(push.replace('"fw"', '"Forward"'))) == xovis.read(json.loads(push))
    with pytest.raises(Unreadable, match="only one"):
        xovis.read(json.loads(push.replace('"fw"', '"entries"')))
