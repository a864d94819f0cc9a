"""A search that does not fit raises an error, and the interpreter lives on."""

import subprocess
import sys

import pytest

LIMITED = """
import resource
import kpol

with open("/proc/self/statm") as statm:
    used = int(statm.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 400 * 2**20, resource.RLIM_INFINITY))

squares = ("a^2 + b^2 + c^2 = 25000001", {"a,b,c": range(5002)})
for too_large in (
    lambda: kpol.rationals(5000),
    lambda: kpol.count(*squares, algorithm="convolve"),
    lambda: kpol.count(*squares, algorithm="convolve", memory="1T"),
):
    try:
        too_large()
    except (kpol.LimitError, kpol.RefusedError) as error:
        assert "memory" in str(error), error
    else:
        raise AssertionError("it cannot have fitted")
assert kpol.count(*squares, memory="1T") == kpol.count(*squares, algorithm="meet")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to the limit")
def test_a_limit_on_address_space_never_aborts() -> None:
    ran = subprocess.run(
        [sys.executable, "-c", LIMITED], check=False, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
