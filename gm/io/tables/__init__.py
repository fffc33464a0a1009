"""Text in rows and columns: edge lists, adjacency matrices and tables of labels."""
