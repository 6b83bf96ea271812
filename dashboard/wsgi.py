"""The entry point for any WSGI server: `dashboard.wsgi:application`."""

from dashboard.server.app import create_app, start_logging

start_logging()
application = create_app().server
