"""What a worker draws of a day. `drawing` chooses the screen, and the others gather what its template shows."""
