// Many files as one block. See dashboard/hosts/site/inside/packs.py.

const LIBRARY = "/lib/python3.14";
const EMPTY_ZIP = "data:application/zip;base64,UEsFBgAAAAAAAAAAAAAAAAAAAAAAAA==";

function layOut(FS, block) {
  let start = block.indexOf(10) + 1;
  for (const [name, size] of JSON.parse(new TextDecoder().decode(block.subarray(0, start)))) {
    writeFile(FS, name, block.subarray(start, (start += size)));
  }
}

/** Write a file, by its path from the standard library's folder. */
export function writeFile(FS, name, bytes) {
  const path = `${LIBRARY}/${name}`;
  FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  FS.writeFile(path, bytes, {canOwn: true});
}

/** The options of `loadPyodide` that give it the pack which `promised` brings as its library. */
export function withLibrary(promised, stdLibURL = EMPTY_ZIP) {
  const env = {PYTHONPATH: LIBRARY, PYTHONDONTWRITEBYTECODE: "1"};
  return {stdLibURL, env, fsInit: async (FS) => layOut(FS, await promised)};
}
