"""What a worker does to a day. `tasks` has what the server asks for."""
