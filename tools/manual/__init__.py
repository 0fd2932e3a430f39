"""The tools that make the manual: its site, and its gallery."""
