"""Reference points, the control rule and projections. Nothing here prints or opens a file."""
