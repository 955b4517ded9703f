"""Check that an installed cwdlab serves every page from its own assets, with no checkout."""

import re
import subprocess
from urllib.request import ProxyHandler, build_opener

from dashboard.paths import ASSETS
from dashboard.state.catalogue import PAGES

assert "site-packages" in ASSETS.parts, ASSETS
COMMANDS = (
    "handout plots",
    "assign prism-cruise --moodle bank.xml --variants 2",
    "card",
    "study --example",
    "reproduce --papers stahl2002",
    "site www",
)
for command in COMMANDS:
    subprocess.run(["cwdlab", *command.split()], check=True, stdout=subprocess.DEVNULL)
words = ["cwdlab", "--no-browser", "--port", "0"]
with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = re.search(r"http://\S+", server.stdout.readline())[0]
        for query in ("lesson=1", *(f"page={page}" for page in PAGES)):
            html = build_opener(ProxyHandler({})).open(f"{address}?{query}").read().decode()
            assert '<div id="messages"></div>' in html, query
            assert 'class="card' in html, query
    finally:
        server.terminate()
print("The installed package serves every page.")
