"""The steps that several requests share, such as choosing starting values or finding the folder's fit."""
