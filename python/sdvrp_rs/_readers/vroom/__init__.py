"""VROOM's JSON, with VROOM's meaning. docs/vroom.md says how each field is honoured."""
