"""Pictures that show and explain a result. Nothing here knows about Streamlit."""
