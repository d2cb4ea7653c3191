"""The days in the database, with their versions, reports and links, and what is kept from day to day."""
