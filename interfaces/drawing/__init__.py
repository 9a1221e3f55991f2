"""A page that shows a chart, a route, or both."""
