"""dbt as the child process of `elemflow build`."""

import gc
import os
import threading
import time

WATCH_SECONDS = 0.2


def main() -> None:
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    # dbt makes millions of long-lived objects, and the default threshold keeps scanning them.
    gc.set_threshold(100_000, 20, 20)
    from dbt.cli.main import cli

    cli()


def _end_with_parent(parent_id: int) -> None:
    """Left running after its parent was killed, dbt would keep the output folder locked."""
    while os.getppid() == parent_id:
        time.sleep(WATCH_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    main()
