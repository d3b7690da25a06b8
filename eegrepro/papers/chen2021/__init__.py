"""Chen et al. 2021: do sparse Granger networks with a correlation prior classify EEG better?"""
