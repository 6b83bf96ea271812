"""The entry point for any WSGI server: `dashboard.wsgi:application`."""

from dashboard.server.app import create_app, start_logging
from dashboard.server.background import start_background_work

start_logging()
application = create_app().server
start_background_work()
