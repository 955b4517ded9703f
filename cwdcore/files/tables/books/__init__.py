"""The sheets of workbooks, one module for each format."""
