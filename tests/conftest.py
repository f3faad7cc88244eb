import pytest

from zeromode._native import common


@pytest.fixture(params=common.instruction_sets())
def isa(request):
    """Run the test once with each instruction set that this processor has."""
    common.use_instruction_set(request.param)
    yield request.param
    common.use_instruction_set(common.instruction_sets()[-1])
