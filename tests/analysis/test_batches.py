import pickle
import typing

import numpy as np
import pytest

import wavecore as wc
from wavecore.analysis._batch import Batch

HEIGHTS = np.array([[1.0, 2, 3], [4, 5, 6]])
RECORDS = HEIGHTS[..., None] / 2 * np.sin(np.arange(2000) / 5)


def test_a_batch_gathers_attributes_along_every_axis_and_pickles():
    batch = pickle.loads(pickle.dumps(wc.analyze(RECORDS, dt=0.5)))
    assert batch.waves.hmax == pytest.approx(HEIGHTS, rel=1e-3)
    assert batch.spectrum.hm0 == pytest.approx(np.sqrt(2) * HEIGHTS, rel=1e-2)
    assert batch.waves.count.shape == (2, 3)
    assert batch.waves.height[1][2] is batch[1][2].waves.height


@pytest.mark.parametrize("function", [wc.analyze, wc.wave_statistics])
def test_a_batch_declares_each_attribute_with_the_type_that_it_has(function):
    batch = function(list(RECORDS[0]), dt=0.5)
    declared = typing.get_type_hints(type(batch))
    for name, kind in declared.items():
        expected = Batch if typing.get_origin(kind) is Batch else np.ndarray
        assert isinstance(getattr(batch, name), expected), name
    assert set(vars(batch[0])) <= {*declared, *vars(type(batch))}
