"""Bytes from and to the disk, and their encoding."""
