"""The planning board. docs/board.md says what it does.

In the server's process, `routes` and `drivers` answer requests, `days` keeps the days, and `searches` runs theirs.
In a worker, `tasks` reads a day through `opening`, changes its plan through `edits` and `news`, and `screens` draws it.
"""
