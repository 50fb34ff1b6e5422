"""Results to Plotly figures, pydeck maps and documents. No Streamlit."""
