"""Many nets, or one hard net, over many processes."""
