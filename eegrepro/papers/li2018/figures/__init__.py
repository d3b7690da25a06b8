"""The figures that only this paper draws."""
