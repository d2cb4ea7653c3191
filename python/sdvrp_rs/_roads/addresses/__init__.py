"""Finding addresses in an extract, with no outside service.

Words: `vocabulary` loads `words.ini`, `spelling` splits text into words, and `names`, `numbers` and `slips` compare.
The map: `scanning` and `tags` read it, `indexing` stores it, and `index`, `streets`, `towns` and `matching` answer.
An address: `parsing` finds its readings, with `typed_numbers` and `typed_areas`. `candidates` places each reading, with
`neighbours` and `grid` for a house that the map lacks, and `choice` takes one. `finder` runs those steps.
"""
