"""The web server, its guards and its background jobs."""
