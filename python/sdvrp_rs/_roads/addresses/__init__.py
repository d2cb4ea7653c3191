"""Finding addresses in an extract, with no outside service.

`spelling` puts names into one form, `index` keeps the extract's houses and streets, `towns` says where a place lies,
`parsing` finds the street, number and town in what someone typed, and `finder` chooses the place.
"""
