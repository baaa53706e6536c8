"""The watch that ends dbt with its parent on Windows, against a stand-in for the system's calls."""

import sys
from unittest.mock import Mock, call

import pytest

from elemflow.build import dbt_process


@pytest.mark.parametrize("has_ended", [False, True])
def test_on_windows_dbt_ends_once_the_command_has(monkeypatch, has_ended):
    system = Mock()
    system.OpenProcess.side_effect = OSError() if has_ended else ["handle"]
    monkeypatch.setitem(sys.modules, "_winapi", system)
    monkeypatch.setattr(dbt_process, "sys", Mock(platform="win32"))
    monkeypatch.setattr(dbt_process.os, "_exit", system.exit)
    monkeypatch.setenv(dbt_process.PARENT_VARIABLE, "4242")
    dbt_process._end_with_parent()
    waiting = [] if has_ended else [call.WaitForSingleObject("handle", system.INFINITE)]
    opening = call.OpenProcess(system.SYNCHRONIZE, False, 4242)
    assert system.mock_calls == [opening, *waiting, call.exit(1)]
