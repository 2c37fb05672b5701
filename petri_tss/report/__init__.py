"""Results as text, JSON, CSV, JUnit, HTML and figures."""
