"""A user's own constraints: from a function that adds Pyomo components to exact linear rows.

`source` calls the function on a `host` model, and `additions` reads what it added as `rows`. An
`Extension` keeps those. `checking` holds a schedule to them, `limits` gives the simple ones to the
fast methods, `horizon` says how long they can make an order wait, and `models` solves with them.
"""
