"""The layout of each input file, described once for both reading and writing. See gmacspy.formats.stream."""
