"""The command line. Solvers and file formats are imported late, so that `--help` is instant."""

import atexit
import gc
import io
import sys

from furnxl.cli import addin, promise
from furnxl.cli.commands import cli

cli.add_command(promise.promise)
cli.add_command(addin.addin)
cli.add_command(addin.doctor)


def main() -> None:
    # A short run is mostly imports, whose objects live on. Walking them finds no garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # A console may lack the letters of a name.
            stream.reconfigure(errors="backslashreplace")
    # Click's own wildcards would take `plan [1].xlsx` to mean `plan 1.xlsx`. See `batch.expand`.
    cli.main(prog_name="furnxl", windows_expand_args=False)
