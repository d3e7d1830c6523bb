"""`galleria-receiver`, with other settings given as JSON before its own arguments."""

import json
import sys
from pathlib import Path

from galleria_receiver.cli import main
from galleria_receiver.settings import Settings

if __name__ == "__main__":
    changes = json.loads(sys.argv[1])
    main(sys.argv[2:], "galleria-receiver", obj=Settings(**changes | {"root": Path(changes["root"])}))
