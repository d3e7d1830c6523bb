import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from galleria_sim.twin.key_index import KeyIndex

KEYS = st.integers(-50, 50) | st.integers(-(2**63), 2**63 - 1)


@given(st.lists(KEYS, unique=True, max_size=200), st.lists(KEYS))
def test_it_finds_what_a_list_finds(known, others):
    asked = known + others
    found = KeyIndex(np.array(known, dtype=np.int64)).find(np.array(asked, dtype=np.int64))
    assert found.tolist() == [known.index(key) if key in known else -1 for key in asked]
