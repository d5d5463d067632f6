"""What every compiled kernel needs: how it is compiled and cached, and loops that take four numbers at a time."""
