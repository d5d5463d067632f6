"""The files of Gmacs as it was in 2016 and 2017, read into today's configs. They are never written."""
