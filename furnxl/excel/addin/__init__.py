"""furnxl.xlam: building it, installing it, and finding out why it does not work."""
