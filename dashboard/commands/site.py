"""`cwdlab site`: write the app as static files for any web host."""

import argparse
import signal
import sys
from contextlib import suppress
from pathlib import Path

from dashboard.commands.flags import repeatable
from dashboard.commands.output import print_text
from dashboard.hosts.site import preview
from dashboard.hosts.site.build import build
from dashboard.hosts.site.folder import LINKS

PORT = 8000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write the site")
    for kind, ending in (("lesson", ".toml"), ("scenario", ".json")):
        what = f"a {kind} file ({ending}) of your own, to publish with a link"
        parser.add_argument(f"--{kind}", type=Path, **repeatable("FILE", what))
    parser.add_argument(
        "--runtime",
        type=Path,
        metavar="FOLDER",
        help="take Pyodide and numpy from this folder, and use no network",
    )
    parser.add_argument(
        "--serve", action="store_true", help="then serve the site to this computer, to try it"
    )
    parser.add_argument(
        "--port", type=int, default=PORT, help=f"the port for --serve (default {PORT}; 0 for any)"
    )


def _build(args: argparse.Namespace) -> None:
    links = build(args.folder, args.lesson, args.scenario, args.runtime)
    print_text(f"Wrote the site to {args.folder}. Copy that folder to any web host.")
    if links:
        print_text(f"Put these after the site's address. {LINKS} lists them too.")
        width = max(len(link.query) for link in links)
        print_text("\n".join(f"  {link.query:<{width}}  {link.title}" for link in links))


def _build_and_serve(args: argparse.Namespace) -> None:
    # Taking the port first reports a busy one at once, before the slow build.
    with preview.listen(args.folder, args.port) as server:
        _build(args)
        print_text(f"Try it at http://localhost:{server.server_port}/")
        print_text("Press Ctrl-C to stop.")
        sys.stdout.flush()
        with suppress(KeyboardInterrupt):
            server.serve_forever()


def run(args: argparse.Namespace) -> None:
    # As Ctrl-C does, SIGTERM then ends Node.js too, and removes drafts and scratch folders.
    former = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if args.serve:
            _build_and_serve(args)
        else:
            _build(args)
            print_text("To try it on this computer, add --serve.")
    finally:
        signal.signal(signal.SIGTERM, former)
