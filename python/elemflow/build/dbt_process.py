"""dbt as the child process of `elemflow build`."""

import gc
import os
import sys
import threading
import time
from contextlib import suppress
from typing import Any

WATCH_SECONDS = 0.2
# On Windows the direct parent is the launcher of the virtual environment, not the command.
PARENT_VARIABLE = "ELEMFLOW_PARENT_ID"


def main() -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    skip_unread_work()
    from dbt.cli.main import cli

    cli()


def skip_unread_work() -> None:
    """Save the time that dbt spends on things that nobody reads."""
    # dbt makes millions of long-lived objects, and the default threshold keeps scanning them.
    gc.set_threshold(100_000, 20, 20)
    from dbt_common.events.base_types import EventLevel
    from dbt_common.events.event_manager import EventManager
    from mashumaro.jsonschema import schema

    fire_event = EventManager.fire_event

    def fire_unless_debug(self: Any, event: Any, level: Any = None, **options: Any) -> None:
        if (level or event.level_tag()) != EventLevel.DEBUG:
            fire_event(self, event, level, **options)

    # dbt formats each debug event before its loggers drop it.
    EventManager.fire_event = fire_unless_debug
    # It compiles a class to write each default into its JSON schemas. Validation ignores them.
    schema._default = lambda *arguments, **options: None


def _end_with_parent() -> None:
    """Left running after its parent was killed, dbt would keep the output folder locked."""
    if sys.platform == "win32":
        # There a process keeps the id of a parent that has ended, so its handle is waited for.
        import _winapi

        with suppress(OSError):
            handle = _winapi.OpenProcess(
                _winapi.SYNCHRONIZE, False, int(os.environ[PARENT_VARIABLE])
            )
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        parent_id = os.getppid()
        while os.getppid() == parent_id:
            time.sleep(WATCH_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    main()
