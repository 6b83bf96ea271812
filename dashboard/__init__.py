"""The application: the command line, the Dash factory and its server."""
