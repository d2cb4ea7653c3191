"""Planning again. `progress` finds what each vehicle has done, `remaining` makes a problem of the rest,
`overruns` keeps that problem solvable after a delay, and `identity` gives routes back to their vehicles.
"""
