"""The routes of the board and of the drivers' page."""
