"""`mmsm adapt` with a real HOOMD-blue, whose python3 must come first in PATH."""

from loops import expect_planted_octahedra


def test_hoomd_starts_from_what_is_planted():
    expect_planted_octahedra("with-hoomd", "P")
