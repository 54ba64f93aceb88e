"""``nitinol app``"""

from importlib.util import find_spec
from pathlib import Path

from nitinol.reliability.errors import InputError
from nitinol.studies.cli.options import Json

_NEEDED = ("plotly", "starlette", "tomli_w", "uvicorn")


def app(
    folder: Path | None = None, /, *, no_browser: bool = False, port: int = 0, as_json: Json = False
) -> int:
    """Open the workbench in a browser. It runs on this machine alone, until Ctrl-C.

    Parameters
    ----------
    folder
        A results folder to open, or its zip file.
    no_browser
        Only print the address, which holds the token.
    port
        Default: any that is free.
    """
    if not all(map(find_spec, _NEEDED)):
        remedy = 'In your clone of the repository, run: pip install -e ".[app]"'
        raise InputError("The workbench needs the extra 'app'.", remedy)
    from nitinol.studies.app.server import serve

    serve(folder, port, not no_browser, as_json)
    return 0
