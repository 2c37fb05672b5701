"""Nets from and to the live objects of other libraries, none of which is imported to read them."""
