"""`cwdlab site`: write the app as static files for any web host."""

import argparse
from pathlib import Path

from dashboard.hosts.site.build import LINKS, build


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write the site")
    for kind, ending in (("lesson", ".toml"), ("scenario", ".json")):
        parser.add_argument(
            f"--{kind}",
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help=f"a {kind} file ({ending}) of your own, to publish with a link; repeatable",
        )
    parser.add_argument(
        "--runtime",
        type=Path,
        metavar="FOLDER",
        help="take Pyodide and numpy from this folder, and use no network",
    )


def run(args: argparse.Namespace) -> None:
    links = build(args.folder, args.lesson, args.scenario, args.runtime)
    print(f"Wrote the site to {args.folder}. Copy that folder to any web host, or try it here:")
    print(f'  python -m http.server --bind 127.0.0.1 --directory "{args.folder}"')
    if links:
        print(f"Put these after the site's address. {LINKS} lists them too.")
        width = max(len(link.query) for link in links)
        print("\n".join(f"  {link.query:<{width}}  {link.title}" for link in links))
