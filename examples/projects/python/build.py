"""Proves each .liffig file here and writes it as a module. The build stops unless it is proved."""

import os
import subprocess
from pathlib import Path

for source in sorted(Path(__file__).parent.glob("*.liffig")):
    module = source.with_suffix(".py")
    module.unlink(missing_ok=True)
    command = [os.environ.get("LIFFIG", "liffig"), "emit", "python", "--strict", str(source)]
    emitted = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if emitted.returncode != 0:
        raise SystemExit(f"{source.name} is not proved")
    module.write_bytes(emitted.stdout)
