"""The first stage: a sheet's title, header and body."""
