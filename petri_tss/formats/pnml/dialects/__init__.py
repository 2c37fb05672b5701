"""Editors' constructs that need the whole tree. Each module has `convert(root, nets, source)`.

`nets` holds the one net to read; only TAPAAL's components come several at a time.
"""
