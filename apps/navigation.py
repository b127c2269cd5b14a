"""The app's two pages, and what they share."""

import streamlit as st

from . import page, query
from .depots import controls
from .depots import page as depots_page

_SPACING = "<style>.stMainBlockContainer { padding-top: 2.2rem; max-width: 1400px; }</style>"
_UNDER_TOOLBAR = "<style>.stAppHeader { pointer-events: none; background: none; }</style>"


def show() -> None:
    """Draw the page that the address asks for. Routes are at the root."""
    st.set_page_config("riskroute", layout="wide")
    st.html(_SPACING + _UNDER_TOOLBAR)
    # Both, so that each page's choices outlast a visit to the other.
    query.restore()
    controls.restore()
    routes = st.Page(page.show, title="Routes", default=True)
    depots = st.Page(depots_page.show, title="Depots", url_path="depots")
    current = st.navigation([routes, depots], position="hidden")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"**riskroute**: {(depots_page if current.url_path else page).QUESTION}")
        # On a page itself, an icon would become the tab's, which the browser fetches from afar.
        st.page_link(routes, icon=":material/route:")
        st.page_link(depots, icon=":material/warehouse:")
    current.run()
