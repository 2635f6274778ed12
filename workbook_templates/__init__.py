"""The workbooks that `furnxl new` hands out. `build.py` makes them."""
