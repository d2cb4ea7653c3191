"""Finding addresses in an extract, with no outside service.

Words: `vocabulary` loads `words.ini`, `spelling` splits text into words, and `names` and `numbers` compare those.
The map: `scanning` and `tags` read it, `indexing` stores it, and `index`, `streets` and `towns` answer from that.
An address: `parsing` finds its readings, `candidates` places each, with `neighbours` and `grid` for a house that the
map lacks, and `finder` chooses among them.
"""
