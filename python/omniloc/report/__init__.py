"""Checked results as tables and charts. One description serves the button and the headless writer."""
