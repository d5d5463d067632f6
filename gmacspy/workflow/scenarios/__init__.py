"""Batch files, which list folders to fit and scenarios that change a base model."""
