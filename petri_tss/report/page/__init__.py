"""Results to publish: the HTML page, its tables in Markdown and LaTeX, and notebook displays."""
