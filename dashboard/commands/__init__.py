"""Subcommands. Each has `configure(parser)` and `run(args)`, and refuses with `InputError`."""
