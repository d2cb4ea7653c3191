"""VROOM's JSON, with VROOM's meaning. docs/service.md says how each field is honoured."""
