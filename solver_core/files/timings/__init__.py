"""Timings as test runners, build tools and schedulers print them: a module for each tool."""
