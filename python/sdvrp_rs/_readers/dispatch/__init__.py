"""A dispatcher's day: a file, with what earlier days have left and what has been typed since.

`source` reads the file as an order book, and `memory` adds what is kept from day to day, for the customers that
`identity` knows again. `amendments` are what was typed. `order_rows` applies them to the book, and `typed_fields` to
the draft. `workday` takes those steps in turn.
"""
