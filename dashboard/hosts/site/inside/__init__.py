"""What runs under Pyodide, in a web worker. `assets/js/site/worker.js` starts it."""
