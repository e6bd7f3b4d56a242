"""What `adriza web` becomes once it has read its options. These arguments are internal: one not given is empty."""

import sys
from pathlib import Path

from onboard.files.errors import InputError
from onboard.web.process import run

if __name__ == "__main__":
    monitor, listen, name, *files = sys.argv[1:]
    cert_file, key_file = (Path(file) if file else None for file in files)
    try:
        run(Path(monitor), listen, name or None, cert_file, key_file)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
