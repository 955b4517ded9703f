// Run by Node.js while a site is built. See dashboard/hosts/site/bytecode.py.

import {readFileSync, writeFileSync} from "node:fs";
import {withLibrary} from "./packs.js";
import {loadPyodide} from "./pyodide.mjs";

writeFileSync("empty.zip", Uint8Array.of(80, 75, 5, 6, ...Array(18).fill(0)));
const library = withLibrary(new Uint8Array(readFileSync("given.pack")), "empty.zip");
const python = await loadPyodide(library);
const made = python.pyimport("dashboard.hosts.site.inside.rehearsal").rehearse();
writeFileSync("made.pack", made.toJs());
