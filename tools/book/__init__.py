"""The Sphinx extensions that turn `nbs/` into the site."""
