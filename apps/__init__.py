"""The Streamlit app: widgets and charts over the public library, and no algorithms.

A wheel holds this folder as `riskroute.apps`, so its modules import each other relatively.
"""
