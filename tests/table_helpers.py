"""What the tests of tables share."""

import time

import psutil
import pytest
import xarray as xr

import supershell as ss

# Helium is quick, and on this grid it goes from one bound electron to none.
TEMPERATURES, DENSITIES = "10:40:4", "1e-4,1e-3"
POINTS = 8

ignore_cautions = pytest.mark.filterwarnings(
    "ignore:.*come with a caution:supershell.SupershellWarning"
)


def helium(path=None, client=None, temperatures=TEMPERATURES, densities=DENSITIES, **options):
    """The small table, computed in this process unless a cluster is asked for."""
    if client is None:
        options.setdefault("workers", 0)
    return ss.table("He", temperatures, densities, path, client, **options)


def assert_same(table, expected):
    xr.testing.assert_allclose(table, expected, rtol=1e-10, atol=1e-300)
    assert table.attrs | {"checksum": ""} == expected.attrs | {"checksum": ""}


def interrupt_after(points):
    """A progress function that presses Ctrl-C."""

    def progress(done, total):
        if done == points:
            raise KeyboardInterrupt

    return progress


def wait_until(condition):
    """The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def alive(process):
    """In a container without an init process, an orphan that has ended stays a zombie."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
