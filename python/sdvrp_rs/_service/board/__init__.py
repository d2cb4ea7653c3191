"""The planning board. docs/board.md says what it does.

In the server's process, `web` answers requests, `store` keeps the days, `sequence` lets one day follow another, and
`searches` runs their searches. In a worker, `work` reads and changes a day, and `screens` draws it. `forms` and
`records` pass between them.
"""
