"""The app's controls, views and jobs: the only part of the package that imports Streamlit."""
