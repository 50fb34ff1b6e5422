"""What every page has: sign-on, navigation, the sidebar, and plain messages for faults."""

from fishmodels.ui import login, sessions
from fishmodels.ui.frame import show_page

if login.admitted():
    sessions.release_uploads()
    show_page()
    login.offer_sign_out()
else:
    login.offer_sign_in()
