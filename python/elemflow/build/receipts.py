"""Notes in the work folder that say which inputs the files of the output folder came from."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from elemflow.build.fingerprints import digest, files_under, stamp


@dataclass(frozen=True)
class Receipt:
    """Holds while `inputs` are the same and nobody has touched the files or folders `outputs`."""

    path: Path
    inputs: object
    outputs: Sequence[Path]

    def read(self) -> str | None:
        """The message that was written with it, if it still holds."""
        with suppress(OSError, ValueError):
            key, message = json.loads(self.path.read_bytes())
            if key == self._key():
                return str(message)
        return None

    def write(self, message: str = "") -> None:
        # Without a receipt the work is only done again.
        with suppress(OSError):
            self.path.write_text(json.dumps([self._key(), message]))

    def _key(self) -> str:
        files = (file for path in self.outputs for file in (path, *files_under(path)))
        return digest(self.inputs, [(file, stamp(file)) for file in files])
