"""Building and serving the site. The Sphinx extension is ``lifecycle.site.extension``."""
