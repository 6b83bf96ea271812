"""What the callbacks stand on: the site's settings and caps, the cache, the store and job slots."""
