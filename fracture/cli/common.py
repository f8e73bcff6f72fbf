"""What all commands share: their options, their output, and how they fail."""

from __future__ import annotations

import io
import json
import math
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fracture.cli.spelling import SPELL_OUT
from fracture.core.errors import AnalysisError, InputError

if TYPE_CHECKING:
    from rich.console import Console

    from fracture.case import Case

JSON_FORMAT = 1
FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a key of the case, as in plate.thickness=2. Repeatable; none removes a key.",
    ),
]
RunArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a stored run.")]
OutOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The folder to store in; a new one under runs/ by default."),
]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace what is in --out.")]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
]
JsonOption = Annotated[
    bool,
    typer.Option("--json", help="Print one JSON object, and nothing else, on standard output."),
]

# Whether this command has printed its one JSON object.
_json_printed = False


def overrides(settings: Iterable[str] | None) -> dict[str, Any]:
    """Return the dotted keys and values of the --set options."""
    from fracture.case.overrides import parse_settings

    return parse_settings(settings or ())


def read_case(path: Path, settings: Iterable[str] | None) -> Case:
    """Return the case of a CASE argument and its --set options."""
    from fracture.case import load_case

    return load_case(path, overrides(settings))


def new_folder(name: str) -> Path:
    """Create a folder under runs/ that nothing else has taken."""
    stem = f"{name}-{time.strftime('%Y%m%d-%H%M%S')}"
    Path("runs").mkdir(exist_ok=True)
    for attempt in count(1):
        folder = Path("runs", stem if attempt == 1 else f"{stem}-{attempt}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


@contextmanager
def folder_for(out: Path | None, name: str) -> Iterator[Path]:
    """Yield --out, or else a new folder, which is removed again if nothing is put in it."""
    folder = out or new_folder(name)
    try:
        yield folder
    finally:
        if out is None and not any(folder.iterdir()):
            folder.rmdir()


def progress_lines() -> Callable[[str], None]:
    """Return a printer of whole lines on standard error."""
    return partial(console(stderr=True).print, soft_wrap=True)


def print_result(
    fields: Mapping[str, Any], lines: Iterable[str], warnings: Iterable[str], *, as_json: bool
) -> None:
    """Print the warnings, and then the result: its fields as JSON, or else its lines."""
    print_warnings(warnings)
    if as_json:
        print_json(fields)
    else:
        print("\n".join(lines))


def print_json(fields: Mapping[str, Any]) -> None:
    """Print the command's one JSON object. Arrays become lists, and NaN and infinity null."""
    global _json_printed
    text = json.dumps(_plain({"format": JSON_FORMAT, **fields}), allow_nan=False)
    _json_printed = True
    print(text, flush=True)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, PurePath) else value


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each distinct warning on standard error."""
    for warning in dict.fromkeys(warnings):
        _tell(f"Warning: {warning}")


def console(*, stderr: bool = False) -> Console:
    """Return a Rich console that prints all text as it stands, with no markup."""
    from rich.console import Console

    class PlainConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError

    return PlainConsole(stderr=stderr, markup=False, emoji=False, highlight=False)


def prepare_streams() -> None:
    """Make printing safe on a terminal that lacks some characters, or on a closed stream."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)


def exit_status(command: Callable[[], None], *, as_json: bool) -> int:
    """Run a command, report its failure if it fails, and return the exit status.

    With FCG3D_DEBUG set in the environment, an unexpected error keeps its traceback.
    """
    global _json_printed
    _json_printed = False
    try:
        status = 0
        try:
            command()
        except typer.Exit as stop:
            status = stop.exit_code
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except (Exception, KeyboardInterrupt) as error:
        status, message = _diagnosis(error)
        message = "\n".join([message, *getattr(error, "__notes__", ())])
    _tell(message if status == INTERRUPTED else f"Error: {message}")
    try:
        if as_json and not _json_printed:
            print_json({"error": message})
        sys.stdout.flush()
    except OSError:
        _discard_output()
    return status


def _diagnosis(error: BaseException) -> tuple[int, str]:
    match error:
        case KeyboardInterrupt() | typer.Abort():
            return INTERRUPTED, f"Interrupted. {error}".strip()
        case InputError():
            return BAD_INPUT, str(error)
        case typer.TyperException():
            command = getattr(getattr(error, "ctx", None), "command_path", "fcg3d")
            return BAD_INPUT, f"{error.format_message()}\nSee `{command} --help`."
        case AnalysisError():
            return FAILED, str(error)
        case OSError(filename=name, strerror=cause) if name and cause:
            return FAILED, f"{name}: {cause}."
        case OSError():
            return FAILED, str(error)
        case MemoryError():
            return FAILED, 'Out of memory. Close other programs, or set analysis.accuracy="draft".'
    if os.environ.get("FCG3D_DEBUG"):
        raise error
    return FAILED, (
        f"fcg3d failed unexpectedly ({type(error).__name__}: {error}). Please report it, with the "
        "traceback that FCG3D_DEBUG=1 in the environment shows."
    )


def _tell(message: str) -> None:
    """Print on standard error, with any control characters of the user's text made visible."""
    visible = (c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in message)
    with suppress(OSError):
        print("".join(visible), file=sys.stderr)


def _discard_output() -> None:
    """Keep Python from failing again when it flushes standard output at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
