"""A step above the recommended configuration brings in no new doubt."""

import pytest

from tests.support import example, select


@pytest.mark.parametrize("name", ["xy-cantilever", "xyz-gantry", "lift", "press-cycle"])
def test_no_step_above_the_recommended_one_is_doubtful_or_unverified(priced, name):
    selection = select(priced, example(name))
    position = [step.codes for step in selection.steps].index(selection.recommended.codes)
    above = selection.steps[position + 1 :]
    assert above
    assert [step.codes for step in above if step.doubtful or step.unverified] == []
