"""The frame of the app: its pages, the address, the session, and the sidebar with the sample."""
