"""The console: static files that the station serves to a browser."""
