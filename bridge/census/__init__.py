"""The same questions over many graphs, with a journal that survives interruption."""
