"""What every page has: navigation, the sidebar, and plain messages for faults."""

from fishmodels.ui.frame import show_page

show_page()
