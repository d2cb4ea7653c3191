"""`sdvrp serve`. The event loop only moves bytes: all reading, searching and writing is done by other processes.

`app` puts together the `observer`, the `guard` and the routes. Those hand the functions of `tasks` to a `pool` or a
`cluster`, either at once or as `jobs`, which the `database` keeps. The manual is in docs/service.md and
docs/operating.md.
"""
