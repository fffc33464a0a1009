"""Many small graphs, from containers and from files."""
