"""What `panel serve dashboard/app.py` runs for each visitor."""

import sys
from pathlib import Path

import panel as pn

# So that a checkout can be served without being installed.
if (root := str(Path(__file__).resolve().parent.parent)) not in sys.path:
    sys.path.append(root)

from cwdcore.methods.plugins import load_installed
from dashboard.hosts.server.document import open_session

if pn.state.curdoc is not None:
    load_installed()
    open_session(pn.state.curdoc)
